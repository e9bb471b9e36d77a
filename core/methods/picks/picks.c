#include "methods/picks/picks.h"

#include <string.h>

static const void *pick_at(const cdlab_extension *extension, size_t index)
{
    static const cdlab_pick *const built_in[] = {&cyclic_pick, &permuted_pick, &uniform_pick,
                                                 &importance_pick, &greedy_pick};
    for (size_t k = 0; extension && extension->picks && extension->picks[k]; k++)
        if (index-- == 0)
            return extension->picks[k];
    return index < LENGTH(built_in) ? built_in[index] : NULL;
}

const component_list every_pick = {"pick", pick_at};

bool pick_prepare(pick_plan *plan, cdlab_error *error)
{
    if (!plan->rule->prepare)
        return true;
    plan->setup.shared = plan->rule->prepare(&plan->setup, error);
    return cdlab_pool_ok(plan->setup.pool, error) && plan->setup.shared;
}

/* The rule may keep the setup. */
bool pick_open(pick_queue *queue, const pick_plan *plan, cdlab_pool *pool, cdlab_random *random,
               cdlab_error *error)
{
    cdlab_pick_setup *setup = cdlab_take(pool, 1, sizeof *setup);
    if (!setup)
        return cdlab_pool_ok(pool, error);
    *setup = plan->setup;
    setup->pool = pool;
    setup->random = random;
    *queue = (pick_queue){plan->rule, plan->rule->create(setup, error), setup->count};
    return cdlab_pool_ok(pool, error) && queue->state;
}

static void draw(pick_queue *queue, size_t *picks)
{
    queue->rule->draw(queue->state, PICKS_AHEAD, picks);
    for (size_t k = 0; k < PICKS_AHEAD; k++) {
        queue->strayed |= picks[k] >= queue->count;
        picks[k] = picks[k] < queue->count ? picks[k] : 0;
    }
}

void pick_begin(pick_queue *queue)
{
    if (!queue->rule->draw)
        return;
    draw(queue, queue->picks);
    pick_refill(queue);
}

void pick_refill(pick_queue *queue)
{
    draw(queue, queue->picks + (queue->taken + PICKS_AHEAD) % LENGTH(queue->picks));
}

void pick_many(pick_queue *queue, size_t count, size_t *picks)
{
    for (size_t done = 0, part; done < count; done += part) {
        const size_t at = queue->taken % LENGTH(queue->picks),
                     left = PICKS_AHEAD - at % PICKS_AHEAD;
        part = count - done < left ? count - done : left;
        memcpy(picks + done, queue->picks + at, part * sizeof *picks);
        queue->taken += part;
        if (part == left)
            pick_refill(queue);
    }
}
