#include "run/target.h"
#include "problems/problem.h"

#include <math.h>

/* The first errors for which the kinds' usual targets were chosen. */
#define SMALL 1e-3
#define LARGE 1e3

bool target_is_usual(double first_error)
{
    return !isfinite(first_error) || (first_error >= SMALL && first_error <= LARGE);
}

double target_to_scale(const cdlab_problem *problem, double first_error, double origin_error,
                       double rounding)
{
    const double usual = problem_kind_of(problem->kind)->below;

    /* This error has no units, but the other eigenvalues can swell the f* that it is a share of.
     * At the origin it is lambda / sqrt(f*), so this makes the target a share of lambda. */
    if (problem->kind == CDLAB_EIGEN)
        return usual * fmin(origin_error, 1);

    /* A start at the optimum has converged, and is not asked to improve on rounding. */
    if (first_error < SMALL)
        return fmax(usual * first_error / SMALL, fmin(rounding, usual));

    /* Large units loosen the target. A far start does not. */
    const double scale = fmin(first_error, origin_error);
    return scale <= LARGE ? usual : fmax(usual * scale / LARGE, fmin(rounding, usual * scale));
}
