#include "plan/variation.h"
#include "base/files.h"
#include "base/places.h"
#include "plan/selection.h"
#include "spec/locate.h"

#include <string.h>

enum { MOST_PARENTS = 100 };

/* A spec and its parents, the nearest first. The last is the root. */
typedef struct {
    cdlab_pool *pool;
    catalogue drivers;
    cdlab_error *error;
    size_t root;
    const char *paths[MOST_PARENTS + 1];
    const json_t *written[MOST_PARENTS + 1];
    spec_plan *wider; /* a list of what there was before each `only` */
} lineage;

/* ---- Parents ---- */

/* Reads the parent of the present root, which then is the root. */
static bool read_parent(lineage *line)
{
    const json_t *child = line->written[line->root];
    const json_t *own = own_settings(line->pool, variation_parameters, child, NULL);
    if (!format_is_known(child, line->error) ||
        !parameters_resolve(line->pool, variation_parameters, NULL, own, line->error))
        return false;
    const char *name = cdlab_get_text(own, "extends");
    const char *path =
        spec_find(line->pool, name, path_folder(line->pool, line->paths[line->root]));
    if (!path)
        return bad_input(line->error,
                         "extends: \"%s\" is neither a file beside this spec nor a shipped spec; "
                         "`cdlab list experiments --all` names those",
                         name);
    for (size_t k = 0; k <= line->root; k++)
        if (paths_are_one(path, line->paths[k]))
            return bad_input(line->error, "extends: the specs extend each other in a circle");
    if (line->root == MOST_PARENTS)
        return bad_input(line->error, "extends: a spec may have at most %d parents", MOST_PARENTS);
    path = path_absolute(line->pool, path);
    json_t *parent = spec_parse_file(line->pool, path, line->error);
    if (!parent)
        return false;
    if (!json_object_get(parent, "methods") && !json_object_get(parent, "extends"))
        json_object_set_new(parent, "methods", json_array()); /* as in a spec for `fit` */
    line->paths[++line->root] = path;
    line->written[line->root] = parent;
    return true;
}

/* Notes in `found` that the files which `part` names, and which are in `folder`, are there, and
 * that its commands start there. `under` is the last word of its key. */
static json_t *note_files(cdlab_pool *pool, json_t *found, const json_t *part, const char *under,
                          const char *folder)
{
    const char *name = json_string_value(part);
    if (name && word_among(under, "file|data|matrix|script|style") &&
        data_beside(pool, name, folder))
        cdlab_set_text(found, name, folder);
    if (strcmp(under, "command") == 0 && json_is_string(json_array_get(part, 0)))
        cdlab_set_text(found, value_show(pool, part), folder);
    for (member it = {part, under}; member_next(&it);) {
        const char *last = strrchr(it.key, '.') ? strrchr(it.key, '.') + 1 : it.key;
        note_files(pool, found, it.value, strcmp(last, "each") == 0 ? under : last, folder);
    }
    return found;
}

/* The parent's files are found beside it, but for those that its child names and has. */
static void pass_files_on(const lineage *line, size_t child, json_t *spec)
{
    SCOPED cdlab_pool *scratch = cdlab_pool_create();
    json_t *folders = value_member(spec, "folders", json_object);
    json_t *found = pool_object(scratch);
    json_object_update_missing(folders, note_files(scratch, found, spec, "",
                                                   path_folder(scratch, line->paths[child + 1])));
    json_object_clear(found);
    note_files(scratch, found, line->written[child], "", path_folder(scratch, line->paths[child]));
    for (member it = {found}; member_next(&it);)
        json_object_del(folders, it.key);
}

/* One item may stand for a list of one. */
static json_t *list_at(json_t *object, const char *key)
{
    json_t *given = json_object_get(object, key);
    if (!json_is_array(given))
        json_object_set_new(object, key, json_pack("[O*]", json_is_null(given) ? NULL : given));
    return json_object_get(object, key);
}

/* The pins are the parent's, and a variation's own claims are for the settings that it gives. */
static void release_from_pins(const json_t *changes)
{
    for (member claim = members_at(changes, "claims"); member_next(&claim);)
        cdlab_set_flag(claim.value, "pinned", false);
}

/* Applies the spec's profile. What stays is an empty one, if it or its parent `had` any, so that a
 * figure's stamp still names it. */
static bool spend_profile(json_t *spec, const spec_request *request, bool had, cdlab_error *error)
{
    had |= json_object_get(json_object_get(spec, "profiles"), request->profile) != NULL;
    const bool ok = spec_apply(spec, request, error);
    json_object_set_new(spec, "profiles",
                        had ? json_pack("{s{}}", request->profile) : json_object());
    return ok;
}

/* Applies a child's changes, its `add`, its own profile and then `only`, which may be NULL. */
static bool vary(lineage *line, json_t *spec, const json_t *child, const spec_request *request,
                 const char *only)
{
    json_t *changes = pool_json(line->pool, json_deep_copy(child));
    for (const cdlab_parameter *p = variation_parameters; p->name; p++)
        json_object_del(changes, p->name);
    const json_t *added = parameters_resolve(line->pool, add_parameters, NULL,
                                             json_object_get(child, "add"), line->error);
    if (!added)
        return parameters_blame(line->error, "add");
    release_from_pins(changes);
    release_from_pins(added);

    const bool had_profile = json_object_size(json_object_get(spec, "profiles"));
    json_object_del(spec, "profiles");
    make_way_for_changes(spec, changes);
    if (!paths_merge(spec, changes, line->error))
        return false;
    const size_t inherited = json_array_size(list_at(spec, "methods"));
    for (member list = {added}; member_next(&list);)
        json_array_extend(list_at(spec, list.key), list.value);
    return spend_profile(spec, request, had_profile, line->error) &&
           (!only || only_keep(line->pool, line->drivers, spec, request, only, inherited,
                               &line->wider, line->error));
}

/* The changes need not suit what `only` drops, so if they fail it is tried first. */
static json_t *extend(lineage *line, size_t child, json_t *spec, const char *profile)
{
    const spec_request request = {line->paths[child], profile};
    const char *only = cdlab_get_text(line->written[child], "only");
    pass_files_on(line, child, spec);
    json_t *spare = only ? pool_json(line->pool, json_deep_copy(spec)) : NULL;
    if (vary(line, spec, line->written[child], &request, only))
        return spec;
    const size_t inherited = json_array_size(list_at(spare, "methods"));
    const bool ok = spare &&
                    only_keep(line->pool, line->drivers, spare, &request, only, inherited,
                              &line->wider, IGNORE_ERROR) &&
                    vary(line, spare, line->written[child], &request, NULL);
    return ok ? spare : NULL;
}

/* The root's claims are for its own settings, whether or not it says so. */
static json_t *pinned_root(const lineage *line, const char *profile)
{
    SCOPED cdlab_pool *scratch = cdlab_pool_create();
    const spec_request request = {line->paths[line->root], profile};
    json_t *spec = pool_json(line->pool, json_deep_copy(line->written[line->root]));
    const spec_plan *plan = plan_sketch(scratch, line->drivers, spec, &request, line->error);
    if (!plan || !spend_profile(spec, &request, false, line->error))
        return NULL;
    if (!cdlab_get_text(spec, "pinned"))
        cdlab_set_text(spec, "pinned",
                       pins_of_plans(scratch, (const json_t *[]){plan->document}, 1));
    return spec;
}

/* The spec as it would stand alone, in one profile. */
static json_t *read_line(lineage *line, const char *profile)
{
    bool ok = true;
    while (ok && json_object_get(line->written[line->root], "extends"))
        ok = read_parent(line);
    size_t at = line->root;
    json_t *spec = ok ? pinned_root(line, profile) : NULL;
    while (spec && at > 0)
        spec = extend(line, --at, spec, profile);
    if (!spec && at > 0)
        cdlab_blame(line->error, "in its parent %s", path_name(line->paths[at]));
    return spec;
}

/* ---- The spec that it came from ---- */

/* A copy is known by its pins, whatever it is now called. */
static const json_t *shipped_with_pins(cdlab_pool *pool, const char *folder, const char *pins)
{
    for (member name = {folder_entries(pool, folder)}; member_next(&name);) {
        const char *path = path_join(pool, folder, name.text);
        /* A file that does not parse is not the one. */
        const json_t *found = strstr(path_name(path), ".json")
                                  ? spec_parse_file(pool, path, IGNORE_ERROR)
                                  : shipped_with_pins(pool, path, pins);
        if (cdlab_text_is(found, "pinned", pins))
            return found;
    }
    return NULL;
}

bool plan_is_edited(const spec_plan *plan)
{
    bool edited = false;
    for (plan_place at = {plan}; plan && plan_next(&at, NULL);)
        edited |= at.instance->edited || (at.method && at.method->edited);
    return edited;
}

/* NULL if the root was edited where it stands, so that only its pins remain of what it was. */
static spec_plan *find_original(const lineage *line, const char *profile, variation *made)
{
    cdlab_pool *pool = line->pool;
    const spec_request unchanged = {line->paths[0], profile};
    spec_plan *plan =
        plan_sketch(pool, line->drivers, line->written[line->root], &unchanged, IGNORE_ERROR);
    if (plan_is_edited(plan)) {
        made->shipped =
            shipped_with_pins(pool, shipped_folder(pool), cdlab_get_text(plan->spec, "pinned"));
        plan = plan_sketch(pool, line->drivers, made->shipped, &unchanged, IGNORE_ERROR);
    }
    return plan_is_edited(plan) ? NULL : plan;
}

static void flag_claims(const json_t *claims, json_t *ids, bool flag)
{
    for (member it = {claims}; member_next(&it);) {
        cdlab_set_flag(ids, cdlab_get_text(it.value, "id"), flag);
        flag_claims(json_object_get(it.value, "rows"), ids, flag);
    }
}

/* A claim that is gone takes its columns and overlays along. What it showed, the parent shows. */
static void forget_claims(json_t *part, const json_t *gone, const char *parent)
{
    const char *shown_by = cdlab_get_text(part, "shown_by");
    if (cdlab_get_flag(gone, shown_by))
        json_object_set_new(part, "shown_by", json_sprintf("%s#%s", parent, shown_by));
    if (cdlab_get_flag(gone, cdlab_get_text(part, "published")))
        json_object_del(part, "published");
    for (size_t i = json_array_size(part); i-- > 0;)
        if (cdlab_get_flag(gone, cdlab_get_text(json_array_get(part, i), "claim")))
            json_array_remove(part, i);
    for (member it = {part}; member_next(&it);)
        forget_claims(it.value, gone, parent);
}

/* Claims go only with what `only` drops. Those that a change put out of reach stay, to be reported
 * as not run. */
static void drop_what_is_lost(const lineage *line, json_t *spec, spec_plan *original,
                              const spec_plan *now)
{
    json_t *claims = json_object_get(spec, "claims"), *gone = pool_object(line->pool);
    flag_claims(claims, gone, true);
    only_prune(claims, line->wider, now);
    flag_claims(claims, gone, false);
    if (line->wider)
        forget_claims(spec, gone, path_name(line->paths[1]));
    if (original)
        original->next = line->wider;
    only_prune(json_object_get(spec, "figures"), original ? original : line->wider, now);
    only_prune(json_object_get(spec, "tables"), original ? original : line->wider, now);
}

json_t *variation_resolve(cdlab_pool *pool, catalogue drivers, const json_t *written,
                          const spec_request *request, variation *made, cdlab_error *error)
{
    lineage line = {pool, drivers, error, .paths = {request->path}, .written = {written}};
    if (json_object_get(written, "extends") && !(written = read_line(&line, request->profile)))
        return NULL;
    json_t *spec = spec_resolve(pool, written, request, error);
    *made =
        (variation){written, .pins = cdlab_get_text(spec, "pinned"), .warnings = pool_list(pool)};
    const bool is_varied = line.root || json_array_size(request->changes);
    if (!spec || (!made->pins && !is_varied))
        return spec;

    SCOPED cdlab_pool *scratch = cdlab_pool_create();
    const spec_plan *now = plan_sketch(scratch, drivers, written, request, error);
    if (!now || (!is_varied && !plan_is_edited(now))) /* the planner names any fault */
        return spec;
    spec_plan *original = find_original(&line, request->profile, made);
    if (made->pins)
        drop_what_is_lost(&line, spec, original, now);
    json_t *changed = edits_retract(made->pins ? spec : NULL, original, now, made->warnings);
    json_t *parents = json_array();
    for (size_t k = 1; k <= line.root; k++)
        json_array_append_new(parents, value_from_text(line.paths[k]));
    made->record = pool_json(pool, json_pack("{so sb so?}", "parents", parents, "narrowed",
                                             line.wider != NULL, "changed", changed));
    if (!made->pins && original) /* its claims are for what it says without --set */
        made->pins = pins_of_plans(pool, (const json_t *[]){original->document}, 1);
    return spec;
}
