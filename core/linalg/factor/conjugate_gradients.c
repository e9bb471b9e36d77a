#include "linalg/factor/conjugate_gradients.h"
#include "base/pool.h"

#include <math.h>
#include <string.h>

bool linear_system_create(linear_system *s, cdlab_pool *pool, cdlab_reader *reader, bool symmetric)
{
    const size_t rows = reader->matrix->rows, n = reader->matrix->columns;
    *s = (linear_system){.reader = reader,
                         .count = n,
                         .free = cdlab_take(pool, n, sizeof *s->free),
                         .curvatures = symmetric ? NULL : cdlab_vector(pool, rows),
                         .kernels = vector_kernels(isa_chosen())};
    double **wide[] = {&s->shifts,    &s->couplings, &s->scales,        &s->residual,
                       &s->direction, &s->search,    &s->shifted_search};
    double **tall[] = {&s->change, &s->a_search, &s->a_scaled, &s->a_weighted};
    for (size_t k = 0; k < LENGTH(wide); k++)
        *wide[k] = cdlab_vector(pool, n);
    for (size_t k = 0; k < LENGTH(tall); k++)
        *tall[k] = cdlab_vector(pool, rows);
    if (!pool_is_ok(pool))
        return false;
    for (size_t j = 0; j < n; j++) {
        s->free[j] = j;
        s->scales[j] = 1;
    }
    return true;
}

/* residual += factor A'v; then, with z = residual / scales, scaled_image = Az. Each column is
 * added while it is still in the cache, so this reads the matrix once. */
static void sweep(linear_system *s, double factor, const double *v)
{
    memset(s->a_scaled, 0, s->reader->matrix->rows * sizeof *s->a_scaled);
    pending_move move = {0};
    s->size = 0;
    for (size_t k = 0; k < s->count; k++) {
        const size_t j = s->free[k], next = s->free[k + 1 < s->count ? k + 1 : 0];
        if (!s->curvatures && move.delta != 0)
            cdlab_column_add(s->reader, move.j, move.delta, s->a_scaled);
        s->residual[k] += factor * (s->curvatures ? matrix_add_and_dot(s->kernels, s->reader, move,
                                                                       s->a_scaled, j, v, next)
                                                  : v[j]);
        move = (pending_move){j, s->residual[k] / s->scales[k]};
        s->size += s->residual[k] * move.delta;
    }
    cdlab_column_add(s->reader, move.j, move.delta, s->a_scaled);
    s->columns += (int64_t)s->count;
}

void conjugate_gradients_begin(linear_system *s, double factor, const double *v)
{
    memset(s->direction, 0, s->count * sizeof *s->direction);
    memset(s->change, 0, s->reader->matrix->rows * sizeof *s->change);
    s->alpha = 0;
    sweep(s, factor, v);
}

static void subtract_couplings(linear_system *s)
{
    for (size_t first = 0, end = 0; first < s->count; first = end) {
        double along = 0;
        for (; end < s->count && s->groups[end] == s->groups[first]; end++)
            along += s->couplings[end] * s->search[end];
        for (size_t k = first; k < end; k++)
            s->shifted_search[k] -= along * s->couplings[k];
    }
}

/* The next search direction, z + beta search, with its products and its curvature. */
static void next_direction(linear_system *s, double beta)
{
    const size_t rows = s->reader->matrix->rows;
    for (size_t k = 0; k < s->count; k++) {
        s->search[k] = s->residual[k] / s->scales[k] + beta * s->search[k];
        s->shifted_search[k] = s->shifts[k] * s->search[k];
    }
    if (s->groups)
        subtract_couplings(s);
    for (size_t i = 0; i < rows; i++) {
        s->a_search[i] = s->a_scaled[i] + beta * s->a_search[i];
        s->a_weighted[i] = (s->curvatures ? s->curvatures[i] : 1) * s->a_search[i];
    }
    s->curvature = vector_dot(s->reader->kernels, s->count, s->search, s->shifted_search);
    if (s->curvatures)
        s->curvature += vector_dot(s->reader->kernels, rows, s->a_search, s->a_weighted);
    for (size_t k = 0; !s->curvatures && k < s->count; k++)
        s->curvature += s->search[k] * s->a_search[s->free[k]];
}

/* The residual follows a step only when the next one is asked for, which spares the last read. */
double conjugate_gradients_step(linear_system *s)
{
    const column_kernel_table *kernels = s->reader->kernels;
    const double last_size = s->size;
    if (s->alpha != 0) {
        vector_add(kernels, s->count, -s->alpha, s->shifted_search, s->residual);
        sweep(s, -s->alpha, s->a_weighted);
    }
    next_direction(s, s->alpha != 0 ? s->size / last_size : 0);
    const double alpha = s->size / s->curvature;
    s->alpha = alpha > 0 && isfinite(alpha) ? alpha : 0;
    if (s->alpha == 0)
        return 0;
    vector_add(kernels, s->count, alpha, s->search, s->direction);
    vector_add(kernels, s->reader->matrix->rows, alpha, s->a_search, s->change);
    return alpha * s->size;
}
