/* From the bytes of a file to text. Everything that the program reads from a user comes this way.
 */
#ifndef CDLAB_FORMATS_INPUT_H
#define CDLAB_FORMATS_INPUT_H

#include "cdlab.h"

/* `size` writable bytes with a NUL after them. */
typedef struct {
    char *bytes;
    size_t size;
} buffer;

/* Replaces gzip, bzip2 or xz data by what it holds, and then a tar or zip archive by its main
 * member. Anything else is left as it is. */
bool input_unpack(cdlab_pool *pool, buffer *content, cdlab_error *error);

/* Turns UTF-16 and UTF-32 into UTF-8, drops byte-order marks and ends lines with LF alone. Bytes of
 * a legacy code page pass unchanged, since they cannot be part of a number. Refuses NUL bytes. */
bool input_decode(cdlab_pool *pool, buffer *content, cdlab_error *error);

#endif
