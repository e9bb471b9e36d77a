#include "plan/draws.h"
#include "base/digest.h"

#include <string.h>

/* 31 bits, which a solver in any language takes as a seed. */
static json_t *mixed(const char *purpose, double seed, double with)
{
    return json_integer((json_int_t)(digest_format("%s %.0f %.0f", purpose, seed, with).low >> 33));
}

json_t *draw_seed(const json_t *settings, size_t draw)
{
    const json_t *seed = json_object_get(settings, "seed");
    return json_is_number(seed) ? mixed("draw", json_number_value(seed), (double)draw) : NULL;
}

const json_t *settings_seeded(cdlab_pool *pool, const json_t *settings, json_t *seed)
{
    json_t *copy = seed && settings ? pool_json(pool, json_copy((json_t *)settings)) : NULL;
    json_object_set(copy, "seed", seed);
    return seed ? copy : settings;
}

typedef struct {
    const json_t *before, *after; /* the spec's own seed */
} reseeding;

/* `is_seed`: the value is under a key "seed", perhaps in a sweep. */
static json_t *reseeded(const reseeding *seeds, const json_t *value, bool is_seed)
{
    if (is_seed && json_is_number(value))
        return json_is_number(seeds->before) &&
                       json_number_value(value) == json_number_value(seeds->before)
                   ? json_deep_copy(seeds->after)
                   : mixed("seed", json_number_value(value), json_number_value(seeds->after));
    const char *key;
    json_t *copy = json_copy((json_t *)value), *item;
    json_object_foreach ((json_t *)value, key, item)
        json_object_set_new(copy, key, reseeded(seeds, item, is_seed || strcmp(key, "seed") == 0));
    for (size_t i = 0; i < json_array_size(value); i++)
        json_array_set_new(copy, i, reseeded(seeds, json_array_get(value, i), is_seed));
    return copy;
}

json_t *spec_redrawn(cdlab_pool *pool, const json_t *spec, const json_t *seed)
{
    return pool_json(pool,
                     reseeded(&(reseeding){json_object_get(spec, "seed"), seed}, spec, false));
}
