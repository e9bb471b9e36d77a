/* What the files that build and write a table share. */
#ifndef CDLAB_REPORT_TABLE_PARTS_H
#define CDLAB_REPORT_TABLE_PARTS_H

#include "report/expressions/expression.h"
#include "report/tables/table.h"

typedef struct {
    cdlab_pool *pool;
    const summary *results;
    json_t *claims; /* a list for each id */
    cdlab_error *error;
    const char *place; /* as "tables[2]" if it is to warn of mistakes, or else NULL */
    table *grid;
    bool tells_endings; /* a column says how the runs ended */
    dependencies seen;
} builder;

/* `low` and `high` are quartiles, and `low` alone a standard error. Any other spread is left to the
 * bootstrap. */
typedef struct {
    const json_t *keys;
    const expression *value, *when, *low, *high; /* each may be NULL */
    spread_kind spread;
    const char *in_words; /* for the caption, if there is a spread */
} column;

static inline table_cell text_cell(const char *text)
{
    return (table_cell){or_empty(text), NAN, {NAN, NAN, NAN}};
}

/* layout.c: fills the grid, for a table whose `columns` are a list, or a word. */
bool layout_listed(builder *b, const selector *chosen);
bool layout_crossed(builder *b, const selector *chosen);

/* column.c. Adds a column to the grid, and returns the cells under its heading. */
table_cell *column_add(table *grid, const char *heading);
/* `place` is that of the keys, after the table's own. */
bool column_read(builder *b, const json_t *given, const char *place, column *read);
/* Adds it, with a cell for each of the places; one without `results` stays empty. A claim's column
 * needs them in order, and is followed by one of our ranges. NULL on failure. */
table_cell *column_fill(builder *b, const column *c, const char *heading, const scope *places);

/* numbers.c. Gives the numbers of a column their texts, in one format. */
void numbers_format(cdlab_pool *pool, const column *c, table_cell *cells, size_t count);
/* Puts in bold the best, and all that cannot be told from it, if the column asks for that. */
void numbers_mark_best(builder *b, const column *c, table_cell *cells, size_t count, size_t stride);

/* costs.c: the tables and columns that a spec gets without asking. */
const json_t *default_tables(cdlab_pool *pool, const summary *results);
const json_t *cost_columns(cdlab_pool *pool, const scope *rows, size_t count);
const json_t *fact_columns(cdlab_pool *pool, const scope *rows, size_t count);

/* latex.c: a float that needs no package but booktabs. */
void table_write_latex(cdlab_pool *pool, const table *grid, FILE *out);

/* write.c: what stands around the numbers, in each format. The title has the paper's place. */
const char *table_title(cdlab_pool *pool, const table *grid);
/* Writes each note by a pattern of typeset/markup.h, with its kind and its text. */
void table_write_notes(const json_t *notes, const char *pattern, FILE *out);
/* A cell's spread as mathematics, and the sign that the legend explains. Either may be empty. */
const char *cell_aside(cdlab_pool *pool, table_cell cell);
const char *cell_mark(table_cell cell);

#endif
