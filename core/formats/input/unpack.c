/* Compressed files and archives. gzip goes through zlib, because libarchive does not compare its
 * checksum and would hand on damaged digits. */
#include "base/os/machine.h"
#include "formats/input/input.h"

#include <archive.h>
#include <archive_entry.h>
#include <locale.h>
#include <strings.h>
#include <zlib.h>
#ifdef __APPLE__
#include <xlocale.h>
#endif

enum { CHUNK = 1 << 18, TAR_SIGNATURE_AT = 257 };

bool buffer_has(buffer content, size_t at, const char *signature)
{
    const size_t length = strlen(signature);
    return content.size >= at + length && memcmp(content.bytes + at, signature, length) == 0;
}

bool has_ending(const char *path, const char *ending)
{
    const char *dot = strrchr(path, '.');
    return dot && strcasecmp(dot, ending) == 0;
}

static bool damaged(const reading *file, const char *detail)
{
    return refuse(file, NULL, "the packed data is truncated or damaged (%s)",
                  detail ? detail : "it ends too early");
}

static bool make_room_for_chunk(const reading *file, draft *out)
{
    if ((double)out->size > file->most_unpacked)
        return refuse(file, NULL,
                      "it unpacks to more than %s, the limit for a file of its size on this "
                      "computer; if that is right, unpack it first or save it without compression",
                      machine_bytes(file->most_unpacked).text);
    return draft_reserve(out, CHUNK) ||
           cdlab_fail(file->error, CDLAB_NO_MEMORY, "%s: out of memory", file->path);
}

static bool hand_over(draft *out, buffer *content)
{
    out->bytes[out->size] = '\0';
    *content = (buffer){out->bytes, out->size};
    return true;
}

/* A gzip file may be several streams in a row, and tapes and block devices pad each with zeros. */
static bool inflate_streams(const reading *file, z_stream *stream, const Bytef *end, draft *out)
{
    while (make_room_for_chunk(file, out)) {
        stream->next_out = (Bytef *)out->bytes + out->size;
        stream->avail_in = end - stream->next_in < CHUNK ? (uInt)(end - stream->next_in) : CHUNK;
        stream->avail_out = CHUNK;
        const int status = inflate(stream, Z_NO_FLUSH);
        out->size += CHUNK - stream->avail_out;
        if (status == Z_OK)
            continue;
        if (status != Z_STREAM_END)
            return damaged(file, stream->msg);
        while (stream->next_in < end && !*stream->next_in)
            stream->next_in++;
        if (stream->next_in == end)
            return true;
        inflateReset(stream);
    }
    return false;
}

bool input_inflate(const reading *file, buffer *part)
{
    enum { EITHER_WRAPPER = 32 };
    draft *out = draft_create(file->scratch, file->error);
    z_stream stream = {.next_in = (Bytef *)part->bytes};
    if (!out || inflateInit2(&stream, MAX_WBITS + EITHER_WRAPPER) != Z_OK)
        return cdlab_fail(file->error, CDLAB_NO_MEMORY, "out of memory");
    const bool ok = inflate_streams(file, &stream, stream.next_in + part->size, out);
    inflateEnd(&stream);
    return ok && hand_over(out, part);
}

/* ---- Through libarchive -------------------------------------------------------------------- */

static void release_archive(void *archive)
{
    archive_read_free(archive);
}

/* With `members`, a tar or zip archive; without, one bzip2 or xz stream. */
static struct archive *open_archive(const reading *file, buffer content, bool members)
{
    struct archive *archive = cdlab_adopt(file->scratch, archive_read_new(), release_archive);
    if (!check_scratch(file))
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
    damaged(file, archive_error_string(archive));
    return NULL;
}

/* Reads member number `wanted`. A warning about a header concerns only its name's encoding. */
static bool extract(const reading *file, struct archive *archive, size_t wanted, draft *out)
{
    struct archive_entry *entry;
    for (size_t k = 0; k <= wanted; k++)
        if (archive_read_next_header(archive, &entry) < ARCHIVE_WARN)
            return damaged(file, archive_error_string(archive));
    while (make_room_for_chunk(file, out)) {
        const la_ssize_t count = archive_read_data(archive, out->bytes + out->size, CHUNK);
        if (count <= 0)
            return count == 0 || damaged(file, archive_error_string(archive));
        out->size += (size_t)count;
    }
    return false;
}

/* libarchive stops without a word at whatever follows a bzip2 stream and is not another. */
static bool decompress_streams(reading *file)
{
    draft *out = draft_create(file->scratch, file->error);
    for (buffer rest = file->content; rest.size;) {
        struct archive *archive = open_archive(file, rest, false);
        if (archive && archive_filter_code(archive, 0) == ARCHIVE_FILTER_NONE)
            return damaged(file, out->size ? "other bytes follow it" : NULL);
        if (!archive || !extract(file, archive, 0, out))
            return false;
        size_t used = (size_t)archive_filter_bytes(archive, -1);
        while (used < rest.size && !rest.bytes[used])
            used++;
        rest = (buffer){rest.bytes + used, rest.size - used};
    }
    return hand_over(out, &file->content);
}

bool input_is_archive(buffer content)
{
    return buffer_has(content, 0, "PK\3\4") || (buffer_has(content, TAR_SIGNATURE_AT, "ustar") &&
                                                memchr(content.bytes, 0, TAR_SIGNATURE_AT));
}

/* A name in an encoding that the locale lacks is "?". */
static bool list_members(const reading *file, struct archive *archive, json_t *members)
{
    struct archive_entry *entry;
    for (json_int_t index = 0;; index++) {
        const int status = archive_read_next_header(archive, &entry);
        if (status == ARCHIVE_EOF)
            return check_scratch(file);
        if (status < ARCHIVE_WARN || status == ARCHIVE_RETRY)
            return damaged(file, archive_error_string(archive));
        const char *path = archive_entry_pathname(entry) ? archive_entry_pathname(entry) : "?";
        if (archive_entry_filetype(entry) != AE_IFREG || *path_name(path) == '.')
            continue;
        if (json_object_get(members, path))
            return refuse(file, NULL, "the archive holds two files named %.200s", path);
        if (json_object_set_new_nocheck(members, path, json_integer(index)) != 0)
            pool_exhausted(file->scratch);
    }
}

/* libarchive gives names in the locale's encoding, so this thread takes UTF-8 for a moment. */
json_t *input_members(const reading *file)
{
    const locale_t utf8 = newlocale(LC_CTYPE_MASK, "C.UTF-8", NULL), usual = uselocale(utf8);
    json_t *members = pool_object(file->scratch);
    struct archive *archive = open_archive(file, file->content, true);
    const bool ok = archive && list_members(file, archive, members);
    uselocale(usual);
    if (utf8)
        freelocale(utf8);
    return ok ? members : NULL;
}

bool input_member(const reading *file, size_t index, buffer *member)
{
    draft *out = draft_create(file->scratch, file->error);
    struct archive *archive = open_archive(file, file->content, true);
    return archive && extract(file, archive, index, out) && hand_over(out, member);
}

/* ---- From a file to its content ------------------------------------------------------------ */

/* The main member of an archive is the only one of the highest rank. */
enum { RANK_NONE, RANK_ASIDE, RANK_ARRAY, RANK_OTHER, RANK_MATRIX, RANK_NAMESAKE };

/* SuiteSparse packs the matrix as NAME/NAME.mtx, beside NAME_b.mtx, NAME_coord.mtx and the like. */
static int rank_of(cdlab_pool *pool, const char *path)
{
    const span name = span_of(path_name(path));
    const char *folder = path_name(or_empty(path_folder(pool, path)));
    if (has_ending(path, ".mtx"))
        return span_is(name, or_empty(pool_format(pool, "%s.mtx", folder))) ? RANK_NAMESAKE
                                                                            : RANK_MATRIX;
    const bool aside = strncasecmp(name.start, "readme", strlen("readme")) == 0 ||
                       span_among(name, "license|license.txt|thumbs.db|desktop.ini");
    return has_ending(path, ".npy") ? RANK_ARRAY : aside ? RANK_ASIDE : RANK_OTHER;
}

/* `chosen` stays NULL for an archive of NumPy arrays. */
static bool choose_member(const reading *file, json_t *members, const json_t **chosen)
{
    const char *path, *first = NULL, *rival = NULL, *array = NULL;
    int best = RANK_NONE;
    json_t *index;
    json_object_foreach (members, path, index) {
        if (foreign_member(path))
            return refuse(file, NULL, "it is %s", foreign_member(path));
        const int rank = rank_of(file->scratch, path);
        array = rank == RANK_ARRAY ? path : array;
        rival = rank == best ? path : rival;
        if (rank > best) {
            best = rank;
            first = path;
            rival = NULL;
        }
    }
    if (best == RANK_ARRAY)
        return true;
    if (rival || (array && best == RANK_OTHER))
        return refuse(file, NULL,
                      "the archive holds both %.200s and %.200s; unpack the one to read", first,
                      rival ? rival : array);
    *chosen = json_object_get(members, first);
    return first || refuse(file, NULL, "the archive holds no file");
}

/* xz allows only padding in fours, and its own last byte is not zero. */
static bool decompress(reading *file)
{
    buffer *content = &file->content;
    if (buffer_has(*content, 0, "\x1f\x8b"))
        return input_inflate(file, content);
    const bool xz = buffer_has(*content, 0, "\3757zXZ");
    const bool bzip2 = buffer_has(*content, 0, "BZh") && buffer_has(*content, 4, "1AY&SY");
    while (xz && !content->bytes[content->size - 1])
        content->size--;
    return !(xz || bzip2) || decompress_streams(file);
}

/* A tar file may hold a compressed file or an .npz, but the nesting ends there. */
bool input_unpack(reading *file)
{
    const double always = 128e6, largest_ratio = 200; /* data sets shrink by a factor of 3 to 50 */
    const double plausible = fmax(always, largest_ratio * (double)file->content.size);
    file->most_unpacked = fmin(plausible, machine_memory() / 3);
    for (int depth = 0; depth < 2; depth++) {
        if (!decompress(file))
            return false;
        if (!input_is_archive(file->content))
            return true;
        json_t *members = input_members(file);
        const json_t *chosen = NULL;
        if (!members || !choose_member(file, members, &chosen))
            return false;
        if (!chosen)
            return true;
        if (!input_member(file, (size_t)json_integer_value(chosen), &file->content))
            return false;
    }
    return !input_is_archive(file->content) ||
           refuse(file, NULL, "it holds archives within archives; unpack it first");
}
