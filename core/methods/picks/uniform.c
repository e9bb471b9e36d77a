#include "methods/picks/picks.h"

void *pick_keep_setup(const cdlab_pick_setup *setup, cdlab_error *error)
{
    (void)error;
    return (void *)setup; /* only read */
}

static void draw(void *state, size_t count, size_t *picks)
{
    const cdlab_pick_setup setup = *(const cdlab_pick_setup *)state;
    cdlab_random random = *setup.random;
    for (size_t k = 0; k < count; k++)
        picks[k] = cdlab_random_index(&random, setup.count);
    *setup.random = random;
}

const cdlab_pick uniform_pick = {CDLAB_SIZE(cdlab_pick), "uniform",
                                 "independent draws with equal chances", .create = pick_keep_setup,
                                 draw};
