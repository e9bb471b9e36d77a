#include "cli/pairing.h"
#include "base/digest.h"

pairing pairing_create(cdlab_pool *pool, size_t most)
{
    return (pairing){pool, cdlab_take(pool, most, sizeof(pair))};
}

void pairing_add(pairing *all, size_t side, const void *item, json_t *keys)
{
    pair alone = {.keys = pool_json(all->pool, keys)};
    alone.items[side] = item;
    if (all->pairs)
        all->pairs[all->count++] = alone;
}

/* NULL unless the pair has only an item of this side. */
static const json_t *key_if_alone(const pair *it, size_t side, size_t level)
{
    return it->items[side] && !it->items[!side] ? json_array_get(it->keys, level) : NULL;
}

/* Each new item that is still alone takes the first such old one that has the same key. */
static void match_level(const pairing *all, size_t level)
{
    json_t *waiting = pool_object(all->pool);
    const json_t *key;
    for (size_t k = all->count; k-- > 0;)
        if ((key = key_if_alone(all->pairs + k, OLD, level)))
            indices_add(waiting, digest_json(key).text, k);
    for (pair *it = all->pairs; it < all->pairs + all->count; it++) {
        key = key_if_alone(it, NEW, level);
        json_t *stack = key ? json_object_get(waiting, digest_json(key).text) : NULL;
        if (!json_array_size(stack))
            continue;
        const size_t top = json_array_size(stack) - 1;
        pair *old = all->pairs + index_at(stack, top);
        json_array_remove(stack, top);
        it->items[OLD] = old->items[OLD];
        old->items[OLD] = NULL;
    }
}

const pair *pairing_finish(const pairing *all)
{
    for (size_t level = 0; all->count && level < json_array_size(all->pairs->keys); level++)
        match_level(all, level);
    const pair *list = NULL; /* built from its end */
    for (size_t side = OLD; side < SIDES; side++)
        for (size_t k = all->count; k-- > 0;) {
            pair *it = all->pairs + k;
            if (it->items[side] && (side == NEW || !it->items[NEW]))
                it->next = list, list = it;
        }
    return list;
}
