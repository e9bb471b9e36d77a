#include "model/losses/vector_loss.h"

#include <float.h>

enum { DELTA };

static inline vec clipped(const double *numbers, vec r)
{
    return vec_clamp(r, vec_all(-numbers[DELTA]), vec_all(numbers[DELTA]));
}

static inline vec row_value(const double *numbers, vec b, vec u)
{
    const vec s = clipped(numbers, u - b);
    return s * (u - b - s / 2);
}

SPECIALISED void row_slopes(const double *numbers, const double *b, vec *u, size_t count)
{
#pragma GCC unroll 4
    for (size_t k = 0; k < count; k++)
        u[k] = clipped(numbers, u[k] - vec_load(b + k * LANES));
}

static inline vec row_curvature(const double *numbers, vec b, vec u, vec s)
{
    (void)s;
    return vec_select(vec_abs(u - b) <= numbers[DELTA], vec_all(1), vec_all(0));
}

static inline vec row_conjugate(const double *numbers, vec b, vec s)
{
    (void)numbers;
    return s * (s / 2 + b);
}

static const cdlab_parameter parameters[] = {
    {"delta", CDLAB_NUMBER, "1", "the residual beyond which it is linear", DBL_MIN, 1e100}, {0}};

const loss_kernels ISA_NAME(huber_loss) = {
    {CDLAB_SIZE(cdlab_loss), "huber", "r^2 / 2 up to |r| = delta and linear beyond, for r = u - b",
     parameters, VECTOR_LOSS_FUNCTIONS},
    .quadratic_conjugate = true,
    VECTOR_LOSS_KERNEL};
