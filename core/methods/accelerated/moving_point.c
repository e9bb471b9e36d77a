#include "methods/accelerated/moving_point.h"
#include "linalg/matrix.h"

#include <string.h>

/* The lags grow as the scale falls. Folding the scale into them costs a pass over both, which is
 * due only after some twenty passes of steps, and keeps them far from overflow. */
#define LEAST_SCALE 0x1p-64

static split_vector split_create(cdlab_pool *pool, size_t count)
{
    const size_t padded = layout_padded(count);
    return (split_vector){padded, cdlab_vector(pool, padded), cdlab_vector(pool, padded),
                          cdlab_vector(pool, padded)};
}

static const double *split_sum(const moving_point *point, const split_vector *v)
{
    if (point->scale == 0)
        return v->anchor;
    point->kernels->mix(v->padded, v->anchor, point->scale, v->lag, v->sum);
    return v->sum;
}

static double split_entry(const split_vector *v, double scale, size_t i)
{
    return v->anchor[i] + scale * v->lag[i];
}

static void split_fold(split_vector *v, double scale)
{
    for (size_t i = 0; i < v->padded; i++)
        v->lag[i] *= scale;
}

static void move_to_start(moving_point *point)
{
    const cdlab_problem *problem = point->problem;
    const double *linear = point->space->linear;
    memcpy(point->x.anchor, problem->start, problem->coordinates * sizeof *problem->start);
    cdlab_multiply(point->reader, point->x.anchor, point->image.anchor);
    if (problem->kind != CDLAB_LOGISTIC)
        vector_add(point->reader->kernels, point->space->matrix->rows, -1,
                   linear ? linear : problem->target, point->image.anchor);
}

bool moving_point_begin(moving_point *point, const cdlab_setup *setup, double scale)
{
    const geometry *space = setup->shared;
    const size_t n = setup->problem->coordinates, rows = space->matrix->rows;
    *point = (moving_point){.x = split_create(setup->pool, n),
                            .image = split_create(setup->pool, rows),
                            .scale = scale,
                            .problem = setup->problem,
                            .space = space,
                            .kernels = momentum_kernels(isa_chosen()),
                            .reader = cdlab_reader_create(setup->pool, space->matrix),
                            .column_index = SIZE_MAX,
                            .losses = loss_kernels(isa_chosen())};
    if (!space->linear) {
        point->labels = cdlab_vector(setup->pool, rows);
        point->residual = cdlab_vector(setup->pool, rows);
        point->gradient = cdlab_vector(setup->pool, point->x.padded);
    }
    cdlab_error ignored;
    if (!cdlab_pool_ok(setup->pool, &ignored))
        return false;
    move_to_start(point);
    return true;
}

/* A random step needs its column twice, and a callback should make it once. */
static const cdlab_column *column_at(moving_point *point, size_t j)
{
    if (point->column_index != j) {
        point->column = cdlab_read_column(point->reader, j);
        point->column_index = j;
    }
    return &point->column;
}

const double *moving_point_position(moving_point *point)
{
    return split_sum(point, &point->x);
}

/* The loss's gradient is weight A' residual. */
static const double *residual_of(moving_point *point, size_t count, const double *image,
                                 const double *labels)
{
    if (point->problem->kind != CDLAB_LOGISTIC)
        return image;
    point->losses->logistic_residuals(count, labels, image, point->residual);
    return point->residual;
}

static void find_loss_gradient(moving_point *point, const double *residual)
{
    const double weight = point->problem->weight;
    point->columns += (int64_t)point->problem->coordinates;
    if (point->space->slices) {
        point->kernels->multiply_slices(point->space->slices, weight, residual, point->gradient);
        return;
    }
    for (size_t j = 0; j < point->problem->coordinates; j++)
        point->gradient[j] = weight * point->reader->kernels->dot(column_at(point, j), residual);
}

const double *moving_point_gradient(moving_point *point)
{
    const cdlab_problem *problem = point->problem;
    const double *image = split_sum(point, &point->image);
    if (point->space->linear)
        return image;
    const double *residual = residual_of(point, problem->matrix->rows, image, problem->target);
    find_loss_gradient(point, residual);
    if (problem->ridge > 0)
        point->kernels->mix(point->x.padded, point->gradient, 2 * problem->ridge,
                            moving_point_position(point), point->gradient);
    return point->gradient;
}

/* The residual on the rows that a column touches, packed in its order. */
static const double *residual_along(moving_point *point, const cdlab_column *column)
{
    const split_vector image = point->image;
    const double scale = point->scale, *target = point->problem->target;
    if (!column->rows)
        return residual_of(point, column->count, split_sum(point, &point->image), target);
    for (size_t k = 0; k < column->count; k++) {
        const size_t i = (size_t)column->rows[k];
        image.sum[k] = split_entry(&image, scale, i);
        point->labels[k] = target[i];
    }
    return residual_of(point, column->count, image.sum, point->labels);
}

double moving_point_partial(moving_point *point, size_t j)
{
    const cdlab_problem *problem = point->problem;
    if (point->space->linear)
        return split_entry(&point->image, point->scale, j);
    cdlab_column packed = *column_at(point, j);
    const double *residual = residual_along(point, &packed);
    packed.rows = NULL;
    return problem->weight * point->reader->kernels->dot(&packed, residual) +
           2 * problem->ridge * split_entry(&point->x, point->scale, j);
}

void moving_point_shrink(moving_point *point, double factor)
{
    point->scale *= factor;
    if (point->scale >= LEAST_SCALE)
        return;
    split_fold(&point->x, point->scale);
    split_fold(&point->image, point->scale);
    point->scale = 1;
}

void moving_point_move(moving_point *point, size_t j, double to_anchor, double to_rest)
{
    const cdlab_column *column = column_at(point, j);
    point->columns++;
    point->x.anchor[j] += to_anchor;
    if (point->scale == 0) {
        point->reader->kernels->add(column, to_anchor, point->image.anchor);
        return;
    }
    const double to_lag = to_rest / point->scale;
    point->x.lag[j] += to_lag;
    point->kernels->add_twice(column, to_anchor, point->image.anchor, to_lag, point->image.lag);
}
