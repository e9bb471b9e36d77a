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

/* A uniform draw cannot stray, and costs less than the check would. */
static void draw(pick_queue *queue, size_t count, size_t *picks)
{
    queue->rule->draw(queue->state, count, picks);
    for (size_t k = 0; queue->rule != &uniform_pick && k < count; k++) {
        queue->strayed |= picks[k] >= queue->count;
        picks[k] = picks[k] < queue->count ? picks[k] : 0;
    }
}

void pick_begin(pick_queue *queue)
{
    if (!queue->rule->draw)
        return;
    draw(queue, PICKS_AHEAD, queue->picks);
    pick_refill(queue);
}

void pick_refill(pick_queue *queue)
{
    draw(queue, PICKS_AHEAD, queue->picks + (queue->taken + PICKS_AHEAD) % LENGTH(queue->picks));
}

/* Where the whole queue is due, the picks that follow it need not pass through it. */
void pick_many(pick_queue *queue, size_t count, size_t *picks)
{
    const size_t known = LENGTH(queue->picks);
    size_t done = 0;
    while (done < count && (queue->taken % known != 0 || count - done <= known))
        picks[done++] = pick_next(queue);
    if (done == count)
        return;
    memcpy(picks + done, queue->picks, sizeof queue->picks);
    draw(queue, count - done - known, picks + done + known);
    draw(queue, known, queue->picks);
}
