/* The part of a store that no plan needs any more. */
#include "base/files.h"
#include "store/store.h"
#include "store/timings.h"

#include <string.h>

/* Adds the keys of a case's instances, and the paths of their results. */
static void name_case(json_t *named, const char *out, const spec_plan *plan, const planned_case *it)
{
    json_object_set_new_nocheck(named, timings_path(out, plan, it).text, json_true());
    for (const planned_draw *draw = it->draws; draw < it->draws + it->instances; draw++) {
        cdlab_set_flag(named, draw->key, true);
        json_object_set_new_nocheck(named, store_facts_path(out, draw).text, json_true());
    }
    for (const planned_method *m = it->methods; m < it->methods + it->method_count; m++) {
        for (size_t r = 0; r < m->repeats; r++) {
            const planned_draw *draw = it->draws + r % it->instances;
            json_object_set_new_nocheck(named, store_run_path(out, draw, m, r).text, json_true());
            json_object_set_new_nocheck(named, store_x_path(out, draw, m, r).text, json_true());
        }
    }
}

/* The vectors of an instance stay while any plan names the instance. A *.part file may be one that
 * another process is writing, and so goes only with them. */
static void list_unnamed(const char *folder, const json_t *named, json_t *unnamed)
{
    SCOPED cdlab_pool *scratch = cdlab_pool_create();
    for (member name = {folder_entries(scratch, folder)}; member_next(&name);) {
        const char *path = path_join(scratch, folder, name.text);
        const char *ending = or_empty(strrchr(name.text, '.'));
        const bool is_result = starts_with_key(name.text, '-') && word_among(ending, ".json|.bin");
        const bool is_shared = ending != name.text && word_among(ending, ".bin|.part");
        if ((is_result || is_shared) && file_exists(path) &&
            !json_object_get(named, is_result ? path : path_name(folder)))
            json_array_append_new(unnamed, json_string_nocheck(path));
    }
}

json_t *store_unnamed(cdlab_pool *pool, const char *out, const spec_plan *plans, cdlab_error *error)
{
    json_t *named = pool_object(pool);
    for (const spec_plan *plan = plans; plan; plan = plan->next)
        for (size_t c = 0; c < plan->case_count; c++)
            name_case(named, out, plan, plan->cases + c);
    const char *store = path_join(pool, out, "store");
    json_t *unnamed = pool_list(pool);
    for (member name = {folder_entries(pool, store)}; pool_is_ok(pool) && member_next(&name);) {
        const char *folder = path_join(pool, store, name.text);
        if (starts_with_key(name.text, '\0') && !path_is_link(folder))
            list_unnamed(folder, named, unnamed);
    }
    return cdlab_pool_ok(pool, error) ? unnamed : NULL;
}
