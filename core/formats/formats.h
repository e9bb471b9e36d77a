/* Matrices and data sets from files. Errors read "path:line: cause", or "path: cause". */
#ifndef CDLAB_FORMATS_FORMATS_H
#define CDLAB_FORMATS_FORMATS_H

#include "base/digest.h"

/* The options beside "file" in a spec, for a file in this role. */
const cdlab_parameter *formats_parameters(cdlab_role role);

/* Reads `path` under checked `options`. `source` arrives zeroed but for its empty facts. If
 * they hold a list "headings", a CSV file's name for each column of the matrix is appended.
 * In ANY_ROLE the content decides, the options are checked here, and only data has labels. */
#define ANY_ROLE ((cdlab_role)-1)
bool formats_read(cdlab_pool *pool, const char *path, cdlab_role role, const cdlab_values *options,
                  cdlab_source *source, cdlab_error *error);
/* The checksum of all that formats_read reads: the file, and any that the options name. */
bool formats_digest(const char *path, const cdlab_values *options, digest *result,
                    cdlab_error *error);

/* A whole text file as UTF-8 with a NUL after it: unpacked, decoded, its byte-order mark gone,
 * its lines ended by LF. `size` may be NULL. */
const char *formats_text(cdlab_pool *pool, const char *path, size_t *size, cdlab_error *error);

/* formats_read for such a text. `path` serves the messages. */
bool formats_parse(cdlab_pool *pool, const char *path, const char *text, cdlab_role role,
                   const cdlab_values *options, cdlab_source *source, cdlab_error *error);

/* Saves doubles as NumPy's .npy: a matrix stored by columns, or a vector if `columns` is 0. */
bool npy_write(const char *path, const double *values, size_t rows, size_t columns,
               cdlab_error *error);

#endif
