/* Holds a published value, or each point of a curve, against the draws. Only for finding.c. */
#ifndef CDLAB_REPORT_PLAUSIBLE_H
#define CDLAB_REPORT_PLAUSIBLE_H

#include "report/claims/judge.h"

/* ---- trajectory.c: the curve of one draw, and how far a published point is from it ---- */

typedef struct {
    size_t points;
    const double *x, *y;
    cdlab_ending ending;
} polyline;

typedef struct {
    size_t count;
    const polyline *runs;
    double end; /* the x at which a budget first cut a run off; infinite if none did */
} trajectory;

/* The mean over the runs in scope of `y` against `x`, both taken at each recorded point. */
bool trajectory_of(cdlab_pool *pool, const expression *x, const expression *y, scope in,
                   trajectory *curve, dependencies *seen, cdlab_error *error);
double trajectory_value(const trajectory *curve, double x);
/* The x at which it first has this y, within the span of its first run; or else infinity. */
double trajectory_reaches(const trajectory *curve, double y);

/* Logarithms of factors, positive where our curve is the higher. */
typedef struct {
    double vertical; /* by which y must move to meet the curve */
    double diagonal; /* by which x and y must both move */
    /* 1 or -1 if neither x nor y alone would meet it within a factor of two, or if the curve is two
     * decades away and not merely by being steep. */
    int twice_off;
} offset;

/* `falling` says which way along x leads down the curve. */
offset trajectory_offset(const trajectory *curve, double x, double y, bool falling);

/* ---- plausible.c ---- */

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
