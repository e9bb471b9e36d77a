/* One shape that bounds all the scores, so that one tree serves them:
 *
 *     size_j <= factor weight_j |slope x_j - z_j|
 *
 * The size of a gradient or a residual is the score itself, and the bound is an equality. The size
 * of a gain is its square root, and where nu > A_jj a gain is at most 2 d_j^2 / (nu - A_jj). The
 * weights fix those gaps at a recent nu, and the factor allows for its fall since. A coordinate
 * with no gap is unbounded: it has the weight 0, and every pick must score it. */
#ifndef CDLAB_METHODS_EIGEN_PICKERS_SCORE_BOUND_H
#define CDLAB_METHODS_EIGEN_PICKERS_SCORE_BOUND_H

#include "methods/eigen/pickers/picker.h"

typedef struct {
    eigen_iterate *it;
    eigen_score score;

    /* For gains and Lipschitz scores, which have the same weights. */
    float *weights;
    int32_t *unbounded;
    size_t unbounded_count;
    double nu, least_gap; /* when the weights were set */
    size_t searches;      /* line searches since then */
} score_bound;

/* False if memory runs out. The bound holds once it has been renewed. */
bool score_bound_create(cdlab_pool *pool, eigen_iterate *it, eigen_score score, score_bound *bound);
void score_bound_renew(score_bound *bound);
/* It is about to fail, or its slack has cost as much as renewing it would. */
bool score_bound_is_stale(const score_bound *bound);
double score_bound_factor(const score_bound *bound);
double score_bound_weighted(score_bound *bound, size_t j);

static inline double score_bound_slope(const score_bound *bound)
{
    return bound->score == SCORE_RESIDUAL ? bound->it->xz / bound->it->nu : bound->it->nu;
}

static inline double score_bound_weight(const score_bound *bound, size_t j)
{
    return bound->weights ? bound->weights[j] : 1;
}

/* The exact score. */
static inline double score_at(score_bound *bound, double slope, size_t j)
{
    return bound->weights ? score_bound_weighted(bound, j)
                          : fabs(slope * bound->it->x[j] - bound->it->z[j]);
}

static inline double score_size(const score_bound *bound, double score)
{
    return bound->score == SCORE_GAIN ? sqrt(score) : score;
}

/* Asked for all the rows of a column before any is used, the cache misses overlap. */
static inline __attribute__((always_inline)) void score_bound_prefetch(const score_bound *bound,
                                                                       size_t j)
{
    __builtin_prefetch(bound->it->z + j, 1);
    __builtin_prefetch(bound->it->x + j);
    if (bound->weights)
        __builtin_prefetch(bound->weights + j);
}

#endif
