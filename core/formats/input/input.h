/* From the bytes of a file to its content. All that is read from a user comes this way. */
#ifndef CDLAB_FORMATS_INPUT_INPUT_H
#define CDLAB_FORMATS_INPUT_INPUT_H

#include "formats/input/reading.h"

bool buffer_has(buffer content, size_t at, const char *signature);
bool has_ending(const char *path, const char *ending);

/* Replaces gzip, bzip2 or xz content by what it holds, and then a tar or zip archive by its main
 * member. An archive of NumPy arrays, and anything else, is left as it is. */
bool input_unpack(reading *file);
/* Replaces a part of the file, which is gzip or zlib data, by what it holds. */
bool input_inflate(const reading *file, buffer *part);

bool input_is_archive(buffer content);
/* Maps the path of each member of the archive, unless it is hidden, to its index. */
json_t *input_members(const reading *file);
bool input_member(const reading *file, size_t index, buffer *member);

/* Makes the content the text: turns UTF-16 that has its byte-order mark into UTF-8, drops such
 * marks and ends lines with LF alone. Bytes of a legacy code page pass unchanged, since they cannot
 * be part of a number. Refuses NUL bytes. */
bool input_decode(reading *file);

/* Formats that are not read, but are known by sight: each is refused by its name, with the way to
 * convert it. These give the rest of a sentence that starts with "it is", or NULL. They go by the
 * first bytes of a file, by the path of a member of an archive, and by decoded text. */
const char *foreign_bytes(const char *bytes, size_t size);
const char *foreign_member(const char *path);
const char *foreign_text(const char *text, cdlab_role role);

#endif
