/* What stands above and below a table, in Markdown and in LaTeX alike. */
#ifndef CDLAB_REPORT_TABLE_CAPTIONS_H
#define CDLAB_REPORT_TABLE_CAPTIONS_H

#include "report/tables/table.h"

typedef void text_writer(FILE *out, const char *text);

const char *table_title(cdlab_pool *pool, const table *grid);
/* Each after `between`. The list may be NULL. */
void table_write_notes(const json_t *notes, FILE *out, text_writer *write, const char *between);
/* A cell's spread as mathematics, or "". */
const char *table_aside(cdlab_pool *pool, table_cell cell);

#endif
