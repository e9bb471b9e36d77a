#include "linalg/kernels/draws.h"
#include "methods/picks/picks.h"

typedef struct {
    const draw_kernel_table *kernels;
    cdlab_random *random;
    size_t blocks;
} uniform;

static void *create(const cdlab_pick_setup *setup, cdlab_error *error)
{
    (void)error;
    const uniform fresh = {draw_kernels(isa_chosen()), setup->random, setup->count};
    return pool_keep(setup->pool, &fresh, sizeof fresh);
}

static void draw(void *state, size_t count, size_t *picks)
{
    const uniform *u = state;
    u->kernels->indices(u->random, u->blocks, count, picks);
}

const cdlab_pick uniform_pick = {CDLAB_SIZE(cdlab_pick), "uniform",
                                 "independent draws with equal chances", .create = create, draw};
