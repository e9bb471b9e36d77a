/* Judging a claim: a finding at each match, a survey of them all, and the verdict that follows. */
#ifndef CDLAB_REPORT_JUDGE_H
#define CDLAB_REPORT_JUDGE_H

#include "report/claims/interval.h"
#include "report/claims/reader.h"

typedef struct {
    claim_verdict outcome; /* never NOT_RUN */
    const char *label;     /* of the match */
    double measured, published;
    check_margin by; /* of the paper's check */
    bool undecided;  /* that check read something that is not a number */
    bool too_close;  /* the noise of the clock could turn it, so the outcome means nothing */
    bool twice_off;  /* a number that passes that check, but is a factor of two from the paper's */
    const char *fault; /* "key: cause", if it could not be measured */
    dependencies seen;
    size_t draws; /* 1 if the runs were pooled */

    /* The most by which the published value, or a curve's x, could be multiplied, and divided, and
     * still be reproduced. NaN unless it is a number or a curve that is. */
    double stretch, shrink;

    /* If it is judged by the distribution. */
    fit fit;
    double low, high;  /* the central 99% of a value, a curve's band, or the interval of seconds */
    double outside;    /* the share of its points that miss the 95% band */
    ratio_range ratio; /* to its peers; all 0 if it has none */

    /* Of the one point that a curve shows, as are `measured`, `published`, `low` and `high`. */
    double x;
    double factor;  /* by which x and y must both move to meet our median */
    double reached; /* the x at which our median has the published y; infinite if never */
} finding;

/* A failure in which nothing was measured. */
finding finding_none(const claim *c);
finding finding_at(cdlab_pool *pool, const claim *c, const scope *at);
bool finding_is_worse(const finding *a, const finding *b);
/* Whether it failed on the very runs that the claim was written for. */
bool finding_is_sure_failure(const finding *found);

typedef struct {
    finding worst;
    size_t matches;    /* that were judged */
    size_t left_out;   /* matches at which its theorem does not apply, or cannot be tested */
    const char *unmet; /* why, for the first of those */
    bool labels_vary, values_vary;
    dependencies seen;
} survey;

/* For one case: how many values or curves were judged by the distribution, and their summed shares
 * outside the 95% band. */
typedef struct {
    double judged, outside;
} band_count;

/* Adds to `bands`, which has a count for each case. */
survey survey_of(cdlab_pool *pool, const claim *c, const summary *results, band_count *bands);

typedef struct {
    claim_verdict outcome;
    const char *reason;
    bool agrees; /* with the paper, though the claim says that it differs */
} verdict;

verdict verdict_on(cdlab_pool *pool, const claim *c, const summary *results, const survey *all);

#endif
