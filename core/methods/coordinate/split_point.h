/* A point x = base + scale lag, for methods with momentum.
 *
 * Momentum moves every coordinate in every step. In this form (Lee and Sidford, 2013) it only
 * shrinks `scale`, and the rest of a step touches one column. Ax is split in the same way,
 * and the iterate holds the sums only when they are asked for. */
#ifndef CDLAB_METHODS_COORDINATE_SPLIT_POINT_H
#define CDLAB_METHODS_COORDINATE_SPLIT_POINT_H

#include "model/iterate.h"

typedef struct {
    size_t padded;
    double *base, *lag;
} split_vector;

typedef struct {
    iterate *it;
    split_vector x, ax;
    double scale;
    cdlab_column column; /* the last one read */
    size_t column_index;
} split_point;

/* At the iterate's point. False if memory runs out. */
bool split_point_begin(split_point *point, cdlab_pool *pool, iterate *it);

static inline double split_entry(const split_point *point, const split_vector *v, size_t i)
{
    return v->base[i] + point->scale * v->lag[i];
}

/* Write the iterate's x, and its Ax and residual. */
void split_point_form_x(split_point *point);
void split_point_form_ax(split_point *point);
/* One entry of the smooth part's gradient, from one column at the most. It spends Ax. */
double split_point_partial(split_point *point, size_t j);

/* Multiplies x - base by `factor`, which is in (0, 1]: at once, or else by way of the scale. */
void split_point_shrink(split_point *point, double factor, bool at_once);
/* Adds to entry j of the base, and to entry j of x - base. */
void split_point_move(split_point *point, size_t j, double to_base, double to_rest);

#endif
