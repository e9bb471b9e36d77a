#include "methods/coordinate/block_model.h"
#include "model/curvature.h"

#include <lapacke.h>

enum { MOST_ROUNDS = 10000, MOST_HALVINGS = 30 };

block_model block_model_create(cdlab_pool *pool, const iterate *it, size_t widest)
{
    return (block_model){.x = cdlab_vector(pool, widest),
                         .y = cdlab_vector(pool, widest),
                         .slope = cdlab_vector(pool, widest),
                         .it = it,
                         .faces = cdlab_take(pool, widest, sizeof(cdlab_face)),
                         .free = cdlab_take(pool, widest, sizeof(size_t)),
                         .factor = cdlab_vector(pool, widest * widest),
                         .step = cdlab_vector(pool, widest),
                         .trial = cdlab_vector(pool, widest)};
}

static double entry(const block_model *m, size_t l, size_t k)
{
    return m->hessian[l + k * m->b.count] +
           (l == k ? iterate_shift(m->it, block_member(m->b, k)) : 0);
}

/* Returns whether y_k has moved by more than rounding. */
static bool set_coordinate(block_model *m, size_t k, double value)
{
    const double delta = value - m->y[k], curvature = entry(m, k, k);
    const bool moved =
        curvature * fabs(delta) > 1e-13 * (curvature * fabs(value) + fabs(m->slope[k]));
    m->y[k] = value;
    for (size_t l = 0; delta != 0 && l < m->b.count; l++)
        m->slope[l] += delta * entry(m, l, k);
    return moved;
}

static bool set_all(block_model *m, const double *y)
{
    bool moved = false;
    for (size_t k = 0; k < m->b.count; k++)
        moved |= set_coordinate(m, k, y[k]);
    return moved;
}

/* Minimises over each coordinate in turn, or takes a gradient step on a group, whose curvature the
 * trace bounds. Returns whether y has moved. */
static bool sweep(block_model *m)
{
    const objective *f = m->it->f;
    bool moved = false;
    double trace = 0;
    for (size_t k = 0; f->grouped && k < m->b.count; k++)
        trace += entry(m, k, k);
    for (size_t k = 0; k < m->b.count; k++) {
        m->step[k] = step_for(f->grouped ? trace : entry(m, k, k));
        m->trial[k] = m->y[k] - m->step[k] * m->slope[k];
        if (f->grouped)
            continue;
        penalty_prox_block(f, (block){m->b.first + k, 1}, m->step + k, m->trial + k);
        moved |= set_coordinate(m, k, m->trial[k]);
    }
    if (!f->grouped)
        return moved;
    penalty_prox_block(f, m->b, m->step, m->trial);
    return set_all(m, m->trial);
}

/* Newton's step on the face; returns the number of free coordinates, or 0 if there is no step. The
 * trace of damping lets columns be dependent. */
static size_t aim_on_face(block_model *m)
{
    size_t size = 0;
    penalty_faces_block(m->it->f, m->b, m->y, m->faces);
    for (size_t k = 0; k < m->b.count; k++)
        if (m->faces[k].low < m->faces[k].high && entry(m, k, k) + m->faces[k].curvature > 0)
            m->free[size++] = k;
    for (size_t a = 0; a < size; a++) {
        const size_t k = m->free[a];
        for (size_t c = a; c < size; c++)
            m->factor[c + a * size] =
                entry(m, m->free[c], k) - m->faces[m->free[c]].coupling * m->faces[k].coupling;
        m->factor[a + a * size] += m->faces[k].curvature + 1e-12 * entry(m, k, k);
        m->step[a] = -(m->slope[k] + m->faces[k].slope);
    }
    const lapack_int n = (lapack_int)size;
    return n > 0 && LAPACKE_dposv_work(LAPACK_COL_MAJOR, 'L', n, 1, m->factor, n, m->step, n) == 0
               ? size
               : 0;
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
    return change <= 1e-14 * fabs(before);
}

/* Goes to the face's minimiser or, returning false, as far as the first coordinate to reach the
 * face's end. Where the penalty is curved, the step may have to be cut. */
static bool cross_face(block_model *m)
{
    const size_t size = penalty_has_faces(m->it->f) ? aim_on_face(m) : 0;
    size_t blocking = size;
    double t = 1, end = 0;
    bool curved = false;
    for (size_t a = 0; a < size; a++) {
        const cdlab_face *face = m->faces + m->free[a];
        const double y = m->y[m->free[a]], reached = y + t * m->step[a];
        curved |= face->curvature > 0;
        if (reached < face->low || reached > face->high) {
            end = reached < face->low ? face->low : face->high;
            t = (end - y) / m->step[a];
            blocking = a;
        }
    }
    for (int halvings = 0; size > 0 && halvings < MOST_HALVINGS; halvings++) {
        for (size_t k = 0; k < m->b.count; k++)
            m->trial[k] = m->y[k];
        for (size_t a = 0; a < size; a++)
            m->trial[m->free[a]] = a == blocking ? end : m->y[m->free[a]] + t * m->step[a];
        if (!curved || trial_descends(m)) {
            set_all(m, m->trial);
            break;
        }
        t /= 2;
        blocking = size;
    }
    return blocking == size;
}

void block_model_minimise(block_model *m, block b, const double *gradient, const double *hessian)
{
    m->b = b;
    m->hessian = hessian;
    for (size_t k = 0; k < b.count; k++) {
        m->x[k] = m->y[k] = m->it->x[block_member(b, k)];
        m->slope[k] = gradient[k];
    }
    sweep(m);
    for (int round = 0; b.count > 1 && round < MOST_ROUNDS; round++)
        if (cross_face(m) && !sweep(m))
            return;
}
