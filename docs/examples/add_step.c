/* The cdlab command with one more step: it doubles a gradient step's length while that gains. */
#include <cdlab.h>

typedef struct {
    double *start, *gradient, *trial;
} search;

static void *create(const cdlab_step_setup *setup, cdlab_error *error)
{
    search *s = cdlab_take(setup->pool, 1, sizeof *s);
    double *room = cdlab_vector(setup->pool, 3 * setup->widest);
    if (!cdlab_pool_ok(setup->pool, error))
        return NULL;
    *s = (search){room, room + setup->widest, room + 2 * setup->widest};
    return s;
}

/* Goes to prox(start - length gradient), and returns the objective there. */
static double try_length(search *s, cdlab_iterate *at, size_t block, double length)
{
    size_t count;
    const size_t *members = cdlab_block_members(at, block, &count);
    for (size_t k = 0; k < count; k++)
        s->trial[k] = s->start[k] - length * s->gradient[k];
    cdlab_prox(at, block, length, s->trial);
    for (size_t k = 0; k < count; k++)
        cdlab_move(at, members[k], s->trial[k]);
    return cdlab_objective(at);
}

static void take(void *state, cdlab_iterate *at, size_t block)
{
    search *s = state;
    size_t count;
    const size_t *members = cdlab_block_members(at, block, &count);
    for (size_t k = 0; k < count; k++) {
        s->start[k] = cdlab_point(at)[members[k]];
        s->gradient[k] = cdlab_partial(at, members[k]);
    }
    double length = 1 / (cdlab_block_lipschitz(at, block) + 1e-100); /* a column may be empty */
    double best = try_length(s, at, block, length);
    for (double next; (next = try_length(s, at, block, 2 * length)) < best; length *= 2)
        best = next;
    try_length(s, at, block, length);
}

static const cdlab_step doubling = {CDLAB_SIZE(cdlab_step), .name = "doubling",
                                    .help = "a gradient step, doubled while the objective falls",
                                    .create = create, .take = take};

int main(int argc, char **argv)
{
    const cdlab_step *const steps[] = {&doubling, NULL};
    const cdlab_extension mine = {CDLAB_SIZE(cdlab_extension), .steps = steps};
    return cdlab_main_with(&mine, argc, argv);
}
