/* Sorting numbers, and values among and between them. */
#ifndef CDLAB_BASE_SORTED_H
#define CDLAB_BASE_SORTED_H

#include <stdbool.h>
#include <stddef.h>

/* NaN comes last. */
void sort_ascending(double *values, size_t count);
/* The quantile p of `values`, which it reorders; interpolates, and counts NaN as +infinity. */
double quantile(double *values, size_t count, double p);

/* Of at least one ascending number, the first that is at least `value`, or else the last. */
size_t first_at_least(const double *sorted, size_t count, double value);
/* A share of the way from a to b: straight on a log axis if asked, and if both are positive. */
double interpolate(double a, double b, double share, bool geometric);

#endif
