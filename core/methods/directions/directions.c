/* What a step needs to know of each direction, worked out once. */
#include "methods/directions/scheme.h"
#include "problems/problem.h"

#define FLAT_SHARE 1e-14 /* some tens of roundings */

direction_reader directions_open(cdlab_pool *pool, const descent_scheme *scheme)
{
    return (direction_reader){scheme, cdlab_reader_create(pool, scheme->form->matrix),
                              cdlab_reader_create(pool, &scheme->vectors),
                              cdlab_reader_create(pool, &scheme->a_vectors)};
}

double direction_length(const direction_reader *r, size_t j, const double *x)
{
    const direction *s = r->scheme->directions + j;
    if (!r->scheme->spectral || s->inverse == 0)
        return direction_slope(r, j, x) * s->inverse;
    return cdlab_column_dot(r->vectors, j, x) - s->offset * s->inverse;
}

scheme_run scheme_run_begin(cdlab_pool *pool, const descent_scheme *scheme, const double *start)
{
    return (scheme_run){directions_open(pool, scheme), cdlab_copy(pool, start, scheme->n),
                        .data = cdlab_reader_create(pool, scheme->problem->matrix),
                        .work = cdlab_vector(pool, problem_work(scheme->problem))};
}

void scheme_run_evaluate(scheme_run *run)
{
    const cdlab_problem *problem = run->reader.scheme->problem;
    problem_kind_of(problem->kind)->measure(problem, run->data, run->x, run->work, run->evaluated);
}

static bool multiply_sparse(cdlab_pool *pool, const direction_reader *r, cdlab_matrix *a_vectors,
                            cdlab_error *error)
{
    const cdlab_matrix *vectors = r->vectors->matrix;
    cdlab_builder *builder = cdlab_builder_create(pool, vectors->rows, vectors->columns);
    for (size_t j = 0; j < vectors->columns; j++) {
        const cdlab_column s = cdlab_read_column(r->vectors, j);
        for (size_t k = 0; k < s.count; k++) {
            const cdlab_column a = cdlab_read_column(r->matrix, column_row(&s, k));
            for (size_t i = 0; i < a.count; i++)
                cdlab_builder_add(builder, column_row(&a, i), j,
                                  column_value(&a, i) * column_value(&s, k));
        }
    }
    return cdlab_builder_finish(builder, a_vectors, error);
}

/* These are true products, never l u, so that an inexact eigenvector is still a descent
 * direction with an exact line search. */
static bool multiply_vectors(cdlab_pool *pool, descent_scheme *scheme, const direction_reader *r,
                             cdlab_error *error)
{
    const size_t n = scheme->n, stored = scheme->vectors.columns;
    scheme->products += stored;
    if (scheme->vectors.storage == CDLAB_SPARSE)
        return multiply_sparse(pool, r, &scheme->a_vectors, error);
    double *a_vectors = matrix_create_dense(pool, n, stored, &scheme->a_vectors);
    for (size_t j = 0; a_vectors && j < stored; j++)
        cdlab_multiply(r->matrix, scheme->vectors.values + j * n, a_vectors + j * n);
    return cdlab_pool_ok(pool, error);
}

/* Only a Gram matrix can be singular. Its s'As is rounding if far below s'Ds, for the diagonal D,
 * so the units of a column do not matter. A column of zeros takes the `largest` entry of D. */
static double flat_below(const direction_reader *r, size_t j, double largest)
{
    const descent_scheme *scheme = r->scheme;
    const model *f = model_of(scheme->problem);
    if (f->definite || (f->ridge > 0 && !f->intercept))
        return 0;
    const cdlab_column s = cdlab_read_column(r->vectors, j);
    double sum = 0;
    for (size_t k = 0; k < s.count; k++) {
        const double entry = scheme->form->diagonal[column_row(&s, k)];
        sum += (entry > 0 ? entry : largest) * column_value(&s, k) * column_value(&s, k);
    }
    return FLAT_SHARE * sum;
}

static direction direction_of(double offset, double curvature, double flat)
{
    return (direction){offset, curvature, curvature > flat ? 1 / curvature : 0};
}

/* `work` is zero before and after. */
static direction stored_direction(const direction_reader *r, size_t j, double flat, double *work)
{
    cdlab_column_add(r->vectors, j, 1, work);
    const direction s = direction_of(cdlab_column_dot(r->vectors, j, r->scheme->form->target),
                                     cdlab_column_dot(r->a_vectors, j, work), flat);
    cdlab_column_add(r->vectors, j, -1, work);
    return s;
}

bool directions_finish(cdlab_pool *pool, descent_scheme *scheme, cdlab_error *error)
{
    const size_t stored = scheme->vectors.columns;
    scheme->count = scheme->axes + stored;
    scheme->directions = cdlab_take(pool, scheme->count, sizeof(direction));
    const direction_reader r = directions_open(pool, scheme);
    const double *diagonal = scheme->form->diagonal;
    double *work = cdlab_vector(pool, stored ? scheme->n : 0);
    if (!cdlab_pool_ok(pool, error) || (stored && !multiply_vectors(pool, scheme, &r, error)))
        return false;

    const double largest = vector_largest(scheme->n, diagonal);
    for (size_t j = 0; j < scheme->axes; j++)
        scheme->directions[j] = direction_of(scheme->form->target[j], diagonal[j], 0);
    for (size_t j = 0; j < stored; j++)
        scheme->directions[scheme->axes + j] =
            stored_direction(&r, j, flat_below(&r, j, largest), work);
    const double product = matrix_shape(&scheme->a_vectors).nonzeros / fmax((double)stored, 1);
    const double column = matrix_shape(scheme->form->matrix).nonzeros / (double)scheme->n;
    scheme->columns_a_product = (int64_t)fmax(round(product / column), 1);
    return true;
}

bool directions_weigh(cdlab_pool *pool, descent_scheme *scheme, double *weights, cdlab_error *error)
{
    if (!cdlab_pool_ok(pool, error))
        return false;
    double total = 0;
    bool equal = true;
    for (size_t j = 0; j < scheme->count; j++) {
        total += weights[j];
        equal &= weights[j] == weights[0];
    }
    if (!isfinite(total))
        return cdlab_fail(error, CDLAB_BAD_INPUT, "probabilities: their weights overflow");
    for (size_t j = 0; j < scheme->count; j++)
        weights[j] = equal ? 1 / (double)scheme->count : weights[j] / total;
    scheme->probabilities = weights;
    scheme->picks = (pick_plan){&importance_pick, {scheme->count, weights, .pool = pool}};
    return pick_prepare(&scheme->picks, error);
}
