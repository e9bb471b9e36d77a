/* The picks that do not depend on the iterate, behind the interface of those that do. */
#include "methods/eigen/pickers/sweep.h"
#include "methods/picks/picks.h"

typedef struct {
    eigen_iterate *it;
    eigen_rule rule;
    pick_queue queue;
    const sweep_kernel_table *kernels;
    bool *taken; /* earlier in this pick */
} ordered;

static void *create(cdlab_pool *pool, eigen_iterate *it, const eigen_rule *rule,
                    cdlab_random *random)
{
    bool *taken = cdlab_take(pool, it->n, sizeof *taken);
    const ordered fresh = {it, *rule, .kernels = sweep_kernels(isa_chosen()), taken};
    ordered *b = pool_keep(pool, &fresh, sizeof fresh);
    pick_plan plan = {rule->order, {.count = it->n, .pool = pool}};
    if (!b || !pick_prepare(&plan, IGNORE_ERROR) ||
        !pick_open(&b->queue, &plan, pool, random, IGNORE_ERROR))
        return NULL;
    pick_begin(&b->queue);
    return b;
}

static size_t pick(void *state, size_t *chosen)
{
    ordered *b = state;
    const bool distinct = !b->rule.replace && b->rule.count > 1;
    for (size_t c = 0; c < b->rule.count; c++) {
        do
            chosen[c] = pick_next(&b->queue);
        while (distinct && b->taken[chosen[c]]);
        if (distinct)
            b->taken[chosen[c]] = true;
    }
    for (size_t c = 0; distinct && c < b->rule.count; c++)
        b->taken[chosen[c]] = false;
    return b->rule.count;
}

static void move(void *state, size_t count, const size_t *chosen, const double *steps)
{
    const ordered *b = state;
    b->kernels->run(b->it, &(sweep){count, chosen, steps, chosen[0], pick_peek(&b->queue, 0)});
}

const eigen_picker ordered_picker = {create, pick, move};
