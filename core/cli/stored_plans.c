#include "cli/stored_plans.h"
#include "base/files.h"

#include <stdlib.h>
#include <string.h>

/* Whether `stored` is the plan of a spec other than `plan`'s. A spec that is gone, or
 * results that were moved or copied here, most likely belong to this one under an earlier path. */
static bool is_taken(const json_t *stored, const json_t *plan)
{
    const char *path = cdlab_get_text(stored, "path"), *out = cdlab_get_text(stored, "out");
    return file_exists(path) && !cdlab_text_is(plan, "path", path) &&
           (!out || cdlab_text_is(plan, "out", out));
}

/* Two specs with one file name get NAME and NAME-2, and each finds its own folder again. */
static void choose_folder(const invocation *call, json_t *plan, json_t *chosen)
{
    const char *name = cdlab_get_text(plan, "name"), *free_folder = NULL, *own = NULL;
    for (size_t k = 1, gaps = 0; !own && !gaps; k++) {
        const char *folder = k == 1 ? name : pool_format(call->pool, "%s-%zu", name, k);
        if (!folder)
            return;
        const char *path =
            path_join(call->pool, path_join(call->pool, call->out, folder), "plan.json");
        json_t *stored = json_load_file(path, 0, NULL);
        const bool in_use = json_object_get(chosen, folder) || is_taken(stored, plan);
        if (cdlab_text_is(stored, "path", cdlab_get_text(plan, "path")))
            own = folder;
        else if (!in_use && !free_folder)
            free_folder = folder;
        gaps += !stored && !in_use;
        json_decref(stored);
    }
    const char *folder = own ? own : free_folder;
    if (strcmp(folder, name) != 0)
        printf("note: %s/%s belongs to another spec of that name, so this one is in %s/%s.\n",
               call->out, name, call->out, folder);
    cdlab_set_flag(chosen, folder, true);
    cdlab_set_text(plan, "folder", folder);
}

/* A damaged plan is simply replaced; one from a newer release is not. */
static bool may_replace(const char *path, cdlab_error *error)
{
    json_t *old = json_load_file(path, 0, NULL);
    const bool known = format_is_known(old, error) || cdlab_blame(error, "%s", path);
    json_decref(old);
    return known;
}

bool plans_save(const invocation *call, const json_t *plans, cdlab_error *error)
{
    if (!folder_create(call->out, error))
        return false;
    const char *out = cdlab_adopt(call->pool, realpath(call->out, NULL), free);
    json_t *chosen = pool_json(call->pool, json_object());
    for (size_t p = 0; p < json_array_size(plans); p++) {
        json_t *plan = json_array_get(plans, p);
        cdlab_set_text(plan, "out", out);
        if (!cdlab_get_text(plan, "experiment"))
            choose_folder(call, plan, chosen);
        const char *path =
            pool_format(call->pool, "%s/%s/plan.json", call->out, cdlab_get_text(plan, "folder"));
        if (!cdlab_pool_ok(call->pool, error) || !may_replace(path, error) ||
            !file_write_json(path, plan, error))
            return false;
    }
    return true;
}

static bool load_plan(cdlab_pool *pool, const char *out, const char *folder, json_t *plans,
                      cdlab_error *error)
{
    const char *path = pool_format(pool, "%s/%s/plan.json", out, folder);
    if (!file_exists(path))
        return true;
    json_t *plan = json_load_file(path, 0, NULL);
    size_t place = json_array_size(plans);
    while (place > 0 && cdlab_get_count(json_array_get(plans, place - 1), "position") >
                            cdlab_get_count(plan, "position"))
        place--;
    json_array_insert_new(plans, place, plan);
    if (!format_is_known(plan, error))
        return cdlab_blame(error, "%s", path);
    cdlab_set_text(plan, "folder", folder);
    return (cdlab_get_text(plan, "profile") && cdlab_get_length(plan, "cases")) ||
           cdlab_fail(error, CDLAB_SYSTEM, "%s is damaged; running its spec again mends it", path);
}

/* A spec's folder is directly in OUT, or in its experiment's. */
static bool load_below(cdlab_pool *pool, const char *out, const char *parent, json_t *plans,
                       cdlab_error *error)
{
    const json_t *names = folder_entries(pool, path_join(pool, out, parent ? parent : ""));
    bool ok = true;
    for (size_t e = 0; ok && e < json_array_size(names); e++) {
        const char *name = json_string_value(json_array_get(names, e));
        ok = load_plan(pool, out, parent ? path_join(pool, parent, name) : name, plans, error) &&
             (parent || strcmp(name, "store") == 0 || load_below(pool, out, name, plans, error));
    }
    return ok;
}

json_t *plans_load(cdlab_pool *pool, const char *out, cdlab_error *error)
{
    json_t *plans = pool_json(pool, json_array());
    if (!load_below(pool, out, NULL, plans, error))
        return NULL;
    if (json_array_size(plans) == 0)
        cdlab_fail(error, CDLAB_BAD_INPUT, "%s holds no results; `run` or `reproduce` makes them",
                   out);
    return json_array_size(plans) ? plans : NULL;
}

json_t *plans_find(cdlab_pool *pool, const char **out, cdlab_error *error)
{
    if (!file_exists(path_join(pool, *out, "plan.json")))
        return plans_load(pool, *out, error);
    const char *folder = cdlab_adopt(pool, realpath(*out, NULL), free);
    const char *root = folder ? path_folder(pool, folder) : NULL;
    if (root && !folder_exists(path_join(pool, root, "store")))
        root = path_folder(pool, root);
    json_t *plans = pool_json(pool, json_array());
    if (!cdlab_pool_ok(pool, error) || !root)
        return NULL;
    *out = root;
    folder += strlen(root);
    return load_plan(pool, root, folder + (*folder == '/'), plans, error) ? plans : NULL;
}
