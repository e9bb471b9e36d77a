#include "solvers/proximal_newton/active_set.h"

#include <string.h>

/* With dependent columns the damped step is a long one along the null space, which lowers the
 * penalty until a member leaves. */
#define LEAST_DAMPING 1e-12

void active_set_begin(active_set *a, cdlab_pool *pool, size_t coordinates)
{
    const size_t most = coordinates < HESSIAN_WIDEST ? coordinates : HESSIAN_WIDEST;
    *a = (active_set){.damping = LEAST_DAMPING,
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

/* A member on which the penalty is curved is left to the sweeps. */
static bool is_free(const active_set *a, const model *m, size_t k)
{
    return a->faces[k].low < a->faces[k].high && a->faces[k].curvature == 0 && m->h.diagonal[k] > 0;
}

/* Of a solve with the factor, or of an update by one row. */
static double row_cost(size_t rows)
{
    return 2 * (double)rows * (double)(rows + 100);
}

static double factor_cost(size_t rows)
{
    return row_cost(rows) * (2 + BLAS_COST * (double)rows / 8);
}

double active_set_inspect(active_set *a, const model *m)
{
    size_t free = 0, changed = 0;
    for (size_t k = 0; k < m->h.set.count; k++) {
        penalty_faces_block(m->it->f, (block){m->h.set.columns[k], 1}, m->z + k, a->faces + k);
        free += is_free(a, m, k);
        changed += is_free(a, m, k) != a->in_factor[k];
    }
    /* Beyond the rank of the data, each free member must leave by a step of its own. */
    const double surplus =
        m->it->ridge > 0 ? 0 : fmax((double)free - (double)m->it->f->rows.count, 0);
    return fmin(factor_cost(free), row_cost(free) * (double)changed) +
           row_cost(free) * (2 + surplus);
}

static void remove_row(active_set *a, model *m, size_t row)
{
    a->in_factor[a->free[row]] = false;
    updated_cholesky_remove(&a->factor, row);
    const size_t later = a->factor.count - row;
    memmove(a->free + row, a->free + row + 1, later * sizeof *a->free);
    memmove(a->descent + row, a->descent + row + 1, later * sizeof *a->descent);
    m->cost += row_cost(later);
}

static void remove_fixed(active_set *a, model *m)
{
    double cost = 0;
    for (size_t row = 0; row < a->factor.count; row++)
        cost += is_free(a, m, a->free[row]) ? 0 : row_cost(a->factor.count - row);
    if (cost > factor_cost(a->factor.count))
        active_set_forget(a);
    for (size_t row = a->factor.count; row-- > 0;)
        if (!is_free(a, m, a->free[row]))
            remove_row(a, m, row);
}

static bool append_freed(active_set *a, model *m)
{
    updated_cholesky *l = &a->factor;
    const size_t old = l->count;
    size_t count = old;
    for (size_t k = 0; k < m->h.set.count; k++)
        if (is_free(a, m, k) && !a->in_factor[k])
            a->free[count++] = k;
    for (size_t column = 0; column < count; column++) {
        const double *products = m->h.gram + a->free[column] * m->h.stride;
        double *entries = l->entries + column * l->stride;
        for (size_t row = column > old ? column : old; row < count; row++)
            entries[row] = products[a->free[row]];
        if (column >= old)
            entries[column] += a->damping * entries[column] +
                               iterate_shift(m->it, m->h.set.columns[a->free[column]]);
    }
    m->cost += factor_cost(count) - factor_cost(old);
    if (!updated_cholesky_append(l, count - old))
        return false;
    for (size_t row = old; row < count; row++)
        a->in_factor[a->free[row]] = true;
    return true;
}

/* Returns whether the step was whole. After a share of it, the rest of the descent remains. */
static bool take_step(active_set *a, model *m)
{
    const size_t count = a->factor.count;
    memcpy(a->step, a->descent, count * sizeof *a->step);
    updated_cholesky_solve(&a->factor, a->step);
    m->cost += row_cost(count);
    double share = 1, edge = 0;
    size_t blocking = count;
    for (size_t row = 0; row < count; row++) {
        const size_t k = a->free[row];
        const double ahead = a->step[row] > 0 ? a->faces[k].high : a->faces[k].low;
        if (share * fabs(a->step[row]) > fabs(ahead - m->z[k])) {
            share = (ahead - m->z[k]) / a->step[row];
            edge = ahead;
            blocking = row;
        }
    }
    for (size_t row = 0; row < count; row++) {
        const cdlab_face *face = a->faces + a->free[row];
        const double y = m->z[a->free[row]] + share * a->step[row];
        m->z[a->free[row]] = y < face->low ? face->low : y > face->high ? face->high : y;
        a->descent[row] *= 1 - share;
    }
    if (blocking == count)
        return true;
    m->z[a->free[blocking]] = edge;
    remove_row(a, m, blocking);
    return false;
}

void active_set_descend(active_set *a, model *m, double slack)
{
    a->factor.entries = m->h.factor_room;
    a->factor.stride = m->h.stride;
    remove_fixed(a, m);
    if (!append_freed(a, m)) {
        a->damping = fmin(10 * a->damping, 1);
        active_set_forget(a);
        return;
    }
    for (size_t row = 0; row < a->factor.count; row++) {
        const size_t k = a->free[row];
        a->descent[row] = -(model_partial(m, k, m->image[k]) + m->excess * a->faces[k].slope);
    }
    const size_t count = m->h.set.count;
    const double before = m->value;
    model_extrapolate(m, 0);
    while (!take_step(a, m))
        continue;
    for (size_t k = 0; k < count; k++)
        hessian_move(&m->h, (pending_move){k, m->z[k] - m->previous[k]}, m->image);
    model_evaluate(m);
    m->streak = 0;
    if (m->value <= before + slack)
        return;
    memcpy(m->z, m->previous, count * sizeof *m->z);
    memcpy(m->image, m->previous_image, count * sizeof *m->image);
    m->value = before;
}
