#include "problems/curvature.h"
#include "linalg/matrix.h"
#include "linalg/spectrum.h"

#include <string.h>

enum { WIDEST_FORMED = 48 }; /* beyond this, Lanczos needs fewer products than the Hessian has */

/* zeros = the column times the loss's second derivative on each of its rows. */
static void spread(const kept_loss *loss, const cdlab_column *column, double *zeros)
{
    const bool logistic = loss->problem->kind == CDLAB_LOGISTIC;
    for (size_t e = 0; e < column->count; e++) {
        const size_t i = column_row(column, e);
        const double s = fabs(loss->residual[i]);
        zeros[i] = column_value(column, e) * (logistic ? s * (1 - s) : 1);
    }
}

static void clear(const cdlab_column *column, double *zeros)
{
    if (!column->rows)
        memset(zeros, 0, column->count * sizeof *zeros);
    for (size_t e = 0; column->rows && e < column->count; e++)
        zeros[column->rows[e]] = 0;
}

void curvature_hessian(kept_loss *loss, coordinate_block block, double *zeros, double *hessian)
{
    const cdlab_problem *problem = loss->problem;
    for (size_t k = 0; k < block.count; k++) {
        cdlab_column column = cdlab_read_column(loss->reader, block.first + k);
        spread(loss, &column, zeros);
        for (size_t l = k; l < block.count; l++)
            hessian[l + k * block.count] = hessian[k + l * block.count] =
                problem->kind == CDLAB_QUADRATIC
                    ? zeros[block.first + l]
                    : problem->weight * cdlab_column_dot(loss->reader, block.first + l, zeros);
        column = cdlab_read_column(loss->reader, block.first + k);
        clear(&column, zeros);
    }
}

typedef struct {
    kept_loss loss; /* at 0 */
    coordinate_block block;
    double *work;
} block_map;

static void multiply_block(void *context, const double *x, double *y)
{
    block_map *map = context;
    const cdlab_problem *problem = map->loss.problem;
    const double weight = problem->weight / (problem->kind == CDLAB_LOGISTIC ? 4 : 1);
    memset(map->work, 0, problem->matrix->rows * sizeof *map->work);
    for (size_t k = 0, j = map->block.first; k < map->block.count; k++, j++)
        cdlab_column_add(map->loss.reader, j, x[k], map->work);
    for (size_t k = 0, j = map->block.first; k < map->block.count; k++, j++)
        y[k] = problem->kind == CDLAB_QUADRATIC
                   ? map->work[j]
                   : weight * cdlab_column_dot(map->loss.reader, j, map->work);
}

static bool largest_eigenvalue(cdlab_pool *pool, const cdlab_problem *problem,
                               coordinate_block block, double *value, cdlab_error *error)
{
    const bool formed = block.count <= WIDEST_FORMED;
    block_map map = {.block = block, .work = cdlab_vector(pool, problem->matrix->rows)};
    const double *origin = cdlab_vector(pool, problem->coordinates);
    double *hessian = cdlab_vector(pool, formed ? block.count * block.count : 0);
    if (!cdlab_pool_ok(pool, error) || !loss_begin(&map.loss, pool, problem, origin))
        return cdlab_pool_ok(pool, error);
    if (formed)
        curvature_hessian(&map.loss, block, map.work, hessian);
    /* The eigenvalue's error is about the square of the residual's. */
    const spectrum_request request = {.count = 1, .largest = true, .tolerance = 1e-6};
    const linear_map product = {block.count, multiply_block, &map};
    eigenpairs pairs;
    if (formed ? !spectrum_dense(pool, block.count, hessian, &request, &pairs, error)
               : !spectrum_lanczos(pool, product, &request, &pairs, error))
        return false;
    *value = pairs.values[0];
    return true;
}

bool curvature_lipschitz(const cdlab_problem *problem, coordinate_block block, double *constant,
                         cdlab_error *error)
{
    size_t filled = 0;
    *constant = 0;
    for (size_t j = block.first; j < block.first + block.count; j++) {
        filled += problem->diagonal[j] > 0;
        *constant += problem->diagonal[j];
    }
    if (filled <= 1)
        return true;
    cdlab_pool *scratch = cdlab_pool_create();
    const bool ok = largest_eigenvalue(scratch, problem, block, constant, error);
    cdlab_pool_destroy(scratch);
    return ok;
}

static bool analyse(const cdlab_problem *problem, cdlab_pool *scratch, cdlab_values *facts,
                    cdlab_error *error)
{
    (void)scratch;
    double whole, least = INFINITY, most = 0;
    if (!curvature_lipschitz(problem, (coordinate_block){0, problem->coordinates}, &whole, error))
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
    CDLAB_CONVEX, analyse};
