/* Ax is extrapolated along with x, so that trying a point reads no data. */
#include "methods/anderson.h"
#include "base/pool.h"

#include <lapacke.h>
#include <string.h>

/* Large weights amplify the rounding in Ax. Once they add up to this, it is made afresh. */
#define MOST_AMPLIFICATION 1e4

struct anderson {
    iterate *it;
    size_t depth, passes;
    size_t length;   /* of x and Ax together */
    double *history; /* depth + 1 such pairs: the differences so far, and then the last point */
    double *gram, *weights;
    lapack_int *pivots;
    double amplification;
};

static double *pair_at(const anderson *a, size_t index)
{
    return a->history + index * a->length;
}

static void save(const iterate *it, double *pair)
{
    memcpy(pair, it->x, it->f->coordinates * sizeof *pair);
    memcpy(pair + it->f->coordinates, it->ax, it->f->rows.count * sizeof *pair);
}

static void restore(iterate *it, const double *pair)
{
    memcpy(it->x, pair, it->f->coordinates * sizeof *pair);
    memcpy(it->ax, pair + it->f->coordinates, it->f->rows.count * sizeof *pair);
    iterate_refresh(it);
}

anderson *anderson_create(const cdlab_setup *setup, iterate *it)
{
    const size_t depth = cdlab_get_count(setup->settings, "anderson");
    const size_t length = it->f->coordinates + it->f->rows.count;
    if (depth == 0)
        return NULL;
    const anderson fresh = {.it = it,
                            .depth = depth,
                            .length = length,
                            .history = cdlab_vector(setup->pool, (depth + 1) * length),
                            .gram = cdlab_vector(setup->pool, depth * depth),
                            .weights = cdlab_vector(setup->pool, depth),
                            .pivots = cdlab_take(setup->pool, depth, sizeof(lapack_int))};
    anderson *a = pool_keep(setup->pool, &fresh, sizeof fresh);
    if (a)
        save(it, a->history);
    return a;
}

/* Solves U'Uc = 1, and leaves the running sums of c, scaled to end at 1. Returns the sum of their
 * sizes, which is not finite if the system is singular. */
static double find_weights(anderson *a)
{
    const size_t depth = a->depth, n = a->it->f->coordinates;
    for (size_t k = 0; k < depth; k++) {
        a->weights[k] = 1;
        for (size_t l = 0; l <= k; l++)
            a->gram[k + l * depth] = a->gram[l + k * depth] =
                vector_dot(a->it->reader->kernels, n, pair_at(a, k), pair_at(a, l));
    }
    const lapack_int size = (lapack_int)depth;
    if (depth > n || LAPACKE_dgesv_work(LAPACK_COL_MAJOR, size, 1, a->gram, size, a->pivots,
                                        a->weights, size) != 0)
        return NAN;
    double sizes = 0;
    for (size_t k = 1; k < depth; k++)
        a->weights[k] += a->weights[k - 1];
    for (size_t k = 0; k < depth; k++) {
        a->weights[k] /= a->weights[depth - 1];
        sizes += fabs(a->weights[k]);
    }
    return sizes;
}

/* The sum of c_i w_i is formed as w_K less multiples of the differences, so that a coordinate that
 * has rested at 0 or at a bound stays exactly there. */
static bool try_extrapolation(anderson *a, cdlab_cost *cost)
{
    iterate *it = a->it;
    const double amplification = a->amplification + find_weights(a);
    if (!isfinite(amplification))
        return false;
    const double before = iterate_perturbed_objective(it);
    double *trial = pair_at(a, 0), *last = pair_at(a, a->depth);
    save(it, trial);
    for (size_t k = 1; k < a->depth; k++)
        vector_add(it->reader->kernels, a->length, -a->weights[k - 1], pair_at(a, k), trial);
    restore(it, trial);
    const bool afresh = amplification > MOST_AMPLIFICATION;
    if (afresh) {
        iterate_reset(it);
        cost->columns += (int64_t)vector_nonzeros(it->f->coordinates, it->x);
    }
    if (!(iterate_perturbed_objective(it) < before)) {
        restore(it, last);
        return false;
    }
    a->amplification = afresh ? 0 : amplification;
    return true;
}

bool anderson_end_pass(anderson *a, cdlab_cost *cost)
{
    double *previous = pair_at(a, a->passes), *now = previous + a->length;
    save(a->it, now);
    for (size_t k = 0; k < a->length; k++)
        previous[k] = now[k] - previous[k];
    if (++a->passes < a->depth)
        return false;
    const bool moved = try_extrapolation(a, cost);
    save(a->it, a->history);
    a->passes = 0;
    return moved;
}
