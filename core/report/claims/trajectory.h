/* The curve of one draw, and how far a published point is from it. */
#ifndef CDLAB_REPORT_TRAJECTORY_H
#define CDLAB_REPORT_TRAJECTORY_H

#include "report/expressions/expression.h"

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

#endif
