#include "methods/proximal/minimise.h"

#include <lapacke.h>
#include <string.h>

enum { MOST_ROUNDS = 1000, MOST_NEWTON_STEPS = 10000 };

/* The model  g'(y - x) + (y - x)'H(y - x) / 2 + ridge |y|^2 + lasso |y|_1  of one block. */
struct block_minimiser {
    iterate *it;
    size_t count;
    const double *hessian;
    double *y, *slope; /* slope = g + H (y - x) */

    size_t *support;
    double *factor, *step;
    double *logistic_hessian, *zeros;
    double largest_entry; /* of the column, if the block has only one */
};

block_minimiser *minimiser_create(cdlab_pool *pool, iterate *it, size_t size)
{
    const cdlab_problem *problem = it->loss.problem;
    const bool logistic = problem->kind == CDLAB_LOGISTIC;
    block_minimiser *m = cdlab_take(pool, 1, sizeof *m);
    if (m)
        *m = (block_minimiser){.it = it,
                               .y = cdlab_vector(pool, size),
                               .slope = cdlab_vector(pool, size),
                               .support = cdlab_take(pool, size, sizeof *m->support),
                               .factor = cdlab_vector(pool, size * size),
                               .step = cdlab_vector(pool, size),
                               .logistic_hessian = cdlab_vector(pool, logistic ? size * size : 0),
                               .zeros = cdlab_vector(pool, problem->matrix->rows)};
    return m;
}

static void set_entry(block_minimiser *m, size_t k, double value)
{
    const double delta = value - m->y[k];
    m->y[k] = value;
    for (size_t l = 0; l < m->count; l++)
        m->slope[l] += delta * m->hessian[l + k * m->count];
}

/* Minimises over each coordinate in turn. Returns whether that changed the face: the signs of y,
 * which matter only under a lasso term. */
static bool sweep(block_minimiser *m)
{
    bool changed = false;
    for (size_t k = 0; k < m->count; k++) {
        const double y = m->y[k],
                     next = proximal_point(y, m->slope[k], m->hessian[k + k * m->count],
                                           m->it->ridge, m->it->lasso);
        changed |= (y > 0) != (next > 0) || (y < 0) != (next < 0);
        set_entry(m, k, next);
    }
    return changed && m->it->lasso > 0;
}

/* Newton's step on the face; returns the size of its support, or 0 if there is no step. The trace
 * of damping lets columns be dependent. */
static size_t aim_on_face(block_minimiser *m)
{
    const double ridge = m->it->ridge, lasso = m->it->lasso;
    size_t size = 0;
    for (size_t k = 0; k < m->count; k++)
        if (lasso > 0 ? m->y[k] != 0 : m->hessian[k + k * m->count] + ridge > 0)
            m->support[size++] = k;
    for (size_t a = 0; a < size; a++) {
        const size_t k = m->support[a];
        for (size_t b = a; b < size; b++)
            m->factor[b + a * size] = m->hessian[m->support[b] + k * m->count];
        m->factor[a + a * size] = m->factor[a + a * size] * (1 + 1e-12) + 2 * ridge;
        m->step[a] = -(m->slope[k] + 2 * ridge * m->y[k] + copysign(lasso, m->y[k]));
    }
    const lapack_int n = (lapack_int)size;
    return n > 0 && LAPACKE_dposv_work(LAPACK_COL_MAJOR, 'L', n, 1, m->factor, n, m->step, n) == 0
               ? size
               : 0;
}

/* Goes to the face's minimiser or, returning false, as far as the first coordinate to reach 0. */
static bool cross_face(block_minimiser *m)
{
    const size_t size = aim_on_face(m);
    size_t blocking = size;
    double t = 1;
    for (size_t a = 0; m->it->lasso > 0 && a < size; a++) {
        const double y = m->y[m->support[a]];
        if (y * (y + t * m->step[a]) < 0) {
            t = -y / m->step[a];
            blocking = a;
        }
    }
    for (size_t a = 0; a < size; a++)
        set_entry(m, m->support[a], a == blocking ? 0 : m->y[m->support[a]] + t * m->step[a]);
    return blocking == size;
}

/* An active-set method: y is optimal once it minimises its face and a sweep leaves that face. */
static void solve_model(block_minimiser *m, coordinate_block block, const double *hessian)
{
    m->count = block.count;
    m->hessian = hessian;
    memcpy(m->y, m->it->x + block.first, block.count * sizeof *m->y);
    for (size_t k = 0; k < block.count; k++)
        m->slope[k] = loss_partial(&m->it->loss, block.first + k);
    sweep(m);
    for (int round = 0; block.count > 1 && round < MOST_ROUNDS; round++)
        if (cross_face(m) && !sweep(m))
            return;
}

/* x += t (y - x) */
static void approach(block_minimiser *m, coordinate_block block, double t)
{
    for (size_t k = 0, j = block.first; k < block.count; k++, j++) {
        const double x = m->it->x[j];
        m->it->x[j] = t == 1 ? m->y[k] : x + t * (m->y[k] - x);
        loss_move(&m->it->loss, j, m->it->x[j] - x);
    }
}

void minimise_quadratic(block_minimiser *m, coordinate_block block, const double *hessian)
{
    solve_model(m, block, hessian);
    approach(m, block, 1);
}

/* Rows that are wrong by huge margins have no curvature, hence the floor. */
static void set_logistic_hessian(block_minimiser *m, coordinate_block block)
{
    kept_loss *loss = &m->it->loss;
    if (block.count == 1) {
        const cdlab_column column = cdlab_read_column(loss->reader, block.first);
        m->logistic_hessian[0] =
            loss->problem->weight *
            loss->kernels->logistic_curvature(&column, loss->residual, &m->largest_entry);
    } else {
        curvature_hessian(loss, block, m->zeros, m->logistic_hessian);
    }
    for (size_t k = 0; k < block.count; k++)
        m->logistic_hessian[k + k * block.count] +=
            1e-14 * loss->problem->diagonal[block.first + k];
}

/* The most that going to y would change a margin. */
static double margin_reach(block_minimiser *m, coordinate_block block)
{
    cdlab_reader *reader = m->it->loss.reader;
    if (block.count == 1)
        return m->largest_entry * fabs(m->y[0] - m->it->x[block.first]);
    for (size_t k = 0; k < block.count; k++)
        cdlab_column_add(reader, block.first + k, m->y[k] - m->it->x[block.first + k], m->zeros);
    double reach = 0;
    for (size_t k = 0; k < block.count; k++) {
        const cdlab_column column = cdlab_read_column(reader, block.first + k);
        for (size_t e = 0; e < column.count; e++) {
            double *change = m->zeros + column_row(&column, e);
            reach = fabs(*change) > reach ? fabs(*change) : reach;
            *change = 0;
        }
    }
    return reach;
}

/* The logistic loss has |l'''| <= l'', so a Newton step that would change the margins by up to M
 * is sure to descend if cut to log(1 + M) / M of its length, and no line search is needed. It ends
 * when the next step would be rounding, or would gain nothing because the infimum is not attained.
 */
void minimise_logistic(block_minimiser *m, coordinate_block block)
{
    const double *hessian = m->logistic_hessian;
    for (int step = 0; step < MOST_NEWTON_STEPS; step++) {
        set_logistic_hessian(m, block);
        solve_model(m, block, hessian);
        double gain = 0;
        for (size_t k = 0; k < block.count; k++) {
            const double delta = m->y[k] - m->it->x[block.first + k];
            gain += (hessian[k + k * block.count] + 2 * m->it->ridge) * delta * delta;
        }
        const double reach = margin_reach(m, block);
        approach(m, block, reach > 0 ? log1p(reach) / reach : 1);
        if (!(reach > 1e-7 && gain > 1e-18))
            return;
    }
}
