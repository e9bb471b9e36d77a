/* One claim at one of its matches. */
#ifndef CDLAB_REPORT_FINDING_H
#define CDLAB_REPORT_FINDING_H

#include "report/claims/interval.h"
#include "report/claims/reader.h"
#include "report/claims/vocabulary.h"

typedef struct {
    claim_verdict outcome; /* never NOT_RUN */
    double measured, published;
    check_margin by; /* of the paper's check */
    bool undecided;  /* that check read something that is not a number */
    bool twice_off;  /* a number that passes that check, but is a factor of two from the paper's */
    const char *fault; /* "key: cause", if it could not be measured */
    dependencies seen;
    size_t draws; /* 0 if the runs were pooled */

    /* If it is judged by the distribution. For a curve all but `fit` and `outside` belong to the
     * one point that is shown. */
    fit fit;
    double low, high;
    double x;
    double outside; /* the share of its points that miss the 95% band */
} finding;

/* A failure in which nothing was measured. */
finding finding_none(const claim *c);
finding finding_at(cdlab_pool *pool, const claim *c, const scope *at);
bool finding_is_worse(const finding *a, const finding *b);

#endif
