#include "model/compress.h"
#include "base/pool.h"
#include "linalg/gram.h"

#include <cblas.h>
#include <lapacke.h>
#include <math.h>

enum { WIDEST = 3000 }; /* 72 MB, twice */

/* With unit columns: the pivot that ends the factor, and the error of its products. */
#define LEAST_PIVOT 1e-13
#define GRAM_ERROR 1e-12

/* A solve reads the matrix about twice. The solver forms R'R again, and factorises it. */
bool compress_would_pay(const model *f, size_t solves, bool needs_gram)
{
    const double n = (double)f->coordinates, passes = 2 * (double)(solves - !needs_gram);
    const double cost = (needs_gram ? 0 : gram_whole_cost(f->matrix)) +
                        blas_cost(isa_chosen()) * n * n * n + passes * n * n;
    return f->loss.form == LOSS_SQUARED && f->coordinates <= WIDEST &&
           cost < passes * matrix_pass_cost(f->matrix);
}

typedef struct {
    size_t n;
    double *gram, *linear, *lengths; /* A'A and A'b for unit columns, and the columns' lengths */
    double squares;                  /* b'b */
} normal_equations;

static bool form(compressed_model *c, normal_equations *e, cdlab_pool *scratch)
{
    const model *f = c->original;
    const size_t all = f->coordinates, n = e->n, rows = f->rows.count;
    size_t *columns = cdlab_take(scratch, all, sizeof *columns);
    double *b = cdlab_copy(scratch, f->target, rows);
    const column_set set = {cdlab_reader_create(scratch, f->matrix), all, columns, 1};
    if (!pool_is_ok(scratch))
        return false;
    for (size_t j = 0; j < all; j++)
        columns[j] = j;
    if (!gram_extend(&set, 0, e->gram, all))
        return false;
    c->target_mean = f->intercept ? cdlab_column_dot(set.reader, n, b) / (double)rows : 0;
    for (size_t i = 0; i < rows; i++)
        b[i] -= c->target_mean;
    e->squares = vector_dot(set.reader->kernels, rows, b, b);
    for (size_t j = 0; j < n; j++) {
        c->means[j] = f->intercept ? e->gram[j + n * all] / (double)rows : 0;
        e->lengths[j] = e->gram[j + j * all] > 0 ? sqrt(e->gram[j + j * all]) : 1;
        e->linear[j] = f->gradient_at_zero ? -f->gradient_at_zero[j] / f->weight
                                           : cdlab_column_dot(set.reader, j, b);
        e->linear[j] /= e->lengths[j];
        for (size_t k = 0; k <= j; k++)
            e->gram[k + j * all] =
                (e->gram[k + j * all] - (double)rows * c->means[k] * c->means[j]) / e->lengths[k] /
                e->lengths[j];
    }
    return true;
}

/* The new labels d solve R'd = A'b. A last row holds the part of b that no x can fit. */
static bool factorise(compressed_model *c, normal_equations *e, cdlab_pool *pool,
                      cdlab_pool *scratch)
{
    const size_t n = e->n, stride = c->original->coordinates;
    lapack_int found, *order = cdlab_take(scratch, n, sizeof *order);
    double *work = cdlab_vector(scratch, 2 * n), *d = cdlab_vector(pool, n + 1);
    cdlab_matrix *matrix = cdlab_take(pool, 1, sizeof *matrix);
    if (!order || !work || !d || !matrix ||
        LAPACKE_dpstrf_work(LAPACK_COL_MAJOR, 'U', (lapack_int)n, e->gram, (lapack_int)stride,
                            order, &found, LEAST_PIVOT, work) < 0)
        return false;
    const size_t rank = (size_t)found;
    double *r = matrix_create_dense(pool, rank + 1, n, matrix);
    for (size_t k = 0; r && k < n; k++) {
        const size_t j = (size_t)order[k] - 1, height = k < rank ? k : rank;
        const double *column = e->gram + k * stride;
        const double left = e->linear[j] - cblas_ddot((blasint)height, column, 1, d, 1);
        if (k < rank)
            d[k] = left / column[k];
        else if (fabs(left) > GRAM_ERROR * sqrt(e->squares))
            return false;
        for (size_t i = 0; i <= k && i < rank; i++)
            r[i + j * (rank + 1)] = column[i] * e->lengths[j];
    }
    d[rank] = sqrt(fmax(e->squares - cblas_ddot((blasint)rank, d, 1, d, 1), 0));
    c->f.target = d;
    c->f.rows.count = rank + 1;
    return r && model_set_matrix(&c->f, pool, matrix);
}

compressed_model *compress_model(cdlab_pool *pool, const model *f)
{
    const size_t n = f->penalised.count;
    compressed_model *c = cdlab_take(pool, 1, sizeof *c);
    if (!c)
        return NULL;
    *c = (compressed_model){*f, f, cdlab_vector(pool, n)};
    c->f.intercept = false;
    c->f.is_compressed = true;
    c->f.coordinates = c->f.pieces.coordinates = n;
    if (!f->grouped)
        c->f.pieces = partition_evenly(n, f->pieces.widest);
    c->f.pieces.count -= f->grouped && f->intercept;
    c->f.rows.labels = cdlab_vector(pool, n + 1);
    SCOPED cdlab_pool *scratch = cdlab_pool_create();
    normal_equations e = {n, cdlab_vector(scratch, f->coordinates * f->coordinates),
                          cdlab_vector(scratch, n), cdlab_vector(scratch, n)};
    const bool ok =
        c->means && c->f.rows.labels && form(c, &e, scratch) && factorise(c, &e, pool, scratch);
    return ok ? c : NULL;
}

double compressed_intercept(const compressed_model *c, const double *x)
{
    return c->target_mean - cblas_ddot((blasint)c->f.coordinates, c->means, 1, x, 1);
}

double compressed_error(const compressed_model *c, const double *x)
{
    const blasint rows = (blasint)c->f.rows.count;
    double squares = c->f.weight * cblas_ddot(rows, c->f.target, 1, c->f.target, 1);
    for (size_t j = 0; j < c->f.coordinates; j++)
        squares += c->original->diagonal[j] * x[j] * x[j];
    return GRAM_ERROR * squares;
}
