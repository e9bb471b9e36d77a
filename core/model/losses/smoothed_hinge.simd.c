/* The hinge with its corner rounded over a width gamma (Shalev-Shwartz and Zhang, 2013). The corner
 * begins at the label, so a label that is not -1 or +1 moves it. */
#include "model/losses/vector_loss.h"

enum { GAMMA };

static inline vec sign_of(vec b)
{
    return vec_select(b < 0, vec_all(-1), vec_all(1));
}

/* The size of the slope. */
static inline vec steepness(const double *numbers, vec b, vec u)
{
    return vec_clamp(sign_of(b) * (b - u) * (1 / numbers[GAMMA]), vec_all(0), vec_all(1));
}

static inline vec row_value(const double *numbers, vec b, vec u)
{
    const vec s = steepness(numbers, b, u);
    return s * (sign_of(b) * (b - u) - s * numbers[GAMMA] / 2);
}

SPECIALISED void row_slopes(const double *numbers, const double *b, vec *u, size_t count)
{
    for (size_t k = 0; k < count; k++) {
        const vec label = vec_load(b + k * LANES);
        u[k] = -sign_of(label) * steepness(numbers, label, u[k]);
    }
}

static inline vec row_curvature(const double *numbers, vec b, vec u, vec s)
{
    (void)b, (void)u;
    return vec_select(vec_abs(s) * (1 - vec_abs(s)) > 0, vec_all(1 / numbers[GAMMA]), vec_all(0));
}

static inline vec row_conjugate(const double *numbers, vec b, vec s)
{
    return s * (b + s * numbers[GAMMA] / 2);
}

static double bound(const double *numbers)
{
    return 1 / numbers[GAMMA];
}

static const cdlab_parameter parameters[] = {
    {"gamma", CDLAB_NUMBER, "1", "the width of the corner", 1e-12, 1e12}, {0}};

const loss_kernels ISA_NAME(smoothed_hinge_loss) = {
    {CDLAB_SIZE(cdlab_loss), "smoothed-hinge", "the hinge, but quadratic for 1 - b u up to gamma",
     parameters, .classifies = true, .curvature_bound = bound, VECTOR_LOSS_FUNCTIONS},
    .quadratic_conjugate = true,
    VECTOR_LOSS_KERNEL};
