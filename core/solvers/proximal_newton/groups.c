#include "solvers/proximal_newton/groups.h"
#include "model/curvature.h"

#include <lapacke.h>
#include <string.h>

enum { WIDEST_ROTATED = 256, MOST_ITERATIONS = 100, WORK_A_COLUMN = 3 };

#define NEARLY_DIAGONAL 1.5 /* a bound this near a block's own diagonal is nearly as good */
#define SETTLED 1e-8        /* a Newton step of this relative size leaves an error of its square */

void groups_begin(group_steps *g, cdlab_pool *pool, const hessian *h)
{
    const model *f = h->it->f;
    const size_t widest = f->pieces.widest, rows = f->rows.count;
    size_t entries = f->coordinates;
    for (size_t index = 0; index < f->pieces.count; index++) {
        const size_t width = partition_block(&f->pieces, index).count;
        entries += width <= WIDEST_ROTATED ? width * width : 0;
    }
    double *numbers = cdlab_vector(pool, entries);
    *g = (group_steps){h,
                       cdlab_take(pool, f->pieces.count, sizeof *g->metrics),
                       cdlab_take(pool, f->coordinates, sizeof(group_metric *)),
                       .step = cdlab_vector(pool, widest),
                       .zeros =
                           cdlab_vector(pool, rows < HESSIAN_WIDEST ? HESSIAN_WIDEST : rows + 1),
                       .rotated_z = cdlab_vector(pool, widest),
                       .rotated_step = cdlab_vector(pool, widest),
                       .work = cdlab_vector(pool, WORK_A_COLUMN * widest)};
    for (size_t index = 0; numbers && g->metrics && g->of && index < f->pieces.count; index++) {
        const block b = partition_block(&f->pieces, index);
        g->metrics[index] = (group_metric){b.count, false, false, numbers, numbers + b.count};
        numbers += b.count + (b.count <= WIDEST_ROTATED ? b.count * b.count : 0);
        for (size_t k = 0; k < b.count; k++)
            g->of[block_member(b, k)] = g->metrics + index;
    }
}

/* A wide group's constant holds at every point. */
void groups_forget(group_steps *g)
{
    for (size_t index = 0; g->h && index < g->h->it->f->pieces.count; index++)
        g->metrics[index].known &= g->metrics[index].width > WIDEST_ROTATED;
}

/* ---- The metric ---------------------------------------------------------------------------- */

/* Gershgorin's diagonal bound on the block, in the units of its columns. False if it is loose. */
static bool find_diagonal_bound(group_metric *m, double *scales)
{
    const size_t width = m->width;
    const double *entries = m->basis;
    for (size_t k = 0; k < width; k++)
        scales[k] = entries[k + k * width] > 0 ? 1 / sqrt(entries[k + k * width]) : 0;
    for (size_t k = 0; k < width; k++) {
        double sum = 0;
        for (size_t l = 0; l < width; l++)
            sum += fabs(entries[l + k * width]) * scales[l] * scales[k];
        if (sum > NEARLY_DIAGONAL)
            return false;
        m->curvatures[k] = sum * entries[k + k * width];
    }
    return true;
}

/* Each eigenvalue is raised by its possible error, so that no step is too long. */
static bool find_eigenbasis(group_steps *g, group_metric *m)
{
    const lapack_int width = (lapack_int)m->width;
    if (LAPACKE_dsyev_work(LAPACK_COL_MAJOR, 'V', 'L', width, m->basis, width, m->curvatures,
                           g->work, WORK_A_COLUMN * width) != 0)
        return false;
    const double rounding = (double)width * DBL_EPSILON * m->curvatures[width - 1];
    for (size_t k = 0; k < m->width; k++)
        m->curvatures[k] = fmax(m->curvatures[k], 0) + rounding;
    return true;
}

static void find_metric(group_steps *g, group_metric *m, size_t first)
{
    const hessian *h = g->h;
    const block b = {h->set.columns[first], m->width, h->set.columns + first};
    m->known = true;
    m->rotated = false;
    if (m->width <= WIDEST_ROTATED) {
        hessian_block(h, first, m->width, g->zeros, m->basis);
        if (find_diagonal_bound(m, g->work))
            return;
        m->rotated = find_eigenbasis(g, m);
    }
    const double constant = m->rotated ? 0 : curvature_of_block(h->it->f, b);
    for (size_t k = 0; !m->rotated && k < m->width; k++)
        m->curvatures[k] = constant;
}

/* ---- The step ------------------------------------------------------------------------------ */

static double norm_of(size_t count, const double *v)
{
    double squares = 0;
    for (size_t k = 0; k < count; k++)
        squares += v[k] * v[k];
    return sqrt(squares);
}

/* The length t of the y that minimises y'Dy / 2 - c'y + weight |y|, for |c| > weight. It solves
 * 1 / |c / (t D + weight)| = 1, whose left side is concave and nearly linear. */
static double find_length(size_t width, const double *d, const double *c, double weight, double t)
{
    for (int iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
        double squares = 0, slope = 0;
        for (size_t k = 0; k < width; k++) {
            const double inverse = 1 / (t * d[k] + weight), term = c[k] * inverse * c[k] * inverse;
            squares += term;
            slope += term * d[k] * inverse;
        }
        const double change = squares * (sqrt(squares) - 1) / slope;
        if (!isfinite(change))
            break;
        t = fmax(t + change, 0);
        if (fabs(change) <= SETTLED * t)
            break;
    }
    return t;
}

/* The step is found, and not the new point, so that its rounding shrinks with it. */
static double step_exactly(group_steps *g, const group_metric *m, const double *z, double weight)
{
    const size_t width = m->width;
    double *u = g->rotated_z, *v = g->rotated_step, *d = g->work, *c = d + width, gain = 0;
    for (size_t k = 0; k < width; k++) {
        const double *axis = m->basis + k * width;
        u[k] = m->rotated ? vector_dot(g->h->set.reader->kernels, width, axis, z) : z[k];
        v[k] =
            m->rotated ? vector_dot(g->h->set.reader->kernels, width, axis, g->step) : g->step[k];
        d[k] = m->curvatures[k] + 2 * g->h->it->ridge;
        c[k] = d[k] * u[k] - v[k];
    }
    const double t =
        norm_of(width, c) > weight ? find_length(width, d, c, weight, norm_of(width, z)) : 0;
    for (size_t k = 0; k < width; k++) {
        v[k] = -(t * v[k] + weight * u[k]) / (t * d[k] + weight);
        gain += (d[k] + (t > 0 ? weight / t / 2 : 0)) * v[k] * v[k] / 2;
        g->step[k] = t == 0 ? -z[k] : m->rotated ? 0 : v[k];
    }
    for (size_t k = 0; m->rotated && t > 0 && k < width; k++)
        vector_add(g->h->set.reader->kernels, width, v[k], m->basis + k * width, g->step);
    return gain;
}

static double step_proximally(group_steps *g, const group_metric *m, block b, const double *z,
                              double multiplier)
{
    double largest = 0, squares = 0, *y = g->rotated_z;
    for (size_t k = 0; k < m->width; k++)
        largest = fmax(largest, m->curvatures[k] + 2 * g->h->it->ridge);
    for (size_t k = 0; k < m->width; k++) {
        y[k] = z[k] - step_for(largest) * g->step[k];
        g->work[k] = multiplier * step_for(largest);
    }
    penalty_prox_block(g->h->it->f, b, g->work, y);
    for (size_t k = 0; k < m->width; k++) {
        g->step[k] = y[k] - z[k];
        squares += g->step[k] * g->step[k];
    }
    return largest * squares / 2;
}

double groups_find_step(group_steps *g, size_t first, const double *z, double multiplier)
{
    const size_t j = g->h->set.columns[first];
    group_metric *m = g->of[j];
    const double weight = multiplier * g->weight;
    const bool stays_at_zero =
        weight > 0 && norm_of(m->width, z) == 0 && norm_of(m->width, g->step) <= weight;
    if (stays_at_zero) {
        memset(g->step, 0, m->width * sizeof *g->step);
        return 0;
    }
    if (!m->known)
        find_metric(g, m, first);
    return weight > 0 ? step_exactly(g, m, z, weight)
                      : step_proximally(g, m, (block){j, m->width}, z, multiplier);
}
