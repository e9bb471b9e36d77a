#include "methods/steps/steps.h"

static const void *step_at(const cdlab_extension *extension, size_t index)
{
    static const cdlab_step *const built_in[] = {&step_gradient, &step_constant, &step_exact};
    const bool has_member = extension && extension->size > offsetof(cdlab_extension, steps);
    for (size_t k = 0; has_member && extension->steps && extension->steps[k]; k++)
        if (index-- == 0)
            return extension->steps[k];
    return index < LENGTH(built_in) ? built_in[index] : NULL;
}

const component_list every_step = {"step", step_at};

/* A step sees an empty block's constant as 0, and not as the stand-in that pick rules are given. */
bool step_scale(const cdlab_step *step, const cdlab_step_setup *setup, double relaxation,
                step_sizes *scaled)
{
    const step_sizes *own = &((const coordinate_plan *)setup->detail)->sizes;
    const partition blocks = own->blocks;
    *scaled = (step_sizes){blocks, padded_vector(setup->pool, blocks.count),
                           padded_vector(setup->pool, blocks.coordinates)};
    if (!scaled->lipschitz || !scaled->steps)
        return false;
    for (size_t index = 0; index < blocks.count; index++)
        scaled->lipschitz[index] = step_sizes_constant(own, index);
    step->constants(setup, scaled->lipschitz);
    for (size_t index = 0; index < blocks.count; index++) {
        const block b = partition_block(&blocks, index);
        const bool kept = scaled->lipschitz[index] == step_sizes_constant(own, index);
        const double length = relaxation * step_for(scaled->lipschitz[index]);
        for (size_t k = 0; k < b.count; k++) {
            const size_t j = block_member(b, k); /* an intercept has a longer step of its own */
            scaled->steps[j] = kept ? relaxation * own->steps[j] : length;
        }
        scaled->lipschitz[index] /= relaxation;
    }
    return true;
}
