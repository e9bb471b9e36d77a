/* A table as Markdown, CSV, LaTeX and HTML. */
#ifndef CDLAB_REPORT_TABLE_WRITE_H
#define CDLAB_REPORT_TABLE_WRITE_H

#include "report/tables/table.h"

/* FOLDER/NAME.md, .csv and .tex */
bool table_write(const table *grid, const char *folder, cdlab_error *error);
/* A <table> element, in which the cells of a column of numbers have the class "number". */
void table_write_html(cdlab_pool *pool, const table *grid, FILE *page);
/* Writes all of a spec's tables, and appends an item of text/item.h for each. */
bool tables_write(cdlab_pool *pool, const summary *results, const json_t *claims,
                  const char *folder, json_t *items, cdlab_error *error);

#endif
