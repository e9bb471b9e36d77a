#include "solvers/newton_system.h"
#include "base/pool.h"
#include "linalg/gram.h"

#include <lapacke.h>
#include <string.h>

enum { WIDEST_HESSIAN = 2000, MOST_ENTRIES = 25000000, MOST_ITERATIONS = 500 };

static bool hessian_fits(const newton *n)
{
    return n->system.count <= WIDEST_HESSIAN &&
           n->system.count * n->it->f->rows.count <= MOST_ENTRIES;
}

/* ---- Conjugate gradients ------------------------------------------------------------------- */

/* Diag(H), the preconditioner, and with it the damping. A dense column meets every row, so the mean
 * curvature serves and saves reading it. */
static void set_scales(newton *n)
{
    const model *f = n->it->f;
    linear_system *s = &n->system;
    const bool varies = f->loss.form == LOSS_OF_ROWS;
    const bool exact = varies && !matrix_is_dense(f->matrix);
    double total = 0; /* weight * rows is 1 */
    for (size_t i = 0; varies && i < f->rows.count; i++)
        total += s->curvatures[i];
    for (size_t k = 0; k < s->count; k++) {
        double scale =
            exact ? 0 : f->diagonal[s->free[k]] * (varies ? total / f->curvature_bound : 1);
        const cdlab_column column =
            exact ? cdlab_read_column(s->reader, s->free[k]) : (cdlab_column){0};
        for (size_t e = 0; e < column.count; e++)
            scale += column.values[e] * column.values[e] * s->curvatures[column.rows[e]];
        s->scales[k] = fmax(scale + s->shifts[k], 1e-300);
        s->shifts[k] += n->damping * s->scales[k];
    }
    s->columns += exact ? (int64_t)s->count : 0;
}

/* Nash and Sofer's rule: stop once the last iteration gained a small share of the average. A rule
 * on the residual would be fooled by one steep direction. The share falls as the steps shrink, and
 * is tiny from the start for a quadratic, where a restart only loses ground. */
static bool is_solved(const newton *n, size_t iterations, double last_gain, double gain)
{
    const double share = n->it->f->loss.form != LOSS_OF_ROWS ? 1e-10
                         : n->it->ridge > 0 ? fmin(0.3, sqrt(gain / n->largest_decrement))
                                            : 1e-2;
    const double rest = (double)iterations * last_gain;
    return rest <= share * gain || (rest <= n->enough && rest <= gain / 10);
}

void newton_solve_iteratively(newton *n)
{
    linear_system *s = &n->system;
    set_scales(n);
    for (size_t k = 0; k < s->count; k++)
        s->residual[k] = -n->gradient[k];
    conjugate_gradients_begin(s, -n->it->f->weight, n->it->residual);
    for (size_t k = 0; k < s->count; k++)
        n->gradient[k] = -s->residual[k];

    double gain = 0, last_gain;
    for (size_t iterations = 1; (last_gain = conjugate_gradients_step(s)) > 0; iterations++) {
        const bool slow = iterations > 30 + s->count / 8 && hessian_fits(n);
        gain += last_gain;
        n->factorise |= slow;
        if (slow || iterations == MOST_ITERATIONS || is_solved(n, iterations, last_gain, gain))
            return;
    }
}

/* ---- Cholesky ------------------------------------------------------------------------------ */

/* Down to the diagonal, in any storage. */
static void form_column(linear_system *s, size_t k, double *entries)
{
    const size_t rows = s->reader->matrix->rows;
    double *column = memset(s->a_weighted, 0, rows * sizeof *column);
    cdlab_column_add(s->reader, s->free[k], 1, column);
    for (size_t i = 0; s->curvatures && i < rows; i++)
        column[i] *= s->curvatures[i];
    for (size_t l = 0; l <= k; l++)
        entries[l] =
            s->curvatures ? cdlab_column_dot(s->reader, s->free[l], column) : column[s->free[l]];
}

/* The upper triangle of H, and its diagonal in `scales`. False if memory runs out. */
static bool form_hessian(newton *n, double *hessian)
{
    linear_system *s = &n->system;
    const size_t rows = n->it->f->rows.count, count = s->count;
    const bool is_stored_data = s->curvatures && s->reader->matrix->storage != CDLAB_CALLBACK;
    for (size_t i = 0; s->curvatures && i < rows; i++) /* or products would be subnormal */
        s->curvatures[i] = fmax(s->curvatures[i], 1e-100);
    const column_set set = {s->reader, count, s->free, 1, s->curvatures};
    if (is_stored_data && !gram_extend(&set, 0, hessian, count))
        return false;
    for (size_t k = 0; k < count; k++) {
        if (!is_stored_data)
            form_column(s, k, hessian + k * count);
        for (size_t l = k + 1; s->groups && l-- > 0 && s->groups[l] == s->groups[k];)
            hessian[l + k * count] -= s->couplings[l] * s->couplings[k];
        s->scales[k] = fmax(hessian[k + k * count] + s->shifts[k], 1e-300);
    }
    return true;
}

/* The factor takes the lower triangle, which leaves H for another try with more damping. */
static bool factorise(const linear_system *s, double *hessian, double damping)
{
    const size_t count = s->count;
    for (size_t k = 0; k < count; k++) {
        hessian[k + k * count] = s->scales[k] * (1 + damping);
        for (size_t i = k + 1; i < count; i++)
            hessian[i + k * count] = hessian[k + i * count];
    }
    return LAPACKE_dpotrf_work(LAPACK_COL_MAJOR, 'L', (lapack_int)count, hessian,
                               (lapack_int)count) == 0;
}

/* The trace of the inverse bounds the condition number, where the diagonal is 1. Spends the factor.
 */
static bool is_well_conditioned(const linear_system *s, double *factor)
{
    const lapack_int count = (lapack_int)s->count;
    double trace = 0;
    if (LAPACKE_dtrtri_work(LAPACK_COL_MAJOR, 'L', 'N', count, factor, count) != 0)
        return false;
    for (size_t k = 0; k < s->count; k++)
        for (size_t i = k; i < s->count; i++)
            trace += s->scales[k] * factor[i + k * s->count] * factor[i + k * s->count];
    return trace < 1e11;
}

bool newton_solve_directly(newton *n)
{
    linear_system *s = &n->system;
    if (!hessian_fits(n))
        return false;
    SCOPED cdlab_pool *scratch = cdlab_pool_create();
    double *hessian = cdlab_vector(scratch, s->count * s->count);
    if (!hessian || !form_hessian(n, hessian))
        return false;
    double damping = n->damping;
    while (!factorise(s, hessian, damping))
        if ((damping *= 10) > 1)
            return false;
    for (size_t k = 0; k < s->count; k++) {
        n->gradient[k] +=
            iterate_move_and_partial(n->it, (pending_move){0}, s->free[k], s->free[k]);
        s->direction[k] = -n->gradient[k];
    }
    const lapack_int count = (lapack_int)s->count;
    LAPACKE_dpotrs_work(LAPACK_COL_MAJOR, 'L', count, 1, hessian, count, s->direction, count);
    memset(s->change, 0, n->it->f->rows.count * sizeof *s->change);
    for (size_t k = 0; k < s->count; k++)
        cdlab_column_add(s->reader, s->free[k], s->direction[k], s->change);
    s->columns += 2 * (int64_t)s->count;
    n->hessian_entries += (double)(s->count * s->count);
    n->well_conditioned = damping <= NEWTON_LEAST_DAMPING && is_well_conditioned(s, hessian);
    return true;
}
