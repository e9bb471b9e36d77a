#include "solvers/block_model.h"
#include "model/curvature.h"

#include <string.h>

enum { MOST_ROUNDS = 10000, MOST_HALVINGS = 30 };

#define ROUNDING 1e-13 /* of a sum, as a share of its terms' sizes */

block_model block_model_create(cdlab_pool *pool, const iterate *it, size_t widest)
{
    block_model m = {.x = cdlab_vector(pool, widest),
                     .y = cdlab_vector(pool, widest),
                     .slope = cdlab_vector(pool, widest),
                     .it = it,
                     .steps = cdlab_vector(pool, widest),
                     .trial = cdlab_vector(pool, widest)};
    active_set_begin(&m.active, pool, widest);
    m.active.factor.entries = cdlab_vector(pool, widest * widest);
    return m;
}

static double entry(const block_model *m, size_t l, size_t k)
{
    return m->hessian[l + k * m->b.count] +
           (l == k ? iterate_shift(m->it, block_member(m->b, k)) : 0);
}

/* Returns whether y_k has moved by more than the rounding of its slope would make it. In mixed
 * units, that rounding comes from the other coordinates. */
static bool set_coordinate(block_model *m, size_t k, double value)
{
    const double delta = value - m->y[k];
    double terms = fabs(m->slope[k]);
    m->y[k] = value;
    for (size_t l = 0; delta != 0 && l < m->b.count; l++) {
        m->slope[l] += delta * entry(m, l, k);
        terms += fabs(entry(m, l, k) * m->y[l]);
    }
    return entry(m, k, k) * fabs(delta) > ROUNDING * terms;
}

/* A proximal gradient step on members first to first + count - 1, whose curvature the trace bounds.
 * Returns whether y has moved. */
static bool step_members(block_model *m, size_t first, size_t count)
{
    double trace = 0;
    for (size_t k = first; k < first + count; k++)
        trace += entry(m, k, k);
    for (size_t k = first; k < first + count; k++) {
        m->steps[k] = step_for(trace);
        m->trial[k] = m->y[k] - step_for(trace) * m->slope[k];
    }
    penalty_prox_block(m->it->f, (block){m->b.first + first, count}, m->steps + first,
                       m->trial + first);
    bool moved = false;
    for (size_t k = first; k < first + count; k++)
        moved |= set_coordinate(m, k, m->trial[k]);
    return moved;
}

/* Over each coordinate in turn, or over a group at once. Returns whether y has moved. */
static bool sweep(block_model *m)
{
    const size_t width = m->it->f->grouped ? m->b.count : 1;
    bool moved = false;
    for (size_t first = 0; first < m->b.count; first += width)
        moved |= step_members(m, first, width);
    return moved;
}

/* Whether `trial` is no worse than y, to rounding. */
static bool trial_descends(const block_model *m)
{
    const double before = penalty_value_block(m->it->f, m->b, m->y);
    double change = penalty_value_block(m->it->f, m->b, m->trial) - before;
    for (size_t k = 0; k < m->b.count; k++) {
        double mean_slope = m->slope[k];
        for (size_t l = 0; l < m->b.count; l++)
            mean_slope += entry(m, l, k) * (m->trial[l] - m->y[l]) / 2;
        change += mean_slope * (m->trial[k] - m->y[k]);
    }
    return change <= ROUNDING / 10 * fabs(before);
}

/* Where the penalty is curved, Newton's step may have to be cut. */
static void cross_face(block_model *m)
{
    active_set *a = &m->active;
    bool curved = false;
    penalty_faces_block(m->it->f, m->b, m->y, a->faces);
    for (size_t k = 0; k < m->b.count; k++) {
        cdlab_face *face = a->faces + k;
        curved |= face->curvature > 0;
        face->slope = m->slope[k] + face->slope;
        face->curvature = iterate_shift(m->it, block_member(m->b, k)) + face->curvature;
    }
    memcpy(m->trial, m->y, m->b.count * sizeof *m->trial);
    active_set_forget(a);
    active_set_descend(a, m->trial);
    for (int halvings = 0; halvings < MOST_HALVINGS; halvings++) {
        if (!curved || trial_descends(m)) {
            for (size_t k = 0; k < m->b.count; k++)
                set_coordinate(m, k, m->trial[k]);
            return;
        }
        for (size_t k = 0; k < m->b.count; k++)
            m->trial[k] = (m->y[k] + m->trial[k]) / 2;
    }
}

void block_model_minimise(block_model *m, block b, const double *gradient, const double *hessian)
{
    m->b = b;
    m->hessian = m->active.hessian = hessian;
    m->active.count = m->active.factor.stride = b.count;
    for (size_t k = 0; k < b.count; k++) {
        m->x[k] = m->y[k] = m->it->x[block_member(b, k)];
        m->slope[k] = gradient[k];
    }
    sweep(m);
    for (int round = 0; b.count > 1 && round < MOST_ROUNDS; round++) {
        if (penalty_has_faces(m->it->f))
            cross_face(m);
        if (!sweep(m))
            return;
    }
}
