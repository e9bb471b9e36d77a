/* Where a setting of a method or a case is found, for names and for selectors alike. */
#include "report/expressions/tree.h"

#include <string.h>

/* "penalty.lasso.of_max" */
static const json_t *at_path(const json_t *object, const char *path)
{
    const json_t *value = json_object_get(object, path);
    const size_t length = strcspn(path, ".");
    if (value || !path[length])
        return value;
    const char *key;
    json_t *inner;
    json_object_foreach ((json_t *)object, key, inner)
        if (strlen(key) == length && strncmp(key, path, length) == 0)
            return at_path(inner, path + length + 1);
    return NULL;
}

/* {"name": "huber", "delta": 1} stands for its name, as if written "huber". */
static const json_t *named(const json_t *value)
{
    const json_t *name = json_object_get(value, "name");
    return name ? name : value;
}

const json_t *setting_of_method(const summary_method *method, const char *name)
{
    const json_t *value = named(at_path(method->settings, name));
    value = value ? value : json_object_get(method->stop, name);
    return value ? value : json_object_get(method->axes, name);
}

const json_t *setting_of_case(const summary_case *instance, const char *name)
{
    const json_t *value = at_path(instance->settings, name);
    value = value ? value : json_object_get(instance->axes, name);
    return named(value ? value : at_path(instance->nested, name));
}

void settings_offer(spelling *guess, const json_t *settings)
{
    const char *key;
    json_t *value;
    json_object_foreach ((json_t *)settings, key, value) {
        spelling_offer(guess, key);
        settings_offer(guess, value);
    }
}
