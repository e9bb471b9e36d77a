/* Compressed files and archives. gzip goes through zlib, because libarchive does not compare its
 * checksum and would hand on damaged digits. */
#include "formats/input/input.h"

#include "base/files.h"
#include "base/os/machine.h"
#include "base/values.h"

#include <archive.h>
#include <archive_entry.h>
#include <locale.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <zlib.h>
#ifdef __APPLE__
#include <xlocale.h>
#endif

enum { CHUNK = 1 << 18, TAR_SIGNATURE_AT = 257 };

/* Data sets shrink by a factor of 3 to 50. */
static const double always_unpacked = 128e6, largest_ratio = 200;

typedef struct {
    buffer content;
    size_t room;
    double limit;
} sink;

double input_limit(size_t size)
{
    return fmin(fmax(always_unpacked, largest_ratio * (double)size), machine_memory() / 3);
}

static void release_sink(void *object)
{
    free(((sink *)object)->content.bytes);
}

static sink *sink_create(cdlab_pool *pool, double limit)
{
    sink *out = cdlab_adopt(pool, cdlab_take(pool, 1, sizeof *out), release_sink);
    if (out)
        out->limit = limit;
    return out;
}

/* Where the next CHUNK bytes go, or NULL. */
static char *sink_reserve(sink *out, cdlab_error *error)
{
    if ((double)out->content.size > out->limit) {
        cdlab_fail(error, CDLAB_BAD_INPUT,
                   "it unpacks to more than %s, the limit for a file of its size on this computer; "
                   "if that is right, unpack it first or save it without compression",
                   machine_bytes(out->limit).text);
        return NULL;
    }
    if (out->content.size + CHUNK >= out->room) {
        const size_t room = 2 * out->room + CHUNK + 1;
        char *bytes = realloc(out->content.bytes, room);
        if (!bytes) {
            cdlab_fail(error, CDLAB_NO_MEMORY, "out of memory");
            return NULL;
        }
        out->content.bytes = bytes;
        out->room = room;
    }
    return out->content.bytes + out->content.size;
}

static bool sink_finish(sink *out, buffer *content)
{
    out->content.bytes[out->content.size] = '\0';
    *content = out->content;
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
static bool inflate_streams(z_stream *stream, buffer packed, sink *out, cdlab_error *error)
{
    const Bytef *const end = (Bytef *)packed.bytes + packed.size;
    stream->next_in = (Bytef *)packed.bytes;
    for (;;) {
        stream->next_out = (Bytef *)sink_reserve(out, error);
        if (!stream->next_out)
            return false;
        const size_t left = (size_t)(end - stream->next_in);
        stream->avail_in = left < CHUNK ? (uInt)left : CHUNK;
        stream->avail_out = CHUNK;
        const int status = inflate(stream, Z_NO_FLUSH);
        out->content.size += CHUNK - stream->avail_out;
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
    sink *out = sink_create(pool, limit);
    z_stream stream = {0};
    if (!out || inflateInit2(&stream, MAX_WBITS + EITHER_WRAPPER) != Z_OK)
        return cdlab_fail(error, CDLAB_NO_MEMORY, "out of memory");
    const bool ok = inflate_streams(&stream, *content, out, error);
    inflateEnd(&stream);
    return ok && sink_finish(out, content);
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
static bool extract(struct archive *archive, size_t wanted, sink *out, buffer *content,
                    cdlab_error *error)
{
    struct archive_entry *entry;
    for (size_t k = 0; k <= wanted; k++)
        if (archive_read_next_header(archive, &entry) < ARCHIVE_WARN)
            return damaged(archive_error_string(archive), error);
    for (char *next; (next = sink_reserve(out, error));) {
        const la_ssize_t count = archive_read_data(archive, next, CHUNK);
        if (count < 0)
            return damaged(archive_error_string(archive), error);
        if (count == 0)
            return sink_finish(out, content);
        out->content.size += (size_t)count;
    }
    return false;
}

/* SuiteSparse packs the matrix as NAME/NAME.mtx, beside NAME_b.mtx, NAME_coord.mtx and the like. */
static bool is_named_as_its_folder(const char *path)
{
    const char *name = path_name(path), *folder = name - (name > path);
    while (folder > path && folder[-1] != '/')
        folder--;
    const size_t length = name > path ? (size_t)(name - 1 - folder) : 0;
    return length && strncmp(folder, name, length) == 0 && strcasecmp(name + length, ".mtx") == 0;
}

bool input_is_archive(buffer content)
{
    return buffer_has(content, 0, "PK\3\4") || (buffer_has(content, TAR_SIGNATURE_AT, "ustar") &&
                                                memchr(content.bytes, 0, TAR_SIGNATURE_AT));
}

/* A name in an encoding that the locale lacks is "?". */
static json_t *member_path(struct archive_entry *entry)
{
    const char *path = archive_entry_pathname(entry) ? archive_entry_pathname(entry) : "?";
    const bool shown = archive_entry_filetype(entry) == AE_IFREG && *path_name(path) != '.';
    return shown ? value_from_text(path) : json_null();
}

static const json_t *list_members(cdlab_pool *pool, buffer packed, cdlab_error *error)
{
    json_t *members = pool_json(pool, json_array());
    struct archive *archive = open_archive(pool, packed, true, error);
    if (!archive)
        return NULL;
    struct archive_entry *entry;
    for (int status; (status = archive_read_next_header(archive, &entry)) != ARCHIVE_EOF;) {
        if (status < ARCHIVE_WARN || status == ARCHIVE_RETRY)
            return damaged(archive_error_string(archive), error), NULL;
        if (json_array_append_new(members, member_path(entry)) != 0)
            return cdlab_fail(error, CDLAB_NO_MEMORY, "out of memory"), NULL;
    }
    return members;
}

/* libarchive gives names in the locale's encoding, so this thread takes UTF-8 for a moment. */
const json_t *input_members(cdlab_pool *pool, buffer packed, cdlab_error *error)
{
    const locale_t utf8 = newlocale(LC_CTYPE_MASK, "C.UTF-8", NULL), usual = uselocale(utf8);
    const json_t *members = list_members(pool, packed, error);
    uselocale(usual);
    if (utf8)
        freelocale(utf8);
    return members;
}

bool input_member(cdlab_pool *pool, double limit, size_t index, buffer *content, cdlab_error *error)
{
    sink *out = sink_create(pool, limit);
    struct archive *archive = open_archive(pool, *content, true, error);
    return archive && extract(archive, index, out, content, error);
}

static bool has_ending(const char *path, const char *ending)
{
    const char *dot = strrchr(path, '.');
    return dot && strcasecmp(dot, ending) == 0;
}

const char *input_array_name(cdlab_pool *pool, const json_t *member)
{
    const char *name = json_is_string(member) ? json_string_value(member) : "";
    const int length = (int)strlen(name) - (int)strlen(".npy");
    return has_ending(name, ".npy") ? pool_format(pool, "%.*s", length, name) : NULL;
}

/* The main member is the only one of the highest rank. */
enum { RANK_NONE, RANK_ASIDE, RANK_OTHER, RANK_MATRIX, RANK_NAMED_MATRIX };

static int rank_of(const char *path)
{
    if (!path)
        return RANK_NONE;
    if (has_ending(path, ".mtx"))
        return is_named_as_its_folder(path) ? RANK_NAMED_MATRIX : RANK_MATRIX;
    return strncasecmp(path_name(path), "readme", 6) == 0 ? RANK_ASIDE : RANK_OTHER;
}

static bool holds_only_arrays(const json_t *members)
{
    size_t arrays = 0;
    for (size_t k = 0; k < json_array_size(members); k++) {
        const char *path = json_string_value(json_array_get(members, k));
        if (path && has_ending(path, ".npy"))
            arrays++;
        else if (rank_of(path) > RANK_ASIDE && strcmp(path, "?") != 0)
            return false;
    }
    return arrays;
}

static bool choose_member(const json_t *members, size_t *chosen, cdlab_error *error)
{
    const char *first = NULL, *rival = NULL;
    for (size_t k = 0; k < json_array_size(members); k++) {
        const char *path = json_string_value(json_array_get(members, k));
        if (path && foreign_member(path))
            return cdlab_fail(error, CDLAB_BAD_INPUT, "it is %s", foreign_member(path));
        if (rank_of(path) > rank_of(first)) {
            *chosen = k;
            first = path;
            rival = NULL;
        } else if (path && rank_of(path) == rank_of(first)) {
            rival = path;
        }
    }
    if (rival)
        return cdlab_fail(error, CDLAB_BAD_INPUT,
                          "the archive holds both %.200s and %.200s; unpack the one to read", first,
                          rival);
    return first || cdlab_fail(error, CDLAB_BAD_INPUT, "the archive holds no file");
}

static bool is_bzip2(buffer content)
{
    return buffer_has(content, 0, "BZh") && buffer_has(content, 4, "1AY&SY");
}

/* libarchive stops without a word at whatever follows a bzip2 stream and is not another. */
static bool decompress_streams(cdlab_pool *pool, sink *out, buffer *content, cdlab_error *error)
{
    for (buffer rest = *content; rest.size;) {
        struct archive *archive = open_archive(pool, rest, false, error);
        if (archive && archive_filter_code(archive, 0) == ARCHIVE_FILTER_NONE)
            return damaged(out->content.size ? "other bytes follow it" : NULL, error);
        if (!archive || !extract(archive, 0, out, content, error))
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
    if (!xz && !is_bzip2(*content))
        return true;
    sink *out = sink_create(pool, limit);
    return cdlab_pool_ok(pool, error) && decompress_streams(pool, out, content, error);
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
        const json_t *members = input_members(pool, *content, error);
        if (members && holds_only_arrays(members))
            return true;
        size_t chosen = 0;
        if (!members || !choose_member(members, &chosen, error) ||
            !input_member(pool, limit, chosen, content, error))
            return false;
    }
    return !input_is_archive(*content) ||
           cdlab_fail(error, CDLAB_BAD_INPUT, "it holds archives within archives; unpack it first");
}
