#include "model/losses/vector_loss.h"

static inline vec shortfall(vec b, vec u)
{
    return vec_max(vec_all(0), 1 - b * u);
}

static inline vec row_value(const double *numbers, vec b, vec u)
{
    (void)numbers;
    return shortfall(b, u) * shortfall(b, u);
}

SPECIALISED void row_slopes(const double *numbers, const double *b, vec *u, size_t count)
{
    (void)numbers;
#pragma GCC unroll 4
    for (size_t k = 0; k < count; k++)
        u[k] = -2 * vec_load(b + k * LANES) * shortfall(vec_load(b + k * LANES), u[k]);
}

static inline vec row_curvature(const double *numbers, vec b, vec u, vec s)
{
    (void)numbers, (void)s;
    return vec_select(b * u < 1, vec_all(2), vec_all(0));
}

static inline vec row_conjugate(const double *numbers, vec b, vec s)
{
    (void)numbers;
    return s * (s / 4 + b);
}

static double bound(const double *numbers)
{
    (void)numbers;
    return 2;
}

const loss_kernels ISA_NAME(squared_hinge_loss) = {
    {CDLAB_SIZE(cdlab_loss), "squared-hinge", "max(0, 1 - b u)^2 for labels b = -1 or +1",
     .classifies = true, .curvature_bound = bound, VECTOR_LOSS_FUNCTIONS},
    .quadratic_conjugate = true,
    VECTOR_LOSS_KERNEL};
