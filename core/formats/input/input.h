/* From the bytes of a file to its content. All that is read from a user comes this way. */
#ifndef CDLAB_FORMATS_INPUT_INPUT_H
#define CDLAB_FORMATS_INPUT_INPUT_H

#include "base/pool.h"

/* `size` writable bytes with a NUL after them. */
typedef struct {
    char *bytes;
    size_t size;
} buffer;

bool buffer_has(buffer content, size_t at, const char *signature);

/* Replaces gzip, bzip2 or xz data by what it holds, and then a tar or zip archive by its main
 * member. An archive of NumPy arrays, and anything else, is left as it is. */
bool input_unpack(cdlab_pool *pool, buffer *content, cdlab_error *error);
/* The most bytes that a file of this size may unpack to. */
double input_limit(size_t size);
/* Replaces gzip or zlib data by what it holds. */
bool input_inflate(cdlab_pool *pool, double limit, buffer *content, cdlab_error *error);

bool input_is_archive(buffer content);
/* Maps the path of each file in an archive, unless it is hidden, to its index. */
json_t *input_members(cdlab_pool *pool, buffer packed, cdlab_error *error);
/* Replaces an archive by one of them. */
bool input_member(cdlab_pool *pool, double limit, size_t index, buffer *content,
                  cdlab_error *error);
bool has_ending(const char *path, const char *ending);

/* Turns UTF-16 that has its byte-order mark into UTF-8, drops such marks and ends lines with LF
 * alone. Bytes of a legacy code page pass unchanged, since they cannot be part of a number. Refuses
 * NUL bytes. */
bool input_decode(cdlab_pool *pool, buffer *content, cdlab_error *error);

/* Formats that are not read, but are known by sight: each is refused by its name, with the way to
 * convert it. These give the rest of a sentence that starts with "it is", or NULL. They go by the
 * first bytes of a file, by the path of a member of an archive, and by decoded text. */
const char *foreign_bytes(const char *bytes, size_t size);
const char *foreign_member(const char *path);
const char *foreign_text(const char *text, cdlab_role role);

#endif
