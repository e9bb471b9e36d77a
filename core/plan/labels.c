#include "plan/labels.h"
#include "base/files.h"

#include <string.h>

const char *label_fill(cdlab_pool *pool, const char *pattern, const json_t *settings)
{
    cdlab_error ignored;
    draft *label = strchr(pattern, '{') ? draft_create(pool, &ignored) : NULL;
    for (size_t length; label && *pattern; pattern += length) {
        length = 1 + strcspn(pattern + 1, "{}");
        const bool is_place = *pattern == '{' && pattern[length] == '}';
        const char *key = is_place ? pool_format(pool, "%.*s", (int)length - 1, pattern + 1) : NULL;
        const json_t *value = json_object_get(settings, key);
        if (value)
            fputs(value_show(pool, value), label->stream);
        else
            fwrite(pattern, 1, length, label->stream);
        length += value != NULL;
    }
    return label && draft_text(label) ? draft_text(label) : pattern;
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
    enum { LONGEST_VALUE = 40 };
    const char *label = label_fill(pool, pattern, settings);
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
