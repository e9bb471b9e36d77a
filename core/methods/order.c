#include "methods/order.h"

/* Vose's construction. `work` holds the slots below the mean at its front and the rest at its back;
 * each short slot is topped up from a tall one, which may become short in turn. */
static void level_slots(alias_slot *table, size_t *work, size_t count)
{
    size_t shorts = 0, talls = count;
    for (size_t i = 0; i < count; i++)
        work[table[i].keep < 1 ? shorts++ : --talls] = i;
    while (shorts > 0 && talls < count) {
        const size_t low = work[--shorts], high = work[talls];
        table[low].alias = high;
        table[high].keep -= 1 - table[low].keep;
        if (table[high].keep < 1) {
            talls++;
            work[shorts++] = high;
        }
    }
}

const alias_slot *alias_create(cdlab_pool *pool, const double *weights, size_t count)
{
    alias_slot *table = cdlab_take(pool, count, sizeof *table);
    size_t *work = cdlab_take(pool, count, sizeof *work);
    if (!table || !work)
        return NULL;
    double total = 0;
    for (size_t i = 0; i < count; i++)
        total += weights[i];
    /* A slot that rounding leaves unlevelled is its own alias, so it keeps every draw. */
    for (size_t i = 0; i < count; i++)
        table[i] = (alias_slot){weights[i] / total * (double)count, i};
    level_slots(table, work, count);
    return table;
}

bool order_begin(pick_order *order, cdlab_pool *pool)
{
    if (order->rule == ORDER_PERMUTED) {
        order->sequence = order->permutation = cdlab_take(pool, order->count, sizeof(size_t));
        if (!order->permutation)
            return false;
        for (size_t i = 0; i < order->count; i++)
            order->permutation[i] = i;
    }
    order->position = 0;
    order->upcoming = order_draw(order);
    return true;
}
