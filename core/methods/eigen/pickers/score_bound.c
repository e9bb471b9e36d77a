#include "methods/eigen/pickers/score_bound.h"
#include "methods/eigen/line_search.h"

#include <float.h>

bool score_bound_create(cdlab_pool *pool, eigen_iterate *it, eigen_score score, score_bound *bound)
{
    *bound = (score_bound){.it = it, .score = score};
    if (score != SCORE_GAIN && score != SCORE_LIPSCHITZ)
        return true;
    bound->weights = cdlab_take(pool, it->n, sizeof *bound->weights);
    bound->unbounded = cdlab_take(pool, it->n, sizeof *bound->unbounded);
    return bound->weights && bound->unbounded;
}

void score_bound_renew(score_bound *bound)
{
    if (!bound->weights)
        return;
    /* Leaving unbounded the gaps that another such fall of nu would close keeps renewals rare. */
    const eigen_iterate *it = bound->it;
    const double margin = 4 * fmax(bound->nu - it->nu, 0) + 1e-12 * it->nu;
    double least = INFINITY;
    bound->unbounded_count = bound->searches = 0;
    for (size_t j = 0; j < it->n; j++) {
        const double gap = it->nu - it->diagonal[j];
        if (gap > margin)
            least = gap < least ? gap : least;
        else
            bound->unbounded[bound->unbounded_count++] = (int32_t)j;
    }
    for (size_t j = 0; j < it->n; j++) {
        const double gap = it->nu - it->diagonal[j];
        bound->weights[j] = gap > margin ? sqrtf((float)(least / gap) + FLT_MIN) : 0;
    }
    bound->nu = it->nu;
    bound->least_gap = isfinite(least) ? least : DBL_MAX;
}

bool score_bound_is_stale(const score_bound *bound)
{
    return bound->score == SCORE_GAIN &&
           (bound->nu - bound->it->nu > bound->least_gap / 2 || bound->searches > bound->it->n / 2);
}

/* The digits over 1 cover the rounding of the weights and of the trees' own arithmetic. */
double score_bound_factor(const score_bound *bound)
{
    if (!bound->weights)
        return 1 + 1e-14;
    const double fall = bound->nu > bound->it->nu ? bound->nu - bound->it->nu : 0;
    return (1 + 1e-6) * sqrt((bound->score == SCORE_GAIN ? 2 : 1) / (bound->least_gap - fall));
}

double score_bound_weighted(score_bound *bound, size_t j)
{
    const eigen_iterate *it = bound->it;
    if (bound->score == SCORE_LIPSCHITZ)
        return fabs(it->nu * it->x[j] - it->z[j]) / sqrt(it->nu - it->diagonal[j]);
    bound->searches++;
    const double gain = coordinate_gain(it, j, coordinate_step(it, j));
    return gain > 0 ? gain : 0;
}
