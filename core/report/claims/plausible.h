/* Holds a published value, or each point of a curve, against the draws. Only for finding.c. */
#ifndef CDLAB_REPORT_PLAUSIBLE_H
#define CDLAB_REPORT_PLAUSIBLE_H

#include "report/claims/judge.h"
#include "report/claims/trajectory.h"

/* What measuring one claim at one match works with. */
typedef struct measuring {
    cdlab_pool *pool; /* dies with the measuring */
    const claim *c;
    scope at;
    finding found;
    double scale; /* of the published value, or a curve's x: 1 but in the search for a resolution */

    /* One for each draw, or just one if the runs are pooled. */
    double *values;
    trajectory *curves;

    size_t peer_count;
    struct measuring *peers; /* those that the claim's `against` selects */
    interval_rule rule;
    double *logs; /* of ours over the published value: a row of draws for it, and for each peer */
    cdlab_error error;
} measuring;

/* Fills in all of the finding that concerns the distribution, as if it had no `differs`. */
bool plausible_compare(measuring *m);
/* Sets the outcome by whether the value that a `differs` expects is a plausible draw. */
bool plausible_expected(measuring *m);

#endif
