#include "solvers/active_set.h"
#include "linalg/gram.h"

#include <math.h>
#include <string.h>

/* With dependent columns the damped step is a long one along the null space, which lowers the
 * penalty until a member leaves. */
#define LEAST_DAMPING 1e-12

void active_set_begin(active_set *a, cdlab_pool *pool, size_t most)
{
    *a = (active_set){.damping = LEAST_DAMPING,
                      .blas_cost = blas_cost(isa_chosen()),
                      .free = cdlab_take(pool, most, sizeof *a->free),
                      .descent = cdlab_vector(pool, most),
                      .step = cdlab_vector(pool, most),
                      .faces = cdlab_take(pool, most, sizeof *a->faces),
                      .in_factor = cdlab_take(pool, most, sizeof *a->in_factor)};
}

void active_set_forget(active_set *a)
{
    while (a->factor.count > 0)
        a->in_factor[a->free[--a->factor.count]] = false;
}

static bool is_free(const active_set *a, size_t k)
{
    const cdlab_face *face = a->faces + k;
    return face->low < face->high && a->hessian[k + k * a->factor.stride] + face->curvature > 0;
}

/* Of a solve with the factor, or of an update by one row. */
static double row_cost(size_t rows)
{
    return 2 * (double)rows * (double)(rows + 100);
}

static double factor_cost(const active_set *a, size_t rows)
{
    return row_cost(rows) * (2 + a->blas_cost * (double)rows / 8);
}

double active_set_cost(const active_set *a, size_t rank)
{
    size_t free = 0, changed = 0;
    for (size_t k = 0; k < a->count; k++) {
        free += is_free(a, k);
        changed += is_free(a, k) != a->in_factor[k];
    }
    /* Beyond the rank, each free member must leave by a step of its own. */
    const double surplus = fmax((double)free - (double)rank, 0);
    return fmin(factor_cost(a, free), row_cost(free) * (double)changed) +
           row_cost(free) * (2 + surplus);
}

static void remove_row(active_set *a, size_t row)
{
    a->in_factor[a->free[row]] = false;
    updated_cholesky_remove(&a->factor, row);
    const size_t later = a->factor.count - row;
    memmove(a->free + row, a->free + row + 1, later * sizeof *a->free);
    memmove(a->descent + row, a->descent + row + 1, later * sizeof *a->descent);
    a->cost += row_cost(later);
}

static void remove_fixed(active_set *a)
{
    double cost = 0;
    for (size_t row = 0; row < a->factor.count; row++)
        cost += is_free(a, a->free[row]) ? 0 : row_cost(a->factor.count - row);
    if (cost > factor_cost(a, a->factor.count))
        active_set_forget(a);
    for (size_t row = a->factor.count; row-- > 0;)
        if (!is_free(a, a->free[row]))
            remove_row(a, row);
}

static bool append_freed(active_set *a)
{
    updated_cholesky *l = &a->factor;
    const size_t old = l->count;
    size_t count = old;
    for (size_t k = 0; k < a->count; k++)
        if (is_free(a, k) && !a->in_factor[k])
            a->free[count++] = k;
    for (size_t column = 0; column < count; column++) {
        const size_t k = a->free[column], first = column > old ? column : old;
        const cdlab_face *face = a->faces + k;
        const double *products = a->hessian + k * l->stride;
        double *entries = l->entries + column * l->stride;
        for (size_t row = first; row < count; row++)
            entries[row] = products[a->free[row]];
        for (size_t row = first; face->coupling != 0 && row < count; row++)
            entries[row] -= face->coupling * a->faces[a->free[row]].coupling;
        if (column >= old)
            entries[column] += a->damping * products[k] + face->curvature;
    }
    a->cost += factor_cost(a, count) - factor_cost(a, old);
    if (!updated_cholesky_append(l, count - old))
        return false;
    for (size_t row = old; row < count; row++)
        a->in_factor[a->free[row]] = true;
    return true;
}

/* Returns whether the step was whole. After a share of it, the rest of the descent remains. */
static bool take_step(active_set *a, double *z)
{
    const size_t count = a->factor.count;
    memcpy(a->step, a->descent, count * sizeof *a->step);
    updated_cholesky_solve(&a->factor, a->step);
    a->cost += row_cost(count);
    double share = 1, edge = 0;
    size_t blocking = count;
    for (size_t row = 0; row < count; row++) {
        const size_t k = a->free[row];
        const double ahead = a->step[row] > 0 ? a->faces[k].high : a->faces[k].low;
        if (share * fabs(a->step[row]) > fabs(ahead - z[k])) {
            share = (ahead - z[k]) / a->step[row];
            edge = ahead;
            blocking = row;
        }
    }
    for (size_t row = 0; row < count; row++) {
        const size_t k = a->free[row];
        z[k] = fmin(fmax(z[k] + share * a->step[row], a->faces[k].low), a->faces[k].high);
        a->descent[row] *= 1 - share;
    }
    if (blocking == count)
        return true;
    z[a->free[blocking]] = edge;
    remove_row(a, blocking);
    return false;
}

void active_set_descend(active_set *a, double *z)
{
    a->cost = 0;
    remove_fixed(a);
    if (!append_freed(a)) {
        a->damping = fmin(10 * a->damping, 1);
        active_set_forget(a);
        return;
    }
    for (size_t row = 0; row < a->factor.count; row++)
        a->descent[row] = -a->faces[a->free[row]].slope;
    while (!take_step(a, z))
        continue;
}
