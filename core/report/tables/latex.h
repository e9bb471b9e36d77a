/* A table as a LaTeX float, which needs no package but booktabs. */
#ifndef CDLAB_REPORT_TABLE_LATEX_H
#define CDLAB_REPORT_TABLE_LATEX_H

#include "report/tables/table.h"
#include "store/ownership.h"

bool table_write_latex(cdlab_pool *pool, const table *grid, FILE *out, cdlab_error *error);

#endif
