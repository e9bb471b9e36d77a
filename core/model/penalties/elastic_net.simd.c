/* The ridge term is smooth and so the library's business; these functions are the lasso term's. */
#include "cdlab.h"
#include "linalg/kernels/simd.h"

#include <math.h>

enum { RIDGE, LASSO };

static double value(const cdlab_block *block, const double *x)
{
    vec sum = {0};
    for (size_t k = 0; k < block->count; k += LANES)
        sum += vec_abs(vec_load_some(x + k, block->count - k));
    return block->numbers[LASSO] * vec_sum(sum);
}

/* Soft thresholding. */
static void prox(const cdlab_block *block, const double *steps, double *x)
{
    const double lasso = block->numbers[LASSO];
    size_t k = 0;
    for (; k + LANES <= block->count; k += LANES) {
        const vec threshold = lasso * vec_load(steps + k), v = vec_load(x + k);
        vec_store(x + k, v - vec_clamp(v, -threshold, threshold));
    }
    for (; k < block->count; k++)
        x[k] = fabs(x[k]) <= lasso * steps[k] ? 0 : x[k] - copysign(lasso * steps[k], x[k]);
}

static double dual_norm(const cdlab_block *block, const double *v)
{
    vec largest = {0};
    for (size_t k = 0; k < block->count; k += LANES)
        largest = vec_max(largest, vec_abs(vec_load_some(v + k, block->count - k)));
    return vec_largest(largest) / block->numbers[LASSO];
}

static void faces(const cdlab_block *block, const double *x, cdlab_face *faces)
{
    for (size_t k = 0; k < block->count; k++)
        faces[k] = (cdlab_face){x[k] < 0 ? -INFINITY : 0, x[k] > 0 ? INFINITY : 0,
                                copysign(block->numbers[LASSO], x[k])};
}

static bool vanishes(const double *numbers)
{
    return numbers[LASSO] == 0;
}

static const cdlab_parameter parameters[] = {
    {"ridge", CDLAB_NUMBER, "0", "the weight of |x|^2", 0, 1e100},
    {"lasso", CDLAB_NUMBER | CDLAB_OBJECT, "0", "the weight of |x|_1, or {\"of_max\": share}", 0,
     1e100},
    {0}};

const cdlab_penalty ISA_NAME(elastic_net_penalty) = {CDLAB_SIZE(cdlab_penalty),
                                                     "elastic-net",
                                                     "ridge |x|^2 + lasso |x|_1",
                                                     parameters,
                                                     .value = value,
                                                     .prox = prox,
                                                     .dual_norm = dual_norm,
                                                     .faces = faces,
                                                     .vanishes = vanishes};
