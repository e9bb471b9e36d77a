#include "cli/stored_plans.h"
#include "base/digest.h"
#include "base/files.h"
#include "cli/plans.h"
#include "store/ownership.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

/* Of the cases, which name the runs. Plans before release 1.2.0 have none. */
static bool has_own_checksum(const json_t *plan)
{
    return cdlab_text_is(plan, "checksum", digest_json(json_object_get(plan, "cases")).text);
}

/* `plan` is NULL if the file is absent or no JSON. As in the store, a newer format is believed only
 * if the checksum is not ours. */
static bool read_plan(cdlab_pool *pool, const char *path, json_t **plan, cdlab_error *error)
{
    size_t size = 0;
    cdlab_pool *scratch = cdlab_pool_create();
    const char *text = file_read(scratch, path, &size, error);
    const bool absent = !text && (errno == ENOENT || errno == ENOTDIR);
    json_t *parsed = text ? json_loadb(text, size, 0, NULL) : NULL;
    cdlab_pool_destroy(scratch);
    *plan = parsed ? pool_json(pool, parsed) : NULL;
    if (!text)
        return absent;
    return format_is_known(*plan, error) || has_own_checksum(*plan) ||
           cdlab_blame(error, "%s", path);
}

/* Whether `stored` is the plan of a spec other than `plan`'s. A spec that is gone, or
 * results that were moved or copied here, most likely belong to this one under an earlier path. */
static bool is_taken(const json_t *stored, const spec_plan *plan)
{
    const char *path = cdlab_get_text(stored, "path"), *out = cdlab_get_text(stored, "out");
    return file_exists(path) && strcmp(plan->path, path) != 0 &&
           (!out || cdlab_text_is(plan->document, "out", out));
}

/* Two specs with one file name get NAME and NAME-2, and each finds its own folder again. */
static bool choose_folder(const invocation *call, spec_plan *plan, json_t *chosen,
                          cdlab_error *error)
{
    const char *name = plan->name, *free_folder = NULL, *own = NULL;
    for (size_t k = 1, gaps = 0; !own && !gaps; k++) {
        const char *folder = k == 1 ? name : pool_format(call->pool, "%s-%zu", name, k);
        if (!folder)
            return cdlab_pool_ok(call->pool, error);
        const char *path =
            path_join(call->pool, path_join(call->pool, call->out, folder), "plan.json");
        json_t *stored;
        if (!read_plan(call->pool, path, &stored, error))
            return false;
        const bool in_use = json_object_get(chosen, folder) || is_taken(stored, plan);
        if (cdlab_text_is(stored, "path", plan->path))
            own = folder;
        else if (!in_use && !free_folder)
            free_folder = folder;
        gaps += !stored && !in_use;
    }
    const char *folder = own ? own : free_folder;
    if (strcmp(folder, name) != 0)
        printf("note: %s/%s belongs to another spec of that name, so this one is in %s/%s.\n",
               call->out, name, call->out, folder);
    cdlab_set_flag(chosen, folder, true);
    plan->folder = folder;
    return true;
}

/* A damaged plan is simply replaced; one from a newer release is not. */
static bool save_plan(cdlab_pool *pool, const char *out, const spec_plan *plan, cdlab_error *error)
{
    const char *path = path_join(pool, path_join(pool, out, plan->folder), "plan.json");
    json_t *old, *document = plan->document;
    cdlab_set_text(document, "folder", plan->folder);
    cdlab_set_text(document, "checksum", digest_json(json_object_get(document, "cases")).text);
    return cdlab_pool_ok(pool, error) && read_plan(pool, path, &old, error) &&
           file_write_json(path, document, error);
}

bool plans_save(const invocation *call, spec_plan *plans, cdlab_error *error)
{
    if (!folder_create(call->out, error))
        return false;
    const char *out = cdlab_adopt(call->pool, realpath(call->out, NULL), free);
    json_t *chosen = pool_json(call->pool, json_object());
    for (spec_plan *plan = plans; plan; plan = plan->next) {
        cdlab_set_text(plan->document, "out", out);
        if (!plan->experiment && !choose_folder(call, plan, chosen, error))
            return false;
    }
    bool ok = ownership_check(call->out, plans, error);
    for (const spec_plan *plan = plans; ok && plan; plan = plan->next) {
        cdlab_pool *scratch = cdlab_pool_create();
        ok = cdlab_pool_ok(call->pool, error) && save_plan(scratch, call->out, plan, error);
        cdlab_pool_destroy(scratch);
    }
    return ok;
}

typedef struct {
    cdlab_pool *pool;
    const char *out;
    spec_plan **plans;
    bool strict; /* a plan that is unseen or altered is an error */
    cdlab_error *error;
} plan_search;

static bool load_plan(const plan_search *search, const char *folder)
{
    const char *place = path_join(search->pool, search->out, folder);
    const char *path = path_join(search->pool, place, "plan.json");
    json_t *document;
    if (!file_exists(path) && !search->strict)
        return true;
    if (!read_plan(search->pool, path, &document, search->error))
        return false;
    if (!file_exists(path) && !folder_has_results(search->pool, place))
        return true;
    const bool altered = json_object_get(document, "checksum") && !has_own_checksum(document);
    const bool trusted = !(search->strict && altered) && format_is_known(document, search->error);
    cdlab_set_text(document, "folder", folder);
    spec_plan *plan = plan_open(search->pool, trusted ? document : NULL, search->error);
    if (!plan)
        return cdlab_blame(search->error, "%s", path);
    plans_insert(search->plans, plan);
    return true;
}

/* A spec's folder is directly in OUT, or in its experiment's. */
static bool load_below(const plan_search *search, const char *parent)
{
    const char *place = path_join(search->pool, search->out, parent ? parent : "");
    const json_t *names = folder_entries(search->pool, place);
    if (!names && search->strict && errno != ENOENT && errno != ENOTDIR)
        return file_failure(search->error, "read", place);
    bool ok = true;
    for (size_t e = 0; ok && e < json_array_size(names); e++) {
        const char *name = json_string_value(json_array_get(names, e));
        if (strcmp(name, "lost+found") == 0) /* the file system's own, and closed to users */
            continue;
        ok = load_plan(search, parent ? path_join(search->pool, parent, name) : name) &&
             (parent || strcmp(name, "store") == 0 || load_below(search, name));
    }
    return ok;
}

static spec_plan *load_plans(cdlab_pool *pool, const char *out, bool strict, cdlab_error *error)
{
    spec_plan *plans = NULL;
    if (!load_below(&(plan_search){pool, out, &plans, strict, error}, NULL) ||
        !cdlab_pool_ok(pool, error))
        return NULL;
    if (!plans)
        cdlab_fail(error, CDLAB_BAD_INPUT, "%s holds no results; `run` or `reproduce` makes them",
                   out);
    return plans;
}

spec_plan *plans_load(cdlab_pool *pool, const char *out, cdlab_error *error)
{
    return load_plans(pool, out, false, error);
}

spec_plan *plans_load_all(cdlab_pool *pool, const char *out, cdlab_error *error)
{
    return load_plans(pool, out, true, error);
}

spec_plan *plans_find(cdlab_pool *pool, const char **out, cdlab_error *error)
{
    if (!file_exists(path_join(pool, *out, "plan.json")))
        return plans_load(pool, *out, error);
    const char *folder = cdlab_adopt(pool, realpath(*out, NULL), free);
    const char *root = folder ? path_folder(pool, folder) : NULL;
    if (root && !folder_exists(path_join(pool, root, "store")))
        root = path_folder(pool, root);
    spec_plan *plans = NULL;
    if (!cdlab_pool_ok(pool, error) || !root)
        return NULL;
    *out = root;
    folder += strlen(root);
    const plan_search search = {pool, root, &plans, .error = error};
    return load_plan(&search, folder + (*folder == '/')) ? plans : NULL;
}
