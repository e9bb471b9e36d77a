/* Makes a loss's functions from its formulas. A loss's file includes this, writes the four formulas
 * declared here for labels b, predictions u and slopes s, and ends in a descriptor with
 * VECTOR_LOSS_FUNCTIONS and, unless its form is LOSS_SQUARED, VECTOR_LOSS_KERNEL. If its slopes are
 * costly it may first define SERIES_REACH, and write a fifth. */
#ifndef CDLAB_MODEL_LOSSES_VECTOR_LOSS_H
#define CDLAB_MODEL_LOSSES_VECTOR_LOSS_H

#include "linalg/kernels/simd.h"
#include "model/losses/losses.h"

static inline vec row_value(const double *numbers, vec b, vec u);
/* Turns `count` vectors of u into slopes. Up to four come at once, for long chains to overlap. */
SPECIALISED void row_slopes(const double *numbers, const double *b, vec *u, size_t count);
static inline vec row_curvature(const double *numbers, vec b, vec u, vec s);
static inline vec row_conjugate(const double *numbers, vec b, vec s);
#ifdef SERIES_REACH
/* The slope at u + h from the slope s at u, exact to rounding for |h| < SERIES_REACH. */
static inline vec row_slope_nearby(vec s, vec h);
#endif

static void vector_slopes(const cdlab_rows *given, double *slopes)
{
    const cdlab_rows rows = *given;
    size_t i = 0;
    for (; i + 4 * LANES <= rows.count; i += 4 * LANES) {
        vec u[4];
        memcpy(u, rows.predictions + i, sizeof u);
        row_slopes(rows.numbers, rows.labels + i, u, 4);
        memcpy(slopes + i, u, sizeof u);
    }
    for (; i + LANES <= rows.count; i += LANES) {
        vec u = vec_load(rows.predictions + i);
        row_slopes(rows.numbers, rows.labels + i, &u, 1);
        vec_store(slopes + i, u);
    }
    if (i < rows.count) {
        double b[LANES];
        vec u = vec_load_some(rows.predictions + i, rows.count - i);
        vec_store(b, vec_load_some(rows.labels + i, rows.count - i));
        row_slopes(rows.numbers, b, &u, 1);
        vec_store_some(slopes + i, rows.count - i, u);
    }
}

static void vector_curvatures(const cdlab_rows *rows, const double *slopes, double *curvatures)
{
    for (size_t i = 0, left = rows->count; i < rows->count; i += LANES, left -= LANES)
        vec_store_some(curvatures + i, left,
                       row_curvature(rows->numbers, vec_load_some(rows->labels + i, left),
                                     vec_load_some(rows->predictions + i, left),
                                     vec_load_some(slopes + i, left)));
}

/* With compensation, since errors are differences of such sums. */
SPECIALISED double vector_total(const cdlab_rows *rows, const double *v, bool conjugate)
{
    static const double lanes[SLICE_WIDTH] = {0, 1, 2, 3, 4, 5, 6, 7};
    vec sum = {0}, lost = {0};
    for (size_t i = 0, left = rows->count; i < rows->count; i += LANES, left -= LANES) {
        const vec b = vec_load_some(rows->labels + i, left), at = vec_load_some(v + i, left);
        const vec all =
            conjugate ? row_conjugate(rows->numbers, b, at) : row_value(rows->numbers, b, at);
        const vec term = vec_select(vec_load(lanes) < (double)left, all, (vec){0}) - lost;
        const vec next = sum + term;
        lost = (next - sum) - term;
        sum = next;
    }
    return vec_sum(sum) - vec_sum(lost);
}

static double vector_value(const cdlab_rows *rows)
{
    return vector_total(rows, rows->predictions, false);
}

static double vector_conjugate(const cdlab_rows *rows, const double *slopes)
{
    return vector_total(rows, slopes, true);
}

/* As row_slopes, where u has just changed by h, and `before` has the slopes from before that. */
SPECIALISED void moved_slopes(const double *numbers, const double *b, vec *u, size_t count,
                              const vec *h, const double *before, bool afresh)
{
#ifdef SERIES_REACH
    vec longest = vec_abs(h[0]);
#pragma GCC unroll 4
    for (size_t k = 1; k < count; k++)
        longest = vec_max(longest, vec_abs(h[k]));
    if (!afresh && !vec_at_least(longest, vec_all(SERIES_REACH))) {
#pragma GCC unroll 4
        for (size_t k = 0; k < count; k++)
            u[k] = row_slope_nearby(vec_load(before + k * LANES), h[k]);
        return;
    }
#else
    (void)h, (void)before, (void)afresh;
#endif
    row_slopes(numbers, b, u, count);
}

#define FUSED_MAP_VECTORS(r, i, v, change, count)                                                  \
    moved_slopes((r).numbers, (r).labels + (i), v, count, change, (r).mapped + (i), (r).afresh)
#define FUSED_MAP_ROWS(r, i, count)                                                                \
    vector_slopes(&(cdlab_rows){count, (r).labels + (i), (r).sum + (i), (r).numbers},              \
                  (r).mapped + (i))
#include "linalg/kernels/fused_loop.h"

static inline double vector_move_and_dot(const fused_columns *columns, const cdlab_rows *rows,
                                         double *predictions, double *slopes, bool afresh)
{
    return fused_loop(
        columns, FUSED_MAP,
        (fused_vectors){predictions, slopes, slopes, rows->labels, rows->numbers, afresh});
}

#define VECTOR_LOSS_FUNCTIONS                                                                      \
    .value = vector_value, .slopes = vector_slopes, .conjugate = vector_conjugate,                 \
    .curvatures = vector_curvatures
#define VECTOR_LOSS_KERNEL .move_and_dot = vector_move_and_dot

#endif
