#define SERIES_REACH 0x1p-12 /* the series leaves out h^4 / 24 of the slope */

#include "linalg/kernels/exponential.h"
#include "model/losses/vector_loss.h"

/* In this form a margin of any size neither overflows nor cancels. */
static inline vec row_value(const double *numbers, vec b, vec u)
{
    (void)numbers;
    return vec_max(vec_all(0), -b * u) + vec_log1p(vec_exp(-vec_abs(u)));
}

SPECIALISED void row_slopes(const double *numbers, const double *b, vec *u, size_t count)
{
    (void)numbers;
#pragma GCC unroll 4
    for (size_t k = 0; k < count; k++)
        u[k] *= vec_load(b + k * LANES);
    vec_exp_each(u, count);
#pragma GCC unroll 4
    for (size_t k = 0; k < count; k++)
        u[k] = vec_load(b + k * LANES) / (-1 - u[k]);
}

/* Taylor's series. For the curvature w, the next two derivatives are w (sign s - 2s) and w (1 -
 * 6w). */
static inline vec row_slope_nearby(vec s, vec h)
{
    const vec sign = (vec)(((vec_mask)s & INT64_MIN) | (vec_mask)vec_all(1));
    const vec rest = sign - s, w = s * rest;
    const vec inner = vec_fma(1 / 6.0 - w, h, (rest - s) / 2);
    return vec_fma(w * h, vec_fma(inner, h, vec_all(1)), s);
}

static inline vec row_curvature(const double *numbers, vec b, vec u, vec s)
{
    (void)numbers, (void)b, (void)u;
    return vec_abs(s) * (1 - vec_abs(s));
}

/* p log p + (1 - p) log(1 - p) for p = |s|, which is 0 at both ends. */
static inline vec row_conjugate(const double *numbers, vec b, vec s)
{
    (void)numbers, (void)b;
    const vec p = vec_abs(s), least = vec_all(0x1p-53 - 1);
    return p * vec_log1p(vec_max(least, p - 1)) + (1 - p) * vec_log1p(vec_max(least, -p));
}

static double bound(const double *numbers)
{
    (void)numbers;
    return 0.25;
}

const loss_kernels ISA_NAME(logistic_loss) = {
    {CDLAB_SIZE(cdlab_loss), "logistic", "log(1 + exp(-b u)) for labels b = -1 or +1",
     .classifies = true, .curvature_bound = bound, VECTOR_LOSS_FUNCTIONS},
    .self_concordant = true,
    .vanishes_far_out = true,
    VECTOR_LOSS_KERNEL};
