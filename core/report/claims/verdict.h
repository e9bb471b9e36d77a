/* A claim at all of its matches, and the verdict that follows. */
#ifndef CDLAB_REPORT_VERDICT_H
#define CDLAB_REPORT_VERDICT_H

#include "report/claims/finding.h"

typedef struct {
    finding worst;
    const char *label; /* of the worst */
    size_t matches;    /* that were judged */
    size_t left_out;   /* matches at which its theorem does not apply, or cannot be tested */
    const char *unmet; /* why, for the first of those */
    bool labels_vary, values_vary;
    dependencies seen;
} survey;

typedef struct {
    claim_verdict outcome;
    const char *reason;
    bool agrees; /* with the paper, though the claim says that it differs */
} verdict;

/* "needs the paper profile; this is smoke", or NULL if this profile can test the claim. */
const char *verdict_outside_profile(cdlab_pool *pool, const claim *c, const summary *results);
/* Whether a match failed on the very runs that the claim was written for. */
bool verdict_is_sure_failure(const finding *found);
verdict verdict_on(cdlab_pool *pool, const claim *c, const summary *results, const survey *all);

#endif
