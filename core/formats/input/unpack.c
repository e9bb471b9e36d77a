/* Compressed files and archives. gzip goes through zlib, because libarchive does not compare its
 * checksum and would hand on damaged digits. */
#include "base/os/machine.h"
#include "formats/input/reading.h"

#include <archive.h>
#include <archive_entry.h>
#include <locale.h>
#include <strings.h>
#include <zlib.h>
#ifdef __APPLE__
#include <xlocale.h>
#endif

enum { CHUNK = 1 << 18, TAR_SIGNATURE_AT = 257 };

/* Data sets shrink by a factor of 3 to 50. */
static const double always_unpacked = 128e6, largest_ratio = 200;

double input_limit(size_t size)
{
    return fmin(fmax(always_unpacked, largest_ratio * (double)size), machine_memory() / 3);
}

/* Where the next CHUNK bytes go, or NULL. */
static char *next_chunk(draft *out, double limit, cdlab_error *error)
{
    char *next = (double)out->size <= limit ? draft_reserve(out, CHUNK) : NULL;
    if ((double)out->size > limit)
        cdlab_fail(error, CDLAB_BAD_INPUT,
                   "it unpacks to more than %s, the limit for a file of its size on this computer; "
                   "if that is right, unpack it first or save it without compression",
                   machine_bytes(limit).text);
    else if (!next)
        cdlab_fail(error, CDLAB_NO_MEMORY, "out of memory");
    return next;
}

static bool hand_over(draft *out, buffer *content)
{
    out->bytes[out->size] = '\0';
    *content = (buffer){out->bytes, out->size};
    return true;
}

static bool damaged(const char *detail, cdlab_error *error)
{
    return cdlab_fail(error, CDLAB_BAD_INPUT, "the packed data is truncated or damaged (%s)",
                      detail ? detail : "it ends too early");
}

bool buffer_has(buffer content, size_t at, const char *signature)
{
    const size_t length = strlen(signature);
    return content.size >= at + length && memcmp(content.bytes + at, signature, length) == 0;
}

/* A gzip file may be several streams in a row, and tapes and block devices pad each with zeros. */
static bool inflate_streams(z_stream *stream, buffer packed, draft *out, double limit,
                            cdlab_error *error)
{
    const Bytef *const end = (Bytef *)packed.bytes + packed.size;
    stream->next_in = (Bytef *)packed.bytes;
    for (;;) {
        stream->next_out = (Bytef *)next_chunk(out, limit, error);
        if (!stream->next_out)
            return false;
        const size_t left = (size_t)(end - stream->next_in);
        stream->avail_in = left < CHUNK ? (uInt)left : CHUNK;
        stream->avail_out = CHUNK;
        const int status = inflate(stream, Z_NO_FLUSH);
        out->size += CHUNK - stream->avail_out;
        if (status == Z_OK)
            continue;
        if (status != Z_STREAM_END)
            return damaged(stream->msg, error);
        while (stream->next_in < end && !*stream->next_in)
            stream->next_in++;
        if (stream->next_in == end)
            return true;
        inflateReset(stream);
    }
}

bool input_inflate(cdlab_pool *pool, double limit, buffer *content, cdlab_error *error)
{
    enum { EITHER_WRAPPER = 32 };
    draft *out = draft_create(pool, error);
    z_stream stream = {0};
    if (!out || inflateInit2(&stream, MAX_WBITS + EITHER_WRAPPER) != Z_OK)
        return cdlab_fail(error, CDLAB_NO_MEMORY, "out of memory");
    const bool ok = inflate_streams(&stream, *content, out, limit, error);
    inflateEnd(&stream);
    return ok && hand_over(out, content);
}

static void release_archive(void *archive)
{
    archive_read_free(archive);
}

/* With `members`, a tar or zip archive; without, one bzip2 or xz stream. */
static struct archive *open_archive(cdlab_pool *pool, buffer content, bool members,
                                    cdlab_error *error)
{
    struct archive *archive = cdlab_adopt(pool, archive_read_new(), release_archive);
    if (!cdlab_pool_ok(pool, error))
        return NULL;
    if (members) {
        archive_read_support_format_tar(archive);
        archive_read_support_format_zip_seekable(archive);
    } else {
        archive_read_support_filter_bzip2(archive);
        archive_read_support_filter_xz(archive);
        archive_read_support_format_raw(archive);
    }
    if (archive_read_open_memory(archive, content.bytes, content.size) == ARCHIVE_OK)
        return archive;
    damaged(archive_error_string(archive), error);
    return NULL;
}

/* Reads member number `wanted`. A warning about a header concerns only its name's encoding. */
static bool extract(struct archive *archive, size_t wanted, draft *out, double limit,
                    buffer *content, cdlab_error *error)
{
    struct archive_entry *entry;
    for (size_t k = 0; k <= wanted; k++)
        if (archive_read_next_header(archive, &entry) < ARCHIVE_WARN)
            return damaged(archive_error_string(archive), error);
    for (char *next; (next = next_chunk(out, limit, error));) {
        const la_ssize_t count = archive_read_data(archive, next, CHUNK);
        if (count < 0)
            return damaged(archive_error_string(archive), error);
        if (count == 0)
            return hand_over(out, content);
        out->size += (size_t)count;
    }
    return false;
}

bool input_is_archive(buffer content)
{
    return buffer_has(content, 0, "PK\3\4") || (buffer_has(content, TAR_SIGNATURE_AT, "ustar") &&
                                                memchr(content.bytes, 0, TAR_SIGNATURE_AT));
}

/* A name in an encoding that the locale lacks is "?". */
static bool list_members(cdlab_pool *pool, struct archive *archive, json_t *members,
                         cdlab_error *error)
{
    struct archive_entry *entry;
    for (json_int_t index = 0;; index++) {
        const int status = archive_read_next_header(archive, &entry);
        if (status == ARCHIVE_EOF)
            return cdlab_pool_ok(pool, error);
        if (status < ARCHIVE_WARN || status == ARCHIVE_RETRY)
            return damaged(archive_error_string(archive), error);
        const char *path = archive_entry_pathname(entry) ? archive_entry_pathname(entry) : "?";
        if (archive_entry_filetype(entry) != AE_IFREG || *path_name(path) == '.')
            continue;
        if (json_object_get(members, path))
            return cdlab_fail(error, CDLAB_BAD_INPUT, "the archive holds two files named %.200s",
                              path);
        if (json_object_set_new_nocheck(members, path, json_integer(index)) != 0)
            pool_exhausted(pool);
    }
}

/* libarchive gives names in the locale's encoding, so this thread takes UTF-8 for a moment. */
json_t *input_members(cdlab_pool *pool, buffer packed, cdlab_error *error)
{
    const locale_t utf8 = newlocale(LC_CTYPE_MASK, "C.UTF-8", NULL), usual = uselocale(utf8);
    json_t *members = pool_json(pool, json_object());
    struct archive *archive = open_archive(pool, packed, true, error);
    const bool ok = archive && list_members(pool, archive, members, error);
    uselocale(usual);
    if (utf8)
        freelocale(utf8);
    return ok ? members : NULL;
}

bool input_member(cdlab_pool *pool, double limit, size_t index, buffer *content, cdlab_error *error)
{
    draft *out = draft_create(pool, error);
    struct archive *archive = open_archive(pool, *content, true, error);
    return archive && extract(archive, index, out, limit, content, error);
}

bool has_ending(const char *path, const char *ending)
{
    const char *dot = strrchr(path, '.');
    return dot && strcasecmp(dot, ending) == 0;
}

/* SuiteSparse packs the matrix as NAME/NAME.mtx, beside NAME_b.mtx, NAME_coord.mtx and the like. */
static bool is_named_as_its_folder(cdlab_pool *pool, const char *path)
{
    const char *folder = path_name(or_empty(path_folder(pool, path)));
    return strcasecmp(path_name(path), or_empty(pool_format(pool, "%s.mtx", folder))) == 0;
}

/* The main member is the only one of the highest rank. */
enum { RANK_NONE, RANK_ASIDE, RANK_ARRAY, RANK_OTHER, RANK_MATRIX, RANK_NAMED_MATRIX };

static int rank_of(cdlab_pool *pool, const char *path)
{
    if (has_ending(path, ".mtx"))
        return is_named_as_its_folder(pool, path) ? RANK_NAMED_MATRIX : RANK_MATRIX;
    if (has_ending(path, ".npy"))
        return RANK_ARRAY;
    const char *name = path_name(path);
    const bool aside = strncasecmp(name, "readme", strlen("readme")) == 0 ||
                       span_among(span_of(name), "license|license.txt|thumbs.db|desktop.ini");
    return aside ? RANK_ASIDE : RANK_OTHER;
}

/* `chosen` stays NULL for an archive of NumPy arrays. */
static bool choose_member(cdlab_pool *pool, json_t *members, const json_t **chosen,
                          cdlab_error *error)
{
    const char *path, *first = NULL, *rival = NULL, *array = NULL;
    int best = RANK_NONE;
    json_t *index;
    json_object_foreach (members, path, index) {
        if (foreign_member(path))
            return cdlab_fail(error, CDLAB_BAD_INPUT, "it is %s", foreign_member(path));
        const int rank = rank_of(pool, path);
        array = rank == RANK_ARRAY ? path : array;
        rival = rank > best ? NULL : rank == best ? path : rival;
        first = rank > best ? path : first;
        best = rank > best ? rank : best;
    }
    if (best == RANK_ARRAY)
        return true;
    if (rival || (array && best == RANK_OTHER))
        return cdlab_fail(error, CDLAB_BAD_INPUT,
                          "the archive holds both %.200s and %.200s; unpack the one to read", first,
                          rival ? rival : array);
    *chosen = json_object_get(members, first);
    return first || cdlab_fail(error, CDLAB_BAD_INPUT, "the archive holds no file");
}

/* libarchive stops without a word at whatever follows a bzip2 stream and is not another. */
static bool decompress_streams(cdlab_pool *pool, double limit, buffer *content, cdlab_error *error)
{
    draft *out = draft_create(pool, error);
    for (buffer rest = *content; rest.size;) {
        struct archive *archive = open_archive(pool, rest, false, error);
        if (archive && archive_filter_code(archive, 0) == ARCHIVE_FILTER_NONE)
            return damaged(out->size ? "other bytes follow it" : NULL, error);
        if (!archive || !extract(archive, 0, out, limit, content, error))
            return false;
        size_t used = (size_t)archive_filter_bytes(archive, -1);
        while (used < rest.size && !rest.bytes[used])
            used++;
        rest = (buffer){rest.bytes + used, rest.size - used};
    }
    return true;
}

/* xz allows only padding in fours, and its own last byte is not zero. */
static bool decompress(cdlab_pool *pool, double limit, buffer *content, cdlab_error *error)
{
    if (buffer_has(*content, 0, "\x1f\x8b"))
        return input_inflate(pool, limit, content, error);
    const bool xz = buffer_has(*content, 0, "\3757zXZ");
    while (xz && !content->bytes[content->size - 1])
        content->size--;
    const bool bzip2 = buffer_has(*content, 0, "BZh") && buffer_has(*content, 4, "1AY&SY");
    return !(xz || bzip2) || decompress_streams(pool, limit, content, error);
}

/* A tar file may hold a compressed file or an .npz, but the nesting ends there. */
bool input_unpack(cdlab_pool *pool, buffer *content, cdlab_error *error)
{
    const double limit = input_limit(content->size);
    for (int depth = 0; depth < 2; depth++) {
        if (!decompress(pool, limit, content, error))
            return false;
        if (!input_is_archive(*content))
            return true;
        json_t *members = input_members(pool, *content, error);
        const json_t *chosen = NULL;
        if (!members || !choose_member(pool, members, &chosen, error))
            return false;
        if (!chosen)
            return true;
        if (!input_member(pool, limit, (size_t)json_integer_value(chosen), content, error))
            return false;
    }
    return !input_is_archive(*content) ||
           cdlab_fail(error, CDLAB_BAD_INPUT, "it holds archives within archives; unpack it first");
}
