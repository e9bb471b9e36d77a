/* The layout of a table of one value, whose rows and columns each stand for the cases, the methods
 * or a swept key. A tuned method is there once, as the best of its sweep. */
#ifndef CDLAB_REPORT_TABLE_CROSSED_H
#define CDLAB_REPORT_TABLE_CROSSED_H

#include "report/expressions/expression.h"

typedef struct {
    const char *corner;     /* the heading of the rows' labels */
    json_t *rows, *columns; /* from each label to its number */
    scope *places;          /* by columns; without `results` where there is nothing */
    bool rivals_in_rows;    /* or else a column has the methods of one case */
} crossing;

bool crossing_lay_out(cdlab_pool *pool, const summary *results, const selector *chosen,
                      const char *rows, const char *columns, crossing *found, cdlab_error *error);

#endif
