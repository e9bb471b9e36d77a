#include "model/losses/vector_loss.h"

static inline vec row_value(const double *numbers, vec b, vec u)
{
    (void)numbers;
    return vec_max(vec_all(0), 1 - b * u);
}

SPECIALISED void row_slopes(const double *numbers, const double *b, vec *u, size_t count)
{
    (void)numbers;
    for (size_t k = 0; k < count; k++) {
        const vec label = vec_load(b + k * LANES);
        u[k] = vec_select(label * u[k] < 1, -label, vec_all(0));
    }
}

static inline vec row_curvature(const double *numbers, vec b, vec u, vec s)
{
    (void)numbers, (void)b, (void)u, (void)s;
    return vec_all(0);
}

static inline vec row_conjugate(const double *numbers, vec b, vec s)
{
    (void)numbers;
    return s * b;
}

const loss_kernels ISA_NAME(hinge_loss) = {
    {CDLAB_SIZE(cdlab_loss), "hinge",
     "max(0, 1 - b u) for labels b = -1 or +1; needs a ridge and a method on the dual",
     .classifies = true, VECTOR_LOSS_FUNCTIONS},
    .has_kink = true,
    .quadratic_conjugate = true};
