/* The rule of CDFCI: the largest gradient among the rows that the last move touched. The first
 * pick, and one for which those rows offer only rounding, scans every coordinate. */
#include "linalg/kernels/kernels.h"
#include "methods/eigen/pickers/picker.h"

#include <float.h>

#define ROUNDING (16 * DBL_EPSILON) /* of a gradient, as a share of z_j */

typedef struct {
    eigen_iterate *it;
    size_t moved, best; /* n: none yet */
    double largest;
} neighbourhood;

static void *create(cdlab_pool *pool, eigen_iterate *it, const eigen_rule *rule,
                    cdlab_random *random)
{
    (void)rule, (void)random;
    return pool_keep(pool, &(neighbourhood){it, it->n, it->n, 0}, sizeof(neighbourhood));
}

static inline void offer(neighbourhood *near, size_t j)
{
    const double score = fabs(near->it->nu * near->it->x[j] - near->it->z[j]);
    if (score > near->largest || (score == near->largest && score > 0 && j < near->best))
        *near = (neighbourhood){near->it, near->moved, j, score};
}

static size_t pick(void *state, size_t *chosen)
{
    neighbourhood *near = state;
    const eigen_iterate *it = near->it;
    const bool found = near->largest > 0 && near->largest > ROUNDING * fabs(it->z[near->best]);
    for (size_t j = 0; !found && j < it->n; j++)
        offer(near, j);
    chosen[0] = near->best;
    return near->largest > 0;
}

static void move(void *state, size_t count, const size_t *chosen, const double *steps)
{
    (void)count;
    eigen_iterate *it = ((neighbourhood *)state)->it;
    neighbourhood near = {it, chosen[0], it->n, 0};
    const cdlab_column column = cdlab_read_column(it->reader, chosen[0]);
    for (size_t k = 0; column.rows && k < column.count; k++) {
        __builtin_prefetch(it->z + column.rows[k], 1);
        __builtin_prefetch(it->x + column.rows[k]);
    }
    it->x[chosen[0]] += steps[0];
    for (size_t k = 0; k < column.count; k++) {
        const double entry = column_value(&column, k);
        it->z[column_row(&column, k)] += steps[0] * entry;
        if (entry != 0)
            offer(&near, column_row(&column, k));
    }
    *(neighbourhood *)state = near;
}

static void restart(void *state)
{
    const neighbourhood near = *(neighbourhood *)state;
    if (near.moved < near.it->n)
        move(state, 1, &near.moved, &(double){0});
}

const eigen_picker neighbour_picker = {create, pick, move, restart};
