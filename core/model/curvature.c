#include "model/curvature.h"
#include "linalg/eigen/spectrum.h"

#include <cblas.h>
#include <string.h>

enum {
    WIDEST_FORMED = 48, /* beyond this, Lanczos needs fewer products than the Hessian has */
    WIDEST_GRAM = 10000 /* 800 MB */
};

/* Entry j of the loss's gradient, for these slopes of the rows. */
static double pull_back(iterate *it, size_t j, const double *slopes)
{
    return it->f->loss.form == LOSS_OF_MATRIX
               ? slopes[j]
               : it->problem->weight * cdlab_column_dot(it->reader, j, slopes);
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

static bool largest_eigenvalue(cdlab_pool *pool, block_map *map, double *value, cdlab_error *error)
{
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
static bool find_constants(const cdlab_problem *problem, const partition *blocks, double *constants,
                           cdlab_error *error)
{
    cdlab_pool *scratch = cdlab_pool_create();
    block_map map = {.zeros =
                         cdlab_vector(scratch, blocks->widest > 1 ? problem->matrix->rows : 0)};
    if (blocks->widest > 1)
        iterate_begin(&map.it, scratch, problem, NULL);
    bool ok = cdlab_pool_ok(scratch, error);
    for (size_t index = 0; ok && index < blocks->count; index++) {
        size_t filled = 0;
        map.b = partition_block(blocks, index);
        constants[index] = 0;
        for (size_t k = 0; k < map.b.count; k++) {
            filled += problem->diagonal[block_member(map.b, k)] > 0;
            constants[index] += problem->diagonal[block_member(map.b, k)];
        }
        if (filled <= 1 || blocks->widest <= 1)
            continue;
        cdlab_pool *own = cdlab_pool_create();
        ok = largest_eigenvalue(own, &map, constants + index, error);
        cdlab_pool_destroy(own);
    }
    cdlab_pool_destroy(scratch);
    return ok;
}

bool curvature_lipschitz(const cdlab_problem *problem, double *constant, cdlab_error *error)
{
    const partition whole = partition_evenly(problem->coordinates, problem->coordinates);
    return find_constants(problem, &whole, constant, error);
}

/* Any constant suits an empty block. If the penalty must still move it, it gets one under which a
 * pick rule sees the gain: the penalty at the start. */
static double constant_when_empty(const cdlab_problem *problem, block b, double *room)
{
    const objective *f = objective_of(problem);
    const double *x = block_gather(b, problem->start, room);
    const double value = penalty_value_block(f, b, x);
    const double squares = cblas_ddot((blasint)b.count, x, 1, x, 1);
    return value > 0 && squares > 0 ? value / squares
                                    : f->penalty && f->loss.form == LOSS_OF_MATRIX;
}

bool step_sizes_find(step_sizes *sizes, cdlab_pool *pool, const cdlab_problem *problem,
                     size_t block_size, double ridge, cdlab_error *error)
{
    const objective *f = objective_of(problem);
    const partition blocks = objective_blocks(f, block_size);
    *sizes = (step_sizes){blocks, padded_vector(pool, blocks.count),
                          padded_vector(pool, problem->coordinates)};
    double *room = cdlab_vector(pool, blocks.widest);
    if (!cdlab_pool_ok(pool, error) || !find_constants(problem, &blocks, sizes->lipschitz, error))
        return false;
    for (size_t index = 0; index < blocks.count; index++) {
        const block b = partition_block(&blocks, index);
        double *constant = sizes->lipschitz + index;
        for (size_t k = 0; k < b.count; k++)
            sizes->steps[block_member(b, k)] =
                step_for(*constant + (block_member(b, k) < f->penalised.count ? 2 * ridge : 0));
        *constant += b.first < f->penalised.count ? 2 * ridge : 0;
        *constant = *constant >= DBL_MIN ? *constant : constant_when_empty(problem, b, room);
    }
    return true;
}

bool gram_fits(const cdlab_outline *problem, cdlab_error *error)
{
    return (outline_loss_form(problem) == LOSS_OF_MATRIX && !outline_has_ridge(problem)) ||
           problem->shape.columns <= WIDEST_GRAM ||
           cdlab_fail(error, CDLAB_BAD_INPUT,
                      "it stores A'A, which is limited to %d columns; the data has %zu",
                      WIDEST_GRAM, problem->shape.columns);
}

static void fill_gram(iterate *it, double *zeros, double *h)
{
    const cdlab_matrix *a = it->problem->matrix;
    const size_t n = a->columns;
    if (a->storage == CDLAB_DENSE && it->f->loss.form != LOSS_OF_MATRIX)
        cblas_dsyrk(CblasColMajor, CblasLower, CblasTrans, (blasint)n, (blasint)a->rows,
                    it->problem->weight * it->f->curvature_bound, a->values, (blasint)a->rows, 0, h,
                    (blasint)n);
    else
        curvature_hessian(it, (block){0, n}, false, zeros, h);
    for (size_t j = 0; j < n; j++) {
        for (size_t i = j; i < n; i++)
            h[j + i * n] = h[i + j * n];
        h[j + j * n] += iterate_shift(it, j);
    }
}

const cdlab_problem *gram_problem(cdlab_pool *pool, const cdlab_problem *problem,
                                  cdlab_error *error)
{
    if (objective_of(problem)->loss.form == LOSS_OF_MATRIX && problem->ridge == 0)
        return problem;
    const size_t n = problem->coordinates;
    struct {
        cdlab_problem problem;
        objective f;
        cdlab_matrix hessian;
    } *gram = cdlab_take(pool, 1, sizeof *gram);
    double *h = gram ? matrix_create_dense(pool, n, n, &gram->hessian) : NULL;
    double *linear = cdlab_vector(pool, n), *zeros = cdlab_vector(pool, problem->matrix->rows);
    iterate it;
    if (!iterate_begin(&it, pool, problem, NULL) || !h) {
        cdlab_pool_ok(pool, error);
        return NULL;
    }
    fill_gram(&it, zeros, h);
    iterate_loss_gradient(&it, problem->target, linear);
    gram->f = *it.f;
    gram->f.loss = (loss_kernels){.form = LOSS_OF_MATRIX};
    gram->f.rows.count = n;
    gram->f.curvature_bound = 1;
    gram->problem = *problem;
    gram->problem.matrix = &gram->hessian;
    gram->problem.target = linear;
    gram->problem.weight = 1;
    gram->problem.ridge = 0;
    gram->problem.diagonal = matrix_diagonal(pool, &gram->hessian);
    gram->problem.detail = &gram->f;
    return cdlab_pool_ok(pool, error) ? &gram->problem : NULL;
}

static bool analyse(const cdlab_problem *problem, cdlab_pool *scratch, cdlab_values *facts,
                    cdlab_error *error)
{
    (void)scratch;
    double whole = 0, least = INFINITY, most = 0;
    if (!curvature_lipschitz(problem, &whole, error))
        return false;
    for (size_t j = 0; j < problem->coordinates; j++) {
        least = fmin(least, problem->diagonal[j]);
        most = fmax(most, problem->diagonal[j]);
    }
    cdlab_set_number(facts, "lipschitz", whole);
    cdlab_set_number(facts, "lipschitz_min", least);
    cdlab_set_number(facts, "lipschitz_max", most);
    return true;
}

const cdlab_analysis lipschitz_analysis = {
    "lipschitz", "the loss's Lipschitz constant L, and the least and largest of a coordinate",
    EVERY_CONVEX_KIND, analyse};
