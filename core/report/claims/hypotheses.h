/* A claim's `whenever`: where its theorem applies. */
#ifndef CDLAB_REPORT_HYPOTHESES_H
#define CDLAB_REPORT_HYPOTHESES_H

#include "report/expressions/expression.h"

/* One of the conditions that && joins. Each keeps its own text, to be named if it fails. */
typedef struct hypothesis {
    const expression *condition;
    const struct hypothesis *next;
} hypothesis;

const hypothesis *hypotheses_read(cdlab_pool *pool, const char *text, cdlab_error *error);
/* "the hypothesis mu > 0 does not hold", of the first that some draw fails. NULL if all hold, or if
 * the runs or facts that would tell are still to come. */
const char *hypotheses_unmet(cdlab_pool *pool, const hypothesis *first, scope at);

#endif
