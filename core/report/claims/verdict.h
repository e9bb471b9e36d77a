/* The verdict that follows from a claim's matches, and its reason in words. */
#ifndef CDLAB_REPORT_VERDICT_H
#define CDLAB_REPORT_VERDICT_H

#include "report/claims/survey.h"

typedef struct {
    claim_verdict outcome;
    const char *reason;
    bool agrees; /* with the paper, though the claim says that it differs */
} verdict;

verdict verdict_on(cdlab_pool *pool, const claim *c, const summary *results, const survey *all);

#endif
