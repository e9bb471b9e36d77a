#include "cdlab.h"
#include "linalg/kernels/simd.h"

#include <math.h>

static double lower_of(const double *numbers)
{
    return isnan(numbers[0]) ? -INFINITY : numbers[0];
}

static double upper_of(const double *numbers)
{
    return isnan(numbers[1]) ? INFINITY : numbers[1];
}

static double value(const cdlab_block *block, const double *x)
{
    const double lower = lower_of(block->numbers), upper = upper_of(block->numbers);
    for (size_t k = 0; k < block->count; k++)
        if (x[k] < lower || x[k] > upper)
            return INFINITY;
    return 0;
}

static void prox(const cdlab_block *block, const double *steps, double *x)
{
    (void)steps;
    const double lower = lower_of(block->numbers), upper = upper_of(block->numbers);
    size_t k = 0;
    for (; k + LANES <= block->count; k += LANES)
        vec_store(x + k, vec_clamp(vec_load(x + k), vec_all(lower), vec_all(upper)));
    for (; k < block->count; k++)
        x[k] = x[k] < lower ? lower : x[k] > upper ? upper : x[k];
}

static double conjugate(const cdlab_block *block, const double *v)
{
    const double lower = lower_of(block->numbers), upper = upper_of(block->numbers);
    double sum = 0;
    for (size_t k = 0; k < block->count; k++)
        sum += v[k] == 0 ? 0 : v[k] * (v[k] > 0 ? upper : lower);
    return sum;
}

static void faces(const cdlab_block *block, const double *x, cdlab_face *faces)
{
    const double lower = lower_of(block->numbers), upper = upper_of(block->numbers);
    for (size_t k = 0; k < block->count; k++)
        faces[k] =
            lower < x[k] && x[k] < upper ? (cdlab_face){lower, upper} : (cdlab_face){x[k], x[k]};
}

static bool accepts(const double *numbers, cdlab_error *error)
{
    return lower_of(numbers) <= upper_of(numbers) ||
           cdlab_fail(error, CDLAB_BAD_INPUT, "lower: is %g, above the upper bound %g", numbers[0],
                      numbers[1]);
}

static bool vanishes(const double *numbers)
{
    return isnan(numbers[0]) && isnan(numbers[1]);
}

static const cdlab_parameter parameters[] = {
    {"lower", CDLAB_NUMBER, "null", "the least value of a coordinate; by default none"},
    {"upper", CDLAB_NUMBER, "null", "the largest value of a coordinate; by default none"},
    {0}};

const cdlab_penalty ISA_NAME(box_penalty) = {CDLAB_SIZE(cdlab_penalty),
                                             "box",
                                             "0 between the bounds, and infinite outside",
                                             parameters,
                                             .value = value,
                                             .prox = prox,
                                             .conjugate = conjugate,
                                             .faces = faces,
                                             .accepts = accepts,
                                             .vanishes = vanishes};
