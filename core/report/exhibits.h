/* A spec's figures and tables: checked, written to its folder, and described for the page. */
#ifndef CDLAB_REPORT_EXHIBITS_H
#define CDLAB_REPORT_EXHIBITS_H

#include "report/summary.h"

bool exhibits_check_figures(cdlab_pool *pool, const summary *outline, const char *home,
                            cdlab_error *error);

/* Each appends exhibits, as page.h describes them, to `exhibits`. */
bool exhibits_add_tables(cdlab_pool *pool, const summary *results, const json_t *claims,
                         const char *folder, json_t *exhibits, cdlab_error *error);
/* Also appends to `jobs`, for folders_draw. A figure that fails leaves an exhibit that says why and
 * does not stop the others; the error is the first. */
bool exhibits_add_figures(const summary *results, const char *home, const char *folder,
                          json_t *exhibits, json_t *jobs, cdlab_error *error);

#endif
