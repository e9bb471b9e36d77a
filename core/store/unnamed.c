#include "store/unnamed.h"
#include "base/files.h"
#include "plan/draws.h"
#include "spec/keys.h"
#include "store/store.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

enum { KEY_LENGTH = 32 };

static bool starts_with_key(const char *name, char next)
{
    return name && strspn(name, "0123456789abcdef") == KEY_LENGTH && name[KEY_LENGTH] == next;
}

static bool has_key(const json_t *item, const char *name)
{
    return starts_with_key(cdlab_get_text(item, name), '\0');
}

/* False if a part of the names is missing. */
static bool name_draw(json_t *named, const char *out, const json_t *draw, size_t first, size_t step)
{
    if (!has_key(draw, "instance") || !has_key(draw, "facts") || !json_object_get(draw, "methods"))
        return false;
    size_t m;
    json_t *method;
    cdlab_set_flag(named, cdlab_get_text(draw, "instance"), true);
    json_object_set_new_nocheck(named, store_facts_path(out, draw).text, json_true());
    json_array_foreach (json_object_get(draw, "methods"), m, method) {
        if (!has_key(method, "key") || !cdlab_get_count(method, "repeats"))
            return false;
        for (size_t r = first; r < cdlab_get_count(method, "repeats") && r < MOST_RUNS; r += step) {
            json_object_set_new_nocheck(named, store_run_path(out, draw, method, r).text,
                                        json_true());
            json_object_set_new_nocheck(named, store_x_path(out, draw, method, r).text,
                                        json_true());
        }
    }
    return true;
}

/* The keys of the instances, and the paths of their results. */
static json_t *named_paths(cdlab_pool *pool, const char *out, const json_t *plans,
                           cdlab_error *error)
{
    json_t *named = pool_json(pool, json_object()), *plan, *planned;
    size_t p, c;
    json_array_foreach (plans, p, plan)
        json_array_foreach (json_object_get(plan, "cases"), c, planned)
            for (size_t d = 0; d < draw_count(planned); d++)
                if (!name_draw(named, out, draw_of(pool, planned, d), d, draw_count(planned))) {
                    cdlab_fail(error, CDLAB_SYSTEM, "%s/%s/plan.json" DAMAGED_PLAN, out,
                               cdlab_get_text(plan, "folder"));
                    return NULL;
                }
    return named;
}

static bool ends_with(const char *name, const char *ending)
{
    return strlen(name) > strlen(ending) &&
           strcmp(name + strlen(name) - strlen(ending), ending) == 0;
}

/* The vectors of an instance stay while any plan names the instance. A *.part file may be one that
 * another process is writing, and so goes only with them. */
static void list_unnamed(const char *folder, const json_t *named, json_t *unnamed)
{
    cdlab_pool *scratch = cdlab_pool_create();
    const json_t *entries = folder_entries(scratch, folder);
    for (size_t e = 0; e < json_array_size(entries); e++) {
        const char *name = json_string_value(json_array_get(entries, e));
        const char *path = path_join(scratch, folder, name);
        const bool is_result =
            starts_with_key(name, '-') && (ends_with(name, ".json") || ends_with(name, ".bin"));
        const bool is_shared = ends_with(name, ".bin") || ends_with(name, ".part");
        if ((is_result || is_shared) && file_exists(path) &&
            !json_object_get(named, is_result ? path : path_name(folder)))
            json_array_append_new(unnamed, json_string_nocheck(path));
    }
    cdlab_pool_destroy(scratch);
}

json_t *store_unnamed(cdlab_pool *pool, const char *out, const json_t *plans, cdlab_error *error)
{
    const json_t *named = named_paths(pool, out, plans, error);
    if (!named)
        return NULL;
    const char *store = path_join(pool, out, "store");
    const json_t *entries = folder_entries(pool, store);
    json_t *unnamed = pool_json(pool, json_array());
    for (size_t e = 0; cdlab_pool_ok(pool, error) && e < json_array_size(entries); e++) {
        const char *name = json_string_value(json_array_get(entries, e));
        const char *folder = path_join(pool, store, name);
        struct stat status;
        if (starts_with_key(name, '\0') && lstat(folder, &status) == 0 && S_ISDIR(status.st_mode))
            list_unnamed(folder, named, unnamed);
    }
    return cdlab_pool_ok(pool, error) ? unnamed : NULL;
}
