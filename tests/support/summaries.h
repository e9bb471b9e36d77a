/* Summaries written by hand, as JSON in which ' stands for ". */
#ifndef CDLAB_TESTS_SUMMARIES_H
#define CDLAB_TESTS_SUMMARIES_H

#include "store/summary.h"
#include "support/check.h"

json_t *json_written(cdlab_pool *pool, const char *text);

/* `spec` is an object and `cases` a list. Keys are the fields' names, and most may be left out:
 *
 *   [{'id': 'a', 'settings': {'n': 10}, 'facts': {'mu': 0.5}, 'methods': [
 *       {'name': 'rcd', 'runs': [{'ending': 'budget', 'points': [[0, 1], [10, 0.1]]}]}]}]
 *
 * A point is [steps, error]. A step reads 2 columns in 1 ms, the objective is the error plus 1, a
 * run has converged, and a case is a quadratic with 10 coordinates. A list for `facts` makes as
 * many instances. */
summary *summary_written(cdlab_pool *pool, const char *spec, const char *cases);
/* The same without its runs and facts. */
summary *outline_written(cdlab_pool *pool, const char *spec, const char *cases);

/* Two cases, `small` (n = 10, mu = 0.5) and `large` (n = 100, mu = 0.1, rate = 3). Steps to the
 * end:
 *
 *            ccd    cpm k=1   cpm k=4   rcd
 *   small     20       80        30     20, 30, and 40 (out of budget)
 *   large    200      800       300
 */
extern const char two_cases[];

#endif
