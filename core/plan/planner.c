#include "plan/planner.h"

#include <string.h>

json_t *own_settings(cdlab_pool *pool, const cdlab_parameter *parameters, const json_t *resolved,
                     const json_t *seed)
{
    json_t *settings = pool_json(pool, json_object());
    for (const cdlab_parameter *p = parameters; p && p->name; p++) {
        const json_t *value = json_object_get(resolved, p->name);
        value = !value && strcmp(p->name, "seed") == 0 ? seed : value;
        json_object_set(settings, p->name, (json_t *)value);
    }
    return settings;
}
