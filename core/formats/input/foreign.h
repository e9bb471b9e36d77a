/* Formats that are not read, but are known by sight: each is refused by its name, with the way to
 * convert it. */
#ifndef CDLAB_FORMATS_INPUT_FOREIGN_H
#define CDLAB_FORMATS_INPUT_FOREIGN_H

#include "cdlab.h"

/* Each gives the rest of a sentence that starts with "it is", or NULL. They go by the first bytes
 * of a file, by the path of a member of an archive, and by decoded text. */
const char *foreign_bytes(const char *bytes, size_t size);
const char *foreign_member(const char *path);
const char *foreign_text(const char *text, cdlab_role role);

#endif
