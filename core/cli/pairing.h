/* Finds out which of the old things and the new ones are the same, though they may have been
 * edited, moved, added or dropped. */
#ifndef CDLAB_CLI_PAIRING_H
#define CDLAB_CLI_PAIRING_H

#include "base/values.h"

enum { OLD, NEW, SIDES };

typedef struct pair {
    const struct pair *next;
    const void *items[SIDES]; /* NULL on the side that lacks it */
    const json_t *keys;
} pair;

typedef struct {
    cdlab_pool *pool;
    pair *pairs;
    size_t count;
} pairing;

/* For up to `most` items on both sides together. */
pairing pairing_create(cdlab_pool *pool, size_t most);
/* Takes over `keys`, a list of values from the surest sign of being the same to the weakest. */
void pairing_add(pairing *all, size_t side, const void *item, json_t *keys);
/* A list in the order of the new items, followed by those that are only old. */
const pair *pairing_finish(const pairing *all);

#endif
