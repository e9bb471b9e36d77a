#include "model/curvature.h"
#include "linalg/eigen/spectrum.h"
#include "linalg/symmetric.h"

#include <cblas.h>
#include <string.h>

enum { WIDEST_FORMED = 48 }; /* beyond this, Lanczos needs fewer products than the Hessian has */

/* Entry j of the loss's gradient, for these slopes of the rows. */
static double pull_back(iterate *it, size_t j, const double *slopes)
{
    return it->f->loss.form == LOSS_OF_MATRIX
               ? slopes[j]
               : it->f->weight * cdlab_column_dot(it->reader, j, slopes);
}

void curvature_hessian(iterate *it, block b, bool at_iterate, double *zeros, double *hessian)
{
    for (size_t k = 0; k < b.count; k++) {
        cdlab_column column = cdlab_read_column(it->reader, block_member(b, k));
        const double *curvatures = at_iterate ? iterate_curvatures(it, &column) : NULL;
        for (size_t e = 0; e < column.count; e++)
            zeros[column_row(&column, e)] =
                column_value(&column, e) * (curvatures ? curvatures[e] : it->f->curvature_bound);
        for (size_t l = k; l < b.count; l++)
            hessian[l + k * b.count] = hessian[k + l * b.count] =
                pull_back(it, block_member(b, l), zeros);
        column = cdlab_read_column(it->reader, block_member(b, k));
        for (size_t e = 0; e < column.count; e++)
            zeros[column_row(&column, e)] = 0;
    }
}

const double *const *curvature_hessians(cdlab_pool *pool, const model *f, const partition *blocks)
{
    size_t total = 0;
    for (size_t index = 0; index < blocks->count; index++)
        total += partition_block(blocks, index).count * partition_block(blocks, index).count;
    const double **hessians = cdlab_take(pool, blocks->count, sizeof *hessians);
    double *entries = cdlab_vector(pool, total), *zeros = cdlab_vector(pool, f->rows.count);
    iterate it;
    if (!iterate_begin(&it, pool, f, NULL))
        return NULL;
    for (size_t index = 0; index < blocks->count; index++) {
        const block b = partition_block(blocks, index);
        curvature_hessian(&it, b, false, zeros, entries);
        hessians[index] = entries;
        entries += b.count * b.count;
    }
    return hessians;
}

typedef struct {
    iterate it;
    block b;
    double *zeros;
} block_map;

static void multiply_block(void *context, const double *x, double *y)
{
    block_map *map = context;
    for (size_t k = 0; k < map->b.count; k++)
        cdlab_column_add(map->it.reader, block_member(map->b, k), x[k], map->zeros);
    for (size_t k = 0; k < map->b.count; k++)
        y[k] =
            map->it.f->curvature_bound * pull_back(&map->it, block_member(map->b, k), map->zeros);
    memset(map->zeros, 0, map->it.f->rows.count * sizeof *map->zeros);
}

static bool largest_eigenvalue(block_map *map, double *value, cdlab_error *error)
{
    SCOPED cdlab_pool *pool = cdlab_pool_create();
    const size_t n = map->b.count;
    double *hessian = cdlab_vector(pool, n <= WIDEST_FORMED ? n * n : 0);
    if (!cdlab_pool_ok(pool, error))
        return false;
    if (n <= WIDEST_FORMED)
        curvature_hessian(&map->it, map->b, false, map->zeros, hessian);
    /* The eigenvalue's error is about the square of the residual's. */
    const spectrum_request request = {.count = 1, .largest = true, .tolerance = 1e-6};
    eigenpairs pairs;
    if (n <= WIDEST_FORMED ? !spectrum_dense(pool, n, hessian, &request, &pairs, error)
                           : !spectrum_lanczos(pool, (linear_map){n, multiply_block, map}, &request,
                                               &pairs, error))
        return false;
    *value = pairs.values[0];
    return true;
}

/* The loss's constant on each block. With one column that is not empty, that is the trace. */
static bool find_constants(const model *f, const partition *blocks, double *constants,
                           cdlab_error *error)
{
    SCOPED cdlab_pool *scratch = cdlab_pool_create();
    block_map map = {.zeros = cdlab_vector(scratch, blocks->widest > 1 ? f->matrix->rows : 0)};
    if (blocks->widest > 1)
        iterate_begin(&map.it, scratch, f, NULL);
    bool ok = cdlab_pool_ok(scratch, error);
    for (size_t index = 0; ok && index < blocks->count; index++) {
        size_t filled = 0;
        map.b = partition_block(blocks, index);
        constants[index] = 0;
        for (size_t k = 0; k < map.b.count; k++) {
            filled += f->diagonal[block_member(map.b, k)] > 0;
            constants[index] += f->diagonal[block_member(map.b, k)];
        }
        if (filled > 1)
            ok = largest_eigenvalue(&map, constants + index, error);
    }
    return ok;
}

bool curvature_lipschitz(const model *f, double *constant, cdlab_error *error)
{
    const partition whole = partition_evenly(f->coordinates, f->coordinates);
    return find_constants(f, &whole, constant, error);
}

double curvature_of_block(const model *f, block b)
{
    const partition one = {b.count, 1, b.count, NULL, b.members};
    double constant, trace = 0;
    for (size_t k = 0; k < b.count; k++)
        trace += f->diagonal[block_member(b, k)];
    return find_constants(f, &one, &constant, IGNORE_ERROR) ? constant : trace;
}

/* Any constant suits an empty block. If the penalty must still move it, it gets one under which a
 * pick rule sees the gain: the penalty at the start, or in a dual its slope. */
static double constant_when_empty(const model *f, block b, const double *start, double *work)
{
    double slopes = 0;
    for (size_t k = 0; f->linear_pieces && k < b.count; k++)
        slopes += fabs(f->linear_pieces[b.first + k].slope);
    if (!start)
        return slopes;
    const double *x = block_gather(b, start, work);
    const double value = penalty_value_block(f, b, x);
    const double squares = cblas_ddot((blasint)b.count, x, 1, x, 1);
    return value > 0 && squares > 0 ? value / squares
                                    : f->penalty && f->loss.form == LOSS_OF_MATRIX;
}

bool step_sizes_find(step_sizes *sizes, cdlab_pool *pool, const model *f, const double *start,
                     size_t block_size, double ridge, cdlab_error *error)
{
    const partition blocks = model_blocks(f, block_size);
    *sizes = (step_sizes){blocks, padded_vector(pool, blocks.count),
                          padded_vector(pool, f->coordinates), cdlab_vector(pool, blocks.widest)};
    if (!cdlab_pool_ok(pool, error) || !find_constants(f, &blocks, sizes->lipschitz, error))
        return false;
    for (size_t index = 0; index < sizes->blocks.count; index++) {
        const block b = partition_block(&sizes->blocks, index);
        double *constant = sizes->lipschitz + index;
        for (size_t k = 0; k < b.count; k++)
            sizes->steps[block_member(b, k)] =
                step_for(*constant + (block_member(b, k) < f->penalised.count ? 2 * ridge : 0));
        *constant += b.first < f->penalised.count ? 2 * ridge : 0;
        if (*constant < DBL_MIN)
            *constant = constant_when_empty(f, b, start, sizes->work);
    }
    return true;
}

static void fill_gram(iterate *it, double *zeros, double *h)
{
    const cdlab_matrix *a = it->f->matrix;
    const size_t n = a->columns;
    if (a->storage == CDLAB_DENSE && it->f->loss.form != LOSS_OF_MATRIX)
        cblas_dsyrk(CblasColMajor, CblasLower, CblasTrans, (blasint)n, (blasint)a->rows,
                    it->f->weight * it->f->curvature_bound, a->values, (blasint)a->rows, 0, h,
                    (blasint)n);
    else
        curvature_hessian(it, (block){0, n}, false, zeros, h);
    symmetric_mirror(n, h);
    for (size_t j = 0; j < n; j++)
        h[j + j * n] += iterate_shift(it, j);
}

const model *gram_model(cdlab_pool *pool, const model *f, cdlab_error *error)
{
    if (f->loss.form == LOSS_OF_MATRIX && f->ridge == 0)
        return f;
    const size_t n = f->coordinates;
    model *gram = cdlab_take(pool, 1, sizeof *gram);
    cdlab_matrix *hessian = cdlab_take(pool, 1, sizeof *hessian);
    double *h = hessian ? matrix_create_dense(pool, n, n, hessian) : NULL;
    double *linear = cdlab_vector(pool, n), *zeros = cdlab_vector(pool, f->rows.count);
    iterate it;
    if (!iterate_begin(&it, pool, f, NULL) || !gram || !h) {
        cdlab_pool_ok(pool, error);
        return NULL;
    }
    fill_gram(&it, zeros, h);
    iterate_loss_gradient(&it, f->target, linear);
    *gram = *f;
    gram->loss = (loss_kernels){.form = LOSS_OF_MATRIX};
    gram->rows.count = n;
    gram->target = linear;
    gram->weight = gram->curvature_bound = 1;
    gram->ridge = 0;
    model_set_matrix(gram, pool, hessian);
    return cdlab_pool_ok(pool, error) ? gram : NULL;
}
