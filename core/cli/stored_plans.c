#include "base/digest.h"
#include "base/files.h"
#include "base/places.h"
#include "cli/plans.h"
#include "spec/locate.h"
#include "store/ownership.h"
#include "store/staging.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

/* Stands for the home's experiments/ at the start of a stored path. */
#define SHIPPED "{shipped}"

void results_wait(cdlab_pool *pool, const char *out)
{
    if (results_lock(pool, out, false))
        return;
    puts("Waiting for another command that is writing these results.");
    results_lock(pool, out, true);
}

/* ---- Between disk and memory ---------------------------------------------------------------- */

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
    SCOPED cdlab_pool *scratch = cdlab_pool_create();
    const char *text = file_read(scratch, path, &size, error);
    *plan = text ? json_loadb(text, size, 0, NULL) : NULL;
    if (!text)
        return errno == ENOENT || errno == ENOTDIR;
    if (*plan)
        pool_json(pool, *plan);
    return format_is_known(*plan, error) || has_own_checksum(*plan) ||
           cdlab_blame(error, "%s", path);
}

static const char *const placed_keys[] = {"path", "study"};

static void set_path(json_t *document, const char *key, const char *path)
{
    json_object_set_new(document, key, json_string_nocheck(path));
}

/* Releases before 1.2.0 kept absolute paths, and had only shipped experiments. A spec that was
 * copied along with its results is the one that counts. */
static void locate_absolute(cdlab_pool *pool, const char *out, json_t *document, const char *path)
{
    const char *was = cdlab_get_text(document, "out");
    const char *experiment = cdlab_get_text(document, "experiment");
    const char *study = experiment ? path_join(pool, shipped_folder(pool), experiment) : NULL;
    const char *moved = was ? path_join(pool, out, path_between(pool, was, path)) : NULL;
    if (study)
        set_path(document, "study", study);
    if (study && !file_exists(path)) /* for its published curves */
        set_path(document, "path", path_join(pool, study, path_name(path)));
    else if (!study && file_exists(moved))
        set_path(document, "path", moved);
}

static void locate(cdlab_pool *pool, const char *out, json_t *document)
{
    for (size_t k = 0; k < LENGTH(placed_keys); k++) {
        const char *way = cdlab_get_text(document, placed_keys[k]);
        if (!way)
            continue;
        if (*way == '/') {
            locate_absolute(pool, out, document, way);
            return;
        }
        if (path_within(SHIPPED, way))
            way = path_join(pool, shipped_folder(pool), path_within(SHIPPED, way));
        set_path(document, placed_keys[k], path_revealed(pool, out, way));
    }
}

json_t *plan_to_store(cdlab_pool *pool, const char *out, const spec_plan *shown)
{
    json_t *document = pool_json(pool, json_copy(shown->document));
    for (size_t k = 0; k < LENGTH(placed_keys); k++) {
        const char *path = cdlab_get_text(document, placed_keys[k]);
        const char *ours =
            path ? path_within(shipped_folder(pool), path_absolute(pool, path)) : NULL;
        if (path)
            cdlab_set_text(document, placed_keys[k],
                           ours ? path_join(pool, SHIPPED, ours) : path_to_show(pool, out, path));
    }
    json_object_del(document, "shared");
    json_object_set_new(document, "warnings", json_copy(shown->warnings));
    cdlab_set_text(document, "checksum", digest_json(json_object_get(document, "cases")).text);
    return document;
}

/* Only running needs to know where the data and the solvers are. */
static void forget_places(json_t *document)
{
    for (member it = members_at(document, "cases"); member_next(&it);) {
        json_t *source = json_object_get(it.value, "source");
        if (json_object_get(source, "path"))
            json_object_set(source, "path", json_object_get(source, "name"));
        for (member method = members_at(it.value, "methods"); member_next(&method);)
            if (json_object_get(method.value, "folder"))
                cdlab_set_text(method.value, "folder", ".");
    }
}

spec_plan *plan_to_show(cdlab_pool *pool, const spec_plan *plan, cdlab_error *error)
{
    json_t *document = pool_json(pool, plan_edited(plan->document, value_veiled, NULL));
    for (size_t k = 0; k < LENGTH(placed_keys); k++)
        json_object_set(document, placed_keys[k], json_object_get(plan->document, placed_keys[k]));
    forget_places(document);
    spec_plan *shown = plan_read(pool, document, error);
    if (shown)
        cdlab_set_text(document, "command", plan_command(pool, shown));
    return shown;
}

/* ---- Word of a command ---------------------------------------------------------------------- */

static const char *plan_path(cdlab_pool *pool, const char *out, const char *folder)
{
    return path_join(pool, path_join(pool, out, folder), "plan.json");
}

/* Of a command that has not yet replaced the folder's results. */
static const char *pending_path(cdlab_pool *pool, const char *out, const char *folder)
{
    return path_join(pool, out,
                     pool_format(pool, "store/.%s.plan", digest_format("%s", folder).text));
}

/* A damaged plan is simply replaced; one from a newer release is not. */
bool plan_leave_word(const invocation *call, const spec_plan *plan, cdlab_error *error)
{
    SCOPED cdlab_pool *pool = cdlab_pool_create();
    const char *path = plan_path(pool, call->out, plan->folder);
    const spec_plan *shown = plan_to_show(pool, plan, error);
    json_t *old, *document = shown ? plan_to_store(pool, call->out, shown) : NULL;
    if (!shown || !read_plan(pool, path, &old, error))
        return false;
    if (old && file_exists(path_join(pool, path_folder(pool, path), "summary.json"))) {
        path = pending_path(pool, call->out, plan->folder);
        cdlab_set_flag(document, "shared", call->shards);
    }
    return cdlab_pool_ok(pool, error) && file_write_json(path, document, error);
}

void plan_release(const char *out, const spec_plan *plan)
{
    SCOPED cdlab_pool *pool = cdlab_pool_create();
    unlink(pending_path(pool, out, plan->folder));
}

/* ---- Loading -------------------------------------------------------------------------------- */

bool plan_any_in(cdlab_pool *pool, const char *out, const char *folder, json_t **stored,
                 cdlab_error *error)
{
    const json_t *names = folder_entries(pool, path_join(pool, out, folder));
    bool ok = read_plan(pool, plan_path(pool, out, folder), stored, error);
    for (member name = {names}; ok && !*stored && member_next(&name);)
        ok = read_plan(pool, plan_path(pool, out, path_join(pool, folder, name.text)), stored,
                       error);
    locate(pool, out, *stored);
    return ok;
}

typedef struct {
    cdlab_pool *pool;
    const char *out;
    plans_wanted wanted;
    cdlab_error *error;
    spec_plan *plans;
} plan_search;

static bool add_document(plan_search *search, json_t *document, const char *folder)
{
    const bool altered = json_object_get(document, "checksum") && !has_own_checksum(document);
    const bool trusted =
        !(search->wanted == PLANS_IN_USE && altered) && format_is_known(document, search->error);
    cdlab_set_text(document, "folder", folder);
    locate(search->pool, search->out, document);
    spec_plan *plan = plan_read(search->pool, trusted ? document : NULL, search->error);
    if (!plan)
        return cdlab_blame(search->error, "%s", plan_path(search->pool, search->out, folder));
    if (!json_object_get(document, "operand"))
        plan_set_words(search->pool, plan, search->out);
    plans_insert(&search->plans, plan);
    return true;
}

/* Results without their plan count as damaged, where the plan could be hiding runs. */
static bool load_plan(plan_search *search, const char *folder)
{
    cdlab_pool *pool = search->pool;
    const char *path = plan_path(pool, search->out, folder);
    const bool all = search->wanted == PLANS_IN_USE;
    json_t *document = NULL, *pending = NULL;
    if ((all || file_exists(path)) && !read_plan(pool, path, &document, search->error))
        return false;
    if (!file_exists(path) && !(all && folder_has_results(pool, path_folder(pool, path))))
        return true;
    if ((all || search->wanted == PLANS_TO_DRAW) &&
        !read_plan(pool, pending_path(pool, search->out, folder), &pending, search->error))
        return false;
    if (all && pending)
        return add_document(search, pending, folder) && add_document(search, document, folder);
    return add_document(search, cdlab_get_flag(pending, "shared") ? pending : document, folder);
}

/* A spec's folder is directly in OUT, or in its experiment's. */
static bool load_below(plan_search *search, const char *parent)
{
    const char *place = path_join(search->pool, search->out, parent ? parent : "");
    const json_t *names = folder_entries(search->pool, place);
    if (!names && search->wanted == PLANS_IN_USE && errno != ENOENT && errno != ENOTDIR)
        return file_failure(search->error, "read", place);
    bool ok = true;
    for (member name = {names}; ok && member_next(&name);) {
        if (strcmp(name.text, "lost+found") == 0 || /* the file system's own, and closed to users */
            strncmp(name.text, STAGE_PREFIX, strlen(STAGE_PREFIX)) == 0)
            continue;
        ok = load_plan(search, parent ? path_join(search->pool, parent, name.text) : name.text) ||
             search->wanted == PLANS_READABLE;
        ok = ok && (parent || strcmp(name.text, "store") == 0 || load_below(search, name.text));
    }
    return ok;
}

static spec_plan *found_by(const plan_search *search, const char *folder)
{
    if (!search->plans)
        bad_input(search->error, "%s holds no results; `run` or `reproduce` makes them", folder);
    return cdlab_pool_ok(search->pool, search->error) ? search->plans : NULL;
}

spec_plan *plans_load(cdlab_pool *pool, const char *out, plans_wanted wanted, cdlab_error *error)
{
    plan_search search = {pool, out, wanted, error};
    return load_below(&search, NULL) ? found_by(&search, out) : NULL;
}

spec_plan *plans_find(cdlab_pool *pool, const char **out, cdlab_error *error)
{
    const char *given = *out, *folder = path_absolute(pool, given), *root = folder;
    for (int up = 0; root && !folder_exists(path_join(pool, root, "store")); up++)
        root = up < 2 ? path_folder(pool, root) : NULL;
    if (!root && file_exists(plan_path(pool, given, "."))) {
        bad_input(error,
                  "%s: its stored runs are missing; they are in store/, so copy the whole folder "
                  "of results",
                  given);
        return NULL;
    }
    if (!root || root == folder)
        return plans_load(pool, given, PLANS_REPORTED, error);
    *out = root;
    plan_search search = {pool, root, PLANS_REPORTED, error};
    const char *inner = path_between(pool, root, folder);
    return load_plan(&search, inner) && load_below(&search, inner) ? found_by(&search, given)
                                                                   : NULL;
}
