/* Tables: built once as cells, then written in each format. */
#ifndef CDLAB_REPORT_TABLE_H
#define CDLAB_REPORT_TABLE_H

#include "report/typeset/caveats.h"

/* The keys of a table, for `cdlab list` and the JSON Schema. */
extern const cdlab_parameter table_parameters[];

typedef enum { SPREAD_NONE, SPREAD_STDERR, SPREAD_QUARTILES, SPREAD_INTERVAL } spread_kind;

typedef struct {
    const char *text;  /* as shown; it may hold mathematics */
    double number;     /* unrounded, for CSV; NaN in a cell of text */
    confidence spread; /* NaN where it is not known */
    const char *aside; /* that spread as shown, "± 0.4" or "[11.9, 12.8]", or NULL */
    bool bold;
    bool rough;      /* seconds that were taken once */
    bool fell_short; /* the cost of runs that did not reach their target */
    bool differs;    /* a published value that is not ours */
} table_cell;

typedef struct {
    bool numeric; /* it holds a number */
    spread_kind spread;
} table_column;

typedef struct {
    const summary *results;
    const json_t *keys; /* as in the spec */
    const char *name, *title;
    const char *made_with; /* the sizes and repeats behind it, and any stand-in */
    caveats found;
    json_t *warnings;
    json_t *legend;       /* sentences that a reader needs, for the caption */
    size_t rows, columns; /* not counting the headings, which are row 0 */
    table_cell *cells;    /* by columns */
    table_column *kinds;
} table;

static inline table_cell table_at(const table *grid, size_t row, size_t c)
{
    return grid->cells[c * (grid->rows + 1) + row];
}

/* The spec's tables, or the cost table if it lists neither figures nor tables. `claims` is what
 * claims_judge gave. It `warns`, if asked, of unknown names and of selectors that match nothing. */
const table *tables_build(cdlab_pool *pool, const summary *results, const json_t *claims,
                          bool warns, size_t *count, cdlab_error *error);
/* Writes all of a spec's tables, and appends an item of typeset/item.h for each. */
bool tables_write(cdlab_pool *pool, const summary *results, const json_t *claims,
                  const char *folder, json_t *items, cdlab_error *error);

/* FOLDER/NAME.md, .csv and .tex */
bool table_write(const table *grid, const char *folder, cdlab_error *error);
/* A <table> element, in which the cells of a column of numbers have the class "number". */
void table_write_html(cdlab_pool *pool, const table *grid, FILE *out);

/* Every recorded point of a spec, as one tidy table for pandas and R. Its name is "curves.csv",
 * unless one of the spec's own tables has that. */
const char *curves_csv_name(const summary *results);
bool curves_csv_write(const summary *results, const char *folder, cdlab_error *error);

#endif
