#include "base/files.h"
#include "base/places.h"
#include "formats/formats.h"
#include "plan/planned.h"
#include "spec/locate.h"

const char *input_path(cdlab_pool *pool, const spec_plan *plan, const char *name)
{
    const char *own = path_folder(pool, plan->path),
               *folder = spec_folder_of(plan->spec, name, NULL);
    return path_revealed(pool, folder ? path_revealed(pool, own, folder) : own, name);
}

/* The key is the name as stored results have it. */
const char *input_text(cdlab_pool *pool, const spec_plan *plan, const char *name,
                       cdlab_error *error)
{
    json_t *kept = value_member(plan->document, "inputs", json_object);
    const char *key = *name == '/' ? path_veiled(pool, name) : name;
    if (cdlab_get_text(kept, key))
        return cdlab_get_text(kept, key);
    const char *text = formats_text(pool, input_path(pool, plan, name), NULL, error);
    if (text)
        cdlab_set_text(kept, key, text);
    return text;
}

void inputs_forget(cdlab_pool *pool, const spec_plan *plan)
{
    json_t *kept = json_object_get(plan->document, "inputs"), *text;
    const char *name;
    void *next;
    json_object_foreach_safe (kept, next, name, text)
        if (file_exists(input_path(pool, plan, name)))
            json_object_del(kept, name);
}
