#include "cdlab.h"
#include "linalg/kernels/simd.h"

#include <math.h>

enum { WEIGHT };

static double norm(size_t count, const double *x)
{
    vec squares = {0};
    for (size_t k = 0; k < count; k += LANES) {
        const vec v = vec_load_some(x + k, count - k);
        squares += v * v;
    }
    return sqrt(vec_sum(squares));
}

static double value(const cdlab_block *block, const double *x)
{
    return block->numbers[WEIGHT] * norm(block->count, x);
}

static void prox(const cdlab_block *block, const double *steps, double *x)
{
    const double length = norm(block->count, x), threshold = block->numbers[WEIGHT] * steps[0];
    for (size_t k = 0; k < block->count; k++)
        x[k] = length <= threshold ? 0 : x[k] - x[k] * (threshold / length);
}

static double dual_norm(const cdlab_block *block, const double *v)
{
    return norm(block->count, v) / block->numbers[WEIGHT];
}

/* Away from 0 the Hessian is weight (I - uu') / |x|, for u = x / |x|. */
static void faces(const cdlab_block *block, const double *x, cdlab_face *faces)
{
    const double length = norm(block->count, x), curvature = block->numbers[WEIGHT] / length;
    for (size_t k = 0; k < block->count; k++)
        faces[k] = length > 0 ? (cdlab_face){-INFINITY, INFINITY, curvature * x[k], curvature,
                                             sqrt(curvature) * x[k] / length}
                              : (cdlab_face){0};
}

static bool vanishes(const double *numbers)
{
    return numbers[WEIGHT] == 0;
}

static const cdlab_parameter parameters[] = {{"weight", CDLAB_NUMBER | CDLAB_OBJECT, NULL,
                                              "of each group's norm, or {\"of_max\": share}", 0,
                                              1e100},
                                             CDLAB_GROUP_PARAMETERS,
                                             {0}};

const cdlab_penalty ISA_NAME(group_lasso_penalty) = {CDLAB_SIZE(cdlab_penalty),
                                                     "group-lasso",
                                                     "weight times the sum of the groups' norms",
                                                     parameters,
                                                     .value = value,
                                                     .prox = prox,
                                                     .dual_norm = dual_norm,
                                                     .faces = faces,
                                                     .vanishes = vanishes};
