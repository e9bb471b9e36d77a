#include "problems/certificates/columns.h"
#include "base/pool.h"
#include "linalg/factor/qr.h"
#include "model/curvature.h"
#include "model/standardize.h"

/* Of a column's squares, the share that its mean explains. Such a column has next to no zeros. */
#define FAR 0.999
#define TAKEN_FIRST 1e30 /* times a column, this puts it before all others in a pivoted QR */

static double offset_of(const model *f, size_t j)
{
    return f->offsets ? f->offsets[j] : 0;
}

static double length_of(const model *f, size_t j)
{
    return sqrt(f->diagonal[j] / (f->weight * f->curvature_bound));
}

/* The length of the vector by which column j may be off. */
static double rounding_of(const model *f, size_t j)
{
    return DATA_ROUNDING * hypot(length_of(f, j), offset_of(f, j) * sqrt((double)f->rows.count));
}

/* With an intercept the matrix is the model's own, stored copy. Nearly all entries of a far column
 * have one sign, which rules most columns out at once. */
static bool is_far(const model *f, size_t j)
{
    const cdlab_column column = cdlab_read_column(&(cdlab_reader){f->matrix}, j);
    size_t signs[2] = {0};
    double sum = 0;
    for (size_t i = 0; column.count == f->rows.count && i < column.count; i++) {
        sum += column_value(&column, i);
        signs[column_value(&column, i) > 0]++;
        if ((double)signs[signs[1] < signs[0]] > (1 - FAR) * (double)column.count)
            return false;
    }
    return fabs(sum) > sqrt(FAR * (double)f->rows.count) * length_of(f, j);
}

bool columns_centre(model *f, cdlab_pool *pool, bool in_place, cdlab_error *error)
{
    bool any = false;
    for (size_t j = 0; f->intercept && !any && j < f->penalised.count; j++)
        any = is_far(f, j);
    if (!any)
        return true;
    double *offsets = cdlab_vector(pool, f->coordinates);
    const cdlab_matrix *copy = f->matrix;
    if (!in_place || copy->storage == CDLAB_SINGLE)
        copy = matrix_copy(pool, f->matrix, matrix_is_dense(f->matrix), 0, error);
    if (!cdlab_pool_ok(pool, error) || !copy)
        return false;
    for (size_t j = 0; j < f->penalised.count; j++) {
        size_t count;
        double *column = matrix_copied_column(copy, j, &count);
        offsets[j] = offset_of(f, j);
        if (is_far(f, j))
            offsets[j] += standardize_centre(count, column, offsets[j]);
    }
    f->offsets = offsets;
    return model_set_matrix(f, pool, copy) || cdlab_pool_ok(pool, error);
}

void columns_restore(const model *original, const model *centred, double *x)
{
    const size_t last = centred->coordinates - 1;
    for (size_t j = 0; centred->intercept && j < last; j++)
        x[last] = fma(offset_of(original, j) - offset_of(centred, j), x[j], x[last]);
}

double columns_uncertainty(const iterate *it)
{
    const model *f = it->f;
    double reach = 0; /* of the predictions */
    for (size_t j = 0; j < f->coordinates; j++)
        reach += fabs(it->x[j]) * rounding_of(f, j);
    const double slopes =
        sqrt(vector_dot(it->reader->kernels, f->rows.count, it->residual, it->residual));
    return f->weight * reach * (slopes + f->curvature_bound * reach);
}

static void scale_column(const cdlab_matrix *copy, size_t j, double factor)
{
    size_t count;
    double *column = matrix_copied_column(copy, j, &count);
    for (size_t k = 0; k < count; k++)
        column[k] *= factor;
}

typedef enum { HELD_AT_ZERO, HELD_ELSEWHERE, IN_USE, CANDIDATE } column_role;

static column_role role_of(iterate *it, size_t j)
{
    if (it->x[j] != 0)
        return iterate_is_free(it, j) && it->f->diagonal[j] > 0 ? IN_USE : HELD_ELSEWHERE;
    const double step = step_for(it->f->diagonal[j]);
    return iterate_propose(it, j, iterate_partial(it, j), step, 1) != 0 ? CANDIDATE : HELD_AT_ZERO;
}

/* In units of its own rounding and the factorisation's, a dependent column is within 1 of the span
 * of the others. Pivoting then takes the best known columns first. */
static bool keep_independent(model *subset, cdlab_pool *pool, cdlab_pool *scratch, iterate *it,
                             bool settled)
{
    const model *f = it->f;
    column_role *roles = cdlab_take(scratch, f->coordinates, sizeof *roles);
    const cdlab_matrix *scaled =
        matrix_copy(scratch, f->matrix, matrix_is_dense(f->matrix), 0, IGNORE_ERROR);
    if (!scaled)
        return false;
    size_t counts[CANDIDATE + 1] = {0};
    for (size_t j = 0; j < f->coordinates; j++) {
        const double unit = rounding_of(f, j) + qr_rounding(f->rows.count) * length_of(f, j);
        roles[j] = role_of(it, j);
        counts[roles[j]]++;
        const double priority = settled && roles[j] == IN_USE ? TAKEN_FIRST : 1;
        scale_column(scaled, j, roles[j] >= IN_USE ? priority / unit : 0);
    }
    qr_factor qr;
    if (!qr_factorise(&qr, scratch, scaled, 1) ||
        (settled ? qr.rank <= counts[IN_USE] : qr.rank == counts[IN_USE] + counts[CANDIDATE]))
        return false;
    const cdlab_matrix *kept =
        matrix_copy(pool, f->matrix, matrix_is_dense(f->matrix), 0, IGNORE_ERROR);
    for (size_t k = qr.rank; kept && k < f->coordinates; k++)
        scale_column(kept, qr.order[k], roles[qr.order[k]] == HELD_ELSEWHERE);
    return kept && model_set_matrix(subset, pool, kept);
}

bool columns_keep_independent(model *subset, cdlab_pool *pool, iterate *it, bool settled)
{
    SCOPED cdlab_pool *scratch = cdlab_pool_create();
    return keep_independent(subset, pool, scratch, it, settled);
}
