/* cdlab replaces only what it wrote. It knows its files by what they hold, so results may be
 * copied, merged or made by another release. */
#ifndef CDLAB_STORE_OWNERSHIP_H
#define CDLAB_STORE_OWNERSHIP_H

#include "plan/planned.h"

/* The first line of every table in LaTeX. */
#define LATEX_TABLE_HEADER                                                                         \
    "% Needs \\usepackage{booktabs}. With graphicx too, a wide table shrinks to fit.\n"

/* Whether a spec's results were written to this folder. */
bool folder_has_results(cdlab_pool *pool, const char *folder);
/* Refuses plans whose results would take the place of a user's file, or of one that they read. */
bool ownership_check(const char *out, const spec_plan *plans, cdlab_error *error);
/* Refuses a table whose files would. */
bool ownership_check_table(cdlab_pool *pool, const char *folder, const char *name,
                           cdlab_error *error);
/* Refuses a name that is taken, in a place where cdlab has written nothing. */
bool ownership_check_free(const char *path, cdlab_error *error);

#endif
