#include "base/sorted.h"

#include <math.h>
#include <stdlib.h>

static int ascending(const void *left, const void *right)
{
    const double a = *(const double *)left, b = *(const double *)right;
    return isnan(a) || isnan(b) ? !!isnan(a) - !!isnan(b) : (a > b) - (a < b);
}

void sort_ascending(double *values, size_t count)
{
    qsort(values, count, sizeof *values, ascending);
}

double quantile(double *values, size_t count, double p)
{
    if (!count || !(p >= 0 && p <= 1))
        return count ? INFINITY : NAN;
    sort_ascending(values, count);
    const double rank = p * (double)(count - 1), share = rank - floor(rank);
    const double low = values[(size_t)rank], high = values[(size_t)ceil(rank)];
    const double value = low == high ? low : (1 - share) * low + share * high;
    return isnan(value) ? INFINITY : value;
}

size_t first_at_least(const double *sorted, size_t count, double value)
{
    size_t low = 0, high = count - 1;
    while (low < high) {
        const size_t middle = low + (high - low) / 2;
        if (sorted[middle] < value)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

double interpolate(double a, double b, double share, bool geometric)
{
    return geometric && a > 0 && b > 0 ? a * pow(b / a, share) : a + share * (b - a);
}
