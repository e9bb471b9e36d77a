/* The measures of a point of a convex problem. */
#ifndef CDLAB_PROBLEMS_MEASURES_H
#define CDLAB_PROBLEMS_MEASURES_H

#include "model/iterate.h"
#include "problems/optimum.h"

enum { CONVEX_DISTANCE = CDLAB_OBJECTIVE + 1, CONVEX_MEASURES };
extern const char *const convex_measures[];

/* From what the iterate keeps, so reading no column; and a kind's `measure`, from scratch. */
void measure_iterate(const iterate *it, const optimum *best, double *values);
void measure_point(const cdlab_problem *problem, cdlab_reader *reader, const double *x,
                   double *work, double *values);

/* The nonzero coordinates, but for an intercept. */
double measure_support(const model *f, const double *x);

#endif
