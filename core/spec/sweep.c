#include "spec/sweep.h"
#include "base/parameters.h"
#include "base/spelling.h"

#include <string.h>

json_t *sweep_choices(const json_t *value)
{
    return json_object_get(value, "each");
}

static bool count_choices(const json_t *sweep, double *count, cdlab_error *error)
{
    const json_t *choices = sweep_choices(sweep);
    if (json_object_size(sweep) != 1 || json_array_size(choices) == 0)
        return cdlab_fail(error, CDLAB_BAD_INPUT,
                          "each: must be a list that is not empty or a range; only objects can "
                          "share keys beside it");
    *count = 0;
    for (size_t i = 0; i < json_array_size(choices); i++) {
        double part = 0;
        if (!sweep_count(json_array_get(choices, i), &part, error))
            return false;
        *count += part;
    }
    return true;
}

bool sweep_count(const json_t *value, double *count, cdlab_error *error)
{
    if (sweep_choices(value))
        return count_choices(value, count, error);
    const char *key;
    json_t *item;
    double part = 0;
    *count = 1;
    json_object_foreach ((json_t *)value, key, item) {
        if (!sweep_count(item, &part, error))
            return parameters_blame(error, key);
        *count *= part;
    }
    for (size_t i = 0; i < json_array_size(value); i++) {
        if (!sweep_count(json_array_get(value, i), &part, error))
            return false;
        *count *= part;
    }
    return true;
}

static bool holds_sweep(const json_t *value)
{
    const char *key;
    json_t *item;
    bool found = sweep_choices(value);
    json_object_foreach ((json_t *)value, key, item)
        found = found || holds_sweep(item);
    for (size_t i = 0; !found && i < json_array_size(value); i++)
        found = holds_sweep(json_array_get(value, i));
    return found;
}

static json_t *expand(const json_t *value);

static json_t *expand_choices(const json_t *choices)
{
    json_t *variants = json_array();
    for (size_t i = 0; i < json_array_size(choices); i++) {
        json_t *more = expand(json_array_get(choices, i));
        json_array_extend(variants, more);
        json_decref(more);
    }
    return variants;
}

/* A problem, a source, a method and the like have names or labels of their own. */
static bool is_whole_item(const char *key)
{
    return word_among(key, "problem|matrix|data|stand_in|name|stop|record");
}

/* The axes of one variant `part` of `member`, which is under `key`. */
static void add_axes(json_t *axes, const char *key, const json_t *member, const json_t *part)
{
    json_t *chosen = json_object_get(part, "value"), *own = json_object();
    const bool is_setting = key && json_is_object(chosen) && !is_whole_item(key);
    if (is_setting && sweep_choices(member))
        flatten_setting(own, key, chosen);
    json_object_update(own, json_object_get(part, "axes"));
    if (is_setting && json_object_get(own, "name")) {
        json_object_set(axes, key, json_object_get(own, "name"));
        json_object_del(own, "name");
    }
    json_object_update_new(axes, own);
    if (key && !json_is_object(chosen))
        json_object_set(axes, key, chosen);
}

/* Every variant so far, with every variant of one member: under `key` of an object, or at `index`
 * of a list. Takes over `variants`. */
static json_t *cross(json_t *variants, const json_t *member, const char *key, size_t index)
{
    if (!holds_sweep(member))
        return variants;
    json_t *parts = expand(member), *product = json_array(), *variant, *part;
    size_t v, p;
    json_array_foreach (variants, v, variant) {
        json_array_foreach (parts, p, part) {
            json_t *value = json_copy(json_object_get(variant, "value"));
            json_t *axes = json_copy(json_object_get(variant, "axes"));
            json_t *chosen = json_object_get(part, "value");
            add_axes(axes, key, member, part);
            if (json_is_array(value))
                json_array_set(value, index, chosen);
            else
                json_object_set(value, key, chosen);
            json_array_append_new(product, json_pack("{soso}", "value", value, "axes", axes));
        }
    }
    json_decref(parts);
    json_decref(variants);
    return product;
}

static json_t *expand(const json_t *value)
{
    if (sweep_choices(value))
        return expand_choices(sweep_choices(value));
    json_t *variants = json_pack("[{sOs{}}]", "value", value, "axes"), *member;
    const char *inner;
    json_object_foreach ((json_t *)value, inner, member)
        variants = cross(variants, member, inner, 0);
    for (size_t i = 0; i < json_array_size(value); i++)
        variants = cross(variants, json_array_get(value, i), NULL, i);
    return variants;
}

json_t *sweep_expand(cdlab_pool *pool, const json_t *value)
{
    return pool_json(pool, expand(value));
}
