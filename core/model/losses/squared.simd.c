#include "model/losses/vector_loss.h"

static inline vec row_value(const double *numbers, vec b, vec u)
{
    (void)numbers;
    return (u - b) * (u - b) / 2;
}

SPECIALISED void row_slopes(const double *numbers, const double *b, vec *u, size_t count)
{
    (void)numbers;
    for (size_t k = 0; k < count; k++)
        u[k] -= vec_load(b + k * LANES);
}

static inline vec row_curvature(const double *numbers, vec b, vec u, vec s)
{
    (void)numbers, (void)b, (void)u, (void)s;
    return vec_all(1);
}

static inline vec row_conjugate(const double *numbers, vec b, vec s)
{
    (void)numbers;
    return s * (s / 2 + b);
}

const loss_kernels ISA_NAME(squared_loss) = {
    {CDLAB_SIZE(cdlab_loss), "squared", "(u - b)^2 / 2", VECTOR_LOSS_FUNCTIONS},
    LOSS_SQUARED,
    .quadratic_conjugate = true};
