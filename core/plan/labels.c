#include "plan/labels.h"

#include <string.h>

static const char *fill_pattern(cdlab_pool *pool, const char *pattern, const json_t *settings)
{
    const char *open = strchr(pattern, '{');
    const char *close = open ? strchr(open, '}') : NULL;
    if (!close)
        return pattern;
    const json_t *value =
        json_object_get(settings, pool_format(pool, "%.*s", (int)(close - open - 1), open + 1));
    const char *rest = fill_pattern(pool, value ? close + 1 : open + 1, settings);
    return pool_format(pool, "%.*s%s%s", (int)(open - pattern), pattern,
                       value ? value_show(pool, value) : "{", rest ? rest : "");
}

/* A pick, a loss or a penalty that is an object shows as its name and then its own settings. */
static json_t *unfolded(cdlab_pool *pool, const json_t *settings)
{
    const char *key;
    json_t *flat = pool_json(pool, json_object()), *value;
    json_object_foreach ((json_t *)settings, key, value) {
        json_t *name = json_object_get(value, "name");
        json_object_set(flat, key, name ? name : value);
        if (name) {
            json_t *own = pool_json(pool, json_copy(value));
            json_object_del(own, "name");
            json_object_update_missing(flat, own);
        }
    }
    return flat;
}

json_t *make_label(cdlab_pool *pool, const char *pattern, const json_t *settings,
                   const json_t *extra)
{
    enum { LONGEST_PATTERN = 1000, LONGEST_VALUE = 40 };
    const char *label =
        strlen(pattern) > LONGEST_PATTERN ? pattern : fill_pattern(pool, pattern, settings);
    const char *key;
    json_t *parts = unfolded(pool, extra), *value;
    json_object_foreach (parts, key, value) {
        const char *place = pool_format(pool, "{%s}", key), *shown = value_show(pool, value);
        if (!label || !place || strstr(pattern, place))
            continue;
        shown = json_is_string(value) || strlen(shown) <= LONGEST_VALUE ? shown : "given";
        label = pool_format(pool, "%s%s%s = %s", label, *label ? ", " : "", key, shown);
    }
    return value_from_text(label);
}

void tell_labels_apart(json_t *items)
{
    json_t *uses = json_object(), *item;
    size_t index;
    json_array_foreach (items, index, item) {
        const char *label = cdlab_get_text(item, "label");
        const size_t use =
            label && !cdlab_get_flag(item, "own_label") ? cdlab_get_count(uses, label) + 1 : 0;
        cdlab_set_number(uses, label, (double)use);
        json_object_del(item, "own_label");
        if (use > 1)
            json_object_set_new(item, "label", json_sprintf("%s (%zu)", label, use));
    }
    json_decref(uses);
}
