/* The pick rules that do not look at the iterate. Because they do not, an order always knows its
 * next pick, and a method can fetch that column while it works on this one. */
#ifndef CDLAB_METHODS_ORDER_H
#define CDLAB_METHODS_ORDER_H

#include "cdlab.h"

typedef enum {
    ORDER_CYCLIC,   /* the same sequence in every pass */
    ORDER_PERMUTED, /* a fresh permutation in every pass */
    ORDER_UNIFORM,  /* independent draws */
    ORDER_WEIGHTED  /* independent draws from an alias table */
} order_rule;

/* Walker's alias method: a draw from any fixed distribution in O(1). Read-only once built. */
typedef struct {
    double keep; /* the chance that a draw of this slot stays here */
    size_t alias;
} alias_slot;

/* `weights` are not negative and not all zero. NULL if memory runs out. */
const alias_slot *alias_create(cdlab_pool *pool, const double *weights, size_t count);

typedef struct {
    order_rule rule;
    size_t count;
    cdlab_random *random;    /* all but cyclic */
    const size_t *sequence;  /* cyclic: NULL is 0, 1, 2, ... */
    const alias_slot *table; /* weighted */

    size_t upcoming; /* what order_next will return */
    size_t position;
    size_t *permutation;
} pick_order;

/* Call once the fields above the gap are set. False if memory runs out. */
bool order_begin(pick_order *order, cdlab_pool *pool);

static inline size_t order_draw(pick_order *order)
{
    if (order->rule == ORDER_UNIFORM)
        return cdlab_random_index(order->random, order->count);
    if (order->rule == ORDER_WEIGHTED) {
        const size_t slot = cdlab_random_index(order->random, order->count);
        const alias_slot drawn = order->table[slot];
        return cdlab_random_uniform(order->random) < drawn.keep ? slot : drawn.alias;
    }
    const size_t position = order->position;
    order->position = position + 1 < order->count ? position + 1 : 0;
    if (order->rule == ORDER_PERMUTED && position == 0)
        cdlab_random_shuffle(order->random, order->permutation, order->count);
    return order->sequence ? order->sequence[position] : position;
}

static inline size_t order_next(pick_order *order)
{
    const size_t pick = order->upcoming;
    order->upcoming = order_draw(order);
    return pick;
}

#endif
