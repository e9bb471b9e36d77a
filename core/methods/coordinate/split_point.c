#include "methods/coordinate/split_point.h"

/* The lags grow as the scale falls. Folding the scale into them costs a pass over both, which is
 * due only after some twenty passes of steps, and keeps them far from overflow. */
#define LEAST_SCALE 0x1p-64

static split_vector split_create(cdlab_pool *pool, const double *base, size_t count)
{
    const size_t padded = layout_padded(count);
    return (split_vector){padded, cdlab_copy(pool, base, padded), cdlab_vector(pool, padded)};
}

bool split_point_begin(split_point *point, cdlab_pool *pool, iterate *it)
{
    *point = (split_point){.it = it,
                           .x = split_create(pool, it->x, it->f->coordinates),
                           .ax = split_create(pool, it->ax, it->f->rows.count),
                           .scale = 1,
                           .column_index = SIZE_MAX};
    return point->x.base && point->x.lag && point->ax.base && point->ax.lag;
}

static void add_up(const split_point *point, const split_vector *v, double *sum)
{
    point->it->kernels->mix(v->padded, v->base, point->scale, v->lag, sum);
}

void split_point_form_x(split_point *point)
{
    add_up(point, &point->x, point->it->x);
}

void split_point_form_ax(split_point *point)
{
    add_up(point, &point->ax, point->it->ax);
    iterate_refresh(point->it);
}

/* A random step needs its column twice, and a callback should make it once. */
static const cdlab_column *column_at(split_point *point, size_t j)
{
    if (point->column_index != j) {
        point->column = cdlab_read_column(point->it->reader, j);
        point->column_index = j;
    }
    return &point->column;
}

/* Leaves at the front of the residual its entries on the rows of a sparse column. */
static void pack_residual(split_point *point, const cdlab_column *column)
{
    const iterate *it = point->it;
    const split_point own = *point;
    double *ax = it->ax, *labels = it->packed[0];
    for (size_t k = 0; k < column->count; k++) {
        ax[k] = split_entry(&own, &own.ax, (size_t)column->rows[k]);
        if (labels)
            labels[k] = it->f->rows.labels[column->rows[k]];
    }
    if (labels)
        it->f->loss.functions.slopes(&(cdlab_rows){column->count, labels, ax, it->f->rows.numbers},
                                     it->residual);
}

double split_point_partial(split_point *point, size_t j)
{
    const iterate *it = point->it;
    const double ridge_term = iterate_shift(it, j) * split_entry(point, &point->x, j);
    if (it->f->loss.form == LOSS_OF_MATRIX)
        return split_entry(point, &point->ax, j) + ridge_term;
    cdlab_column packed = *column_at(point, j);
    if (packed.rows)
        pack_residual(point, &packed);
    else
        split_point_form_ax(point);
    packed.rows = NULL;
    return it->f->weight * it->reader->kernels->dot(&packed, it->residual) + ridge_term;
}

void split_point_shrink(split_point *point, double factor, bool at_once)
{
    point->scale *= factor;
    if (point->scale >= LEAST_SCALE && !at_once)
        return;
    point->it->kernels->scale(point->x.padded, point->scale, point->x.lag);
    point->it->kernels->scale(point->ax.padded, point->scale, point->ax.lag);
    point->scale = 1;
}

void split_point_move(split_point *point, size_t j, double to_base, double to_rest)
{
    const double to_lag = to_rest / point->scale;
    point->x.base[j] += to_base;
    point->x.lag[j] += to_lag;
    point->it->kernels->add_twice(column_at(point, j), to_base, point->ax.base, to_lag,
                                  point->ax.lag);
    point->column_index = SIZE_MAX; /* the reader may make another before the next step */
}
