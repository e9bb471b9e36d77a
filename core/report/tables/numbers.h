/* The numbers of a table: their spread, their format, and which are the best. */
#ifndef CDLAB_REPORT_TABLE_NUMBERS_H
#define CDLAB_REPORT_TABLE_NUMBERS_H

#include "report/expressions/expression.h"
#include "report/tables/table.h"

/* What a column evaluates. `low` and `high` are those of quartiles, and `low` alone a standard
 * error; any other spread is left to the bootstrap. */
typedef struct {
    spread_kind spread;
    const expression *centre, *low, *high;
    const char *in_words; /* for the caption, if there is a spread */
    bool is_cost;         /* that of whole runs, which says little of one that fell short */
} estimate;

/* `spread` is the key's word, or NULL. */
bool estimate_read(cdlab_pool *pool, const expression *value, const char *spread, estimate *read,
                   cdlab_error *error);
/* Adds the spread and the flags to a cell with a number. `compared`: it may be put in bold. */
void estimate_complete(const estimate *of, const scope *at, const dependencies *seen, bool compared,
                       table_cell *cell);

/* Gives the numbers of a column their texts, in one format. */
void numbers_format(cdlab_pool *pool, spread_kind spread, int digits, table_cell *cells,
                    size_t count);
/* Puts in bold the least of `sign` times the numbers, and all that cannot be told from it. */
void numbers_mark_best(spread_kind spread, double sign, table_cell *cells, size_t count,
                       size_t stride);

#endif
