/* Tables: built once as cells, then written in each format. */
#ifndef CDLAB_REPORT_TABLE_H
#define CDLAB_REPORT_TABLE_H

#include "report/typeset/caveats.h"
#include "report/typeset/wording.h"

#include <stdio.h>

/* The keys of a table, for `cdlab list` and the JSON Schema. */
extern const cdlab_parameter table_parameters[];

typedef enum { SPREAD_NONE, SPREAD_STDERR, SPREAD_QUARTILES, SPREAD_INTERVAL } spread_kind;

typedef struct {
    const char *text;  /* as shown; it may hold mathematics */
    double number;     /* unrounded, for CSV; NaN in a cell of text */
    confidence spread; /* NaN where it is not known */
    const char *aside; /* that spread as shown, "± 0.4" or "[11.9, 12.8]", or NULL */
    const char *mark;  /* a sign that the legend explains, or NULL */
    bool bold;
    bool rough;      /* seconds that were taken once */
    bool fell_short; /* the cost of runs that did not reach their target */
} table_cell;

typedef struct {
    bool numeric; /* it holds a number */
    spread_kind spread;
} table_column;

typedef struct {
    const summary *results;
    const char *name, *where, *title; /* `where` may be NULL */
    const char *made_with;            /* the sizes and repeats behind it, and any stand-in */
    const json_t *notes;              /* or NULL */
    caveats found;
    json_t *warnings;
    json_t *legend;       /* sentences that a reader needs, for the caption */
    size_t rows, columns; /* not counting the headings, which are row 0 */
    table_cell *cells;    /* by columns */
    table_column *kinds;
} table;

/* The spec's tables, or the cost table if it lists neither figures nor tables. `claims` is what
 * claims_judge gave. On an outline this only checks them. */
const table *tables_build(cdlab_pool *pool, const summary *results, const json_t *claims,
                          size_t *count, cdlab_error *error);
/* The same, and it warns of selectors that match nothing and of unknown names. */
bool tables_check(cdlab_pool *pool, const summary *outline, const json_t *claims,
                  cdlab_error *error);
table_cell table_at(const table *grid, size_t row, size_t c);

#endif
