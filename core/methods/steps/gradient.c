/* The proximal gradient steps, which differ only in their constants. */
#include "methods/steps/steps.h"

static void keep_own(const cdlab_step_setup *setup, double *constants)
{
    (void)setup, (void)constants;
}

static void take_largest(const cdlab_step_setup *setup, double *constants)
{
    const double largest = vector_largest(setup->count, constants);
    for (size_t b = 0; b < setup->count; b++)
        constants[b] = largest;
}

const cdlab_step step_gradient = {
    CDLAB_SIZE(cdlab_step), "gradient",
    "a proximal gradient step of 1 over the block's Lipschitz constant", .constants = keep_own};

const cdlab_step step_constant = {
    CDLAB_SIZE(cdlab_step), "constant",
    "a proximal gradient step of 1 over the largest constant of any block",
    .constants = take_largest};
