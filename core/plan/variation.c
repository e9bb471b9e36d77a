#include "plan/variation.h"
#include "base/files.h"
#include "base/parameters.h"
#include "base/places.h"
#include "base/spelling.h"
#include "plan/edits.h"
#include "plan/identity.h"
#include "plan/mistakes.h"
#include "plan/only.h"
#include "plan/selection.h"
#include "spec/locate.h"
#include "spec/overrides.h"

#include <string.h>

typedef struct {
    const json_t *written; /* the spec so far */
    json_t *parents;
    const json_t *root; /* the last parent as it is written, or else the spec itself */
    spec_plan *wider;   /* a list of what there was before each `only` */
} lineage;

static const char *find_parent(cdlab_pool *pool, const char *name, const char *child,
                               cdlab_error *error)
{
    const char *path = spec_find(pool, name, path_folder(pool, child));
    if (path)
        return path_absolute(pool, path);
    cdlab_fail(error, CDLAB_BAD_INPUT,
               "extends: \"%s\" is neither a file beside this spec nor a shipped spec; `cdlab list "
               "experiments --all` names those",
               name);
    return NULL;
}

/* Notes in `folders` that the files which `part` names, and which are in `folder`, are there, and
 * that its commands start there. `under` is the last word of its key. */
static void note_files(cdlab_pool *pool, json_t *folders, const json_t *part, const char *under,
                       const char *folder)
{
    const char *key, *name = json_string_value(part);
    json_t *item;
    if (name && word_among(under, "file|data|matrix|script|style") &&
        data_beside(pool, name, folder))
        cdlab_set_text(folders, name, folder);
    if (strcmp(under, "command") == 0 && json_is_string(json_array_get(part, 0)))
        cdlab_set_text(folders, value_show(pool, part), folder);
    json_object_foreach ((json_t *)part, key, item) {
        const char *last = strrchr(key, '.') ? strrchr(key, '.') + 1 : key;
        note_files(pool, folders, item, strcmp(last, "each") == 0 ? under : last, folder);
    }
    for (size_t i = 0; i < json_array_size(part); i++)
        note_files(pool, folders, json_array_get(part, i), under, folder);
}

static json_t *files_of(cdlab_pool *pool, const json_t *spec, const char *path)
{
    json_t *folders = pool_json(pool, json_object());
    note_files(pool, folders, spec, "", path_folder(pool, path));
    return folders;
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
static void release_from_pins(json_t *claims)
{
    for (size_t k = 0; k < json_array_size(claims); k++)
        cdlab_set_flag(json_array_get(claims, k), "pinned", false);
}

static bool add_items(cdlab_pool *pool, json_t *spec, const json_t *given, cdlab_error *error)
{
    json_t *items = parameters_resolve(pool, add_parameters, NULL, given, error), *list;
    const char *key;
    release_from_pins(json_object_get(items, "claims"));
    json_object_foreach (items, key, list)
        json_array_extend(list_at(spec, key), list);
    return items || parameters_blame(error, "add");
}

static bool keep_only(cdlab_pool *pool, catalogue drivers, json_t *spec,
                      const spec_request *request, const char *only, size_t inherited,
                      lineage *line, cdlab_error *error)
{
    spec_plan *whole = only ? plan_sketch(pool, drivers, spec, request, error) : NULL;
    if (!whole)
        return !only;
    whole->next = line->wider;
    line->wider = whole;
    return only_keep(pool, drivers, spec, request, only, inherited, error) ||
           cdlab_blame(error, "only");
}

/* `spec` is the parent, with its profile applied. */
static bool vary(cdlab_pool *pool, catalogue drivers, json_t *spec, const json_t *written,
                 const spec_request *request, lineage *line, cdlab_error *error)
{
    json_t *changes = pool_json(pool, json_deep_copy(written));
    for (const cdlab_parameter *p = variation_parameters; p->name; p++)
        json_object_del(changes, p->name);
    const bool had_profile = json_object_get(json_object_get(spec, "profiles"), request->profile);
    json_object_del(spec, "profiles");
    release_from_pins(json_object_get(changes, "claims"));
    make_way_for_keys(pool, spec, changes);
    if (!paths_merge(pool, spec, changes, error))
        return false;
    const size_t inherited = json_array_size(list_at(spec, "methods"));
    if (!add_items(pool, spec, json_object_get(written, "add"), error) ||
        !(spec = spec_apply(pool, spec, request, error)))
        return false;
    const char *name;
    json_t *own = files_of(pool, written, request->path), *folder;
    json_object_foreach (own, name, folder)
        json_object_del(json_object_get(spec, "folders"), name);
    /* The profile is spent, but a figure's stamp still names it. */
    json_t *spent = json_object();
    if (had_profile || json_object_get(json_object_get(spec, "profiles"), request->profile))
        json_object_set_new(spent, request->profile, json_object());
    json_object_set_new(spec, "profiles", spent);
    line->written = spec;

    return keep_only(pool, drivers, spec, request, cdlab_get_text(written, "only"), inherited, line,
                     error);
}

/* The first spec of a line. Its claims are for its own settings, whether or not it says so. */
static json_t *read_root(cdlab_pool *pool, catalogue drivers, const json_t *written,
                         const spec_request *request, cdlab_error *error)
{
    json_t *spec = spec_apply(pool, written, request, error);
    const spec_plan *plan = spec ? plan_sketch(pool, drivers, written, request, error) : NULL;
    if (!plan)
        return NULL;
    if (!cdlab_get_text(spec, "pinned"))
        cdlab_set_text(spec, "pinned", pins_of_plans(pool, (const json_t *[]){plan->document}, 1));
    return spec;
}

static bool read_line(cdlab_pool *pool, catalogue drivers, const json_t *written,
                      const spec_request *request, lineage *line, cdlab_error *error)
{
    json_t *own = pool_json(pool, json_object()), *earlier;
    for (const cdlab_parameter *p = variation_parameters; p->name; p++)
        json_object_set(own, p->name, json_object_get(written, p->name));
    if (!format_is_known(written, error) ||
        !parameters_resolve(pool, variation_parameters, NULL, own, error))
        return false;
    const char *path = find_parent(pool, cdlab_get_text(own, "extends"), request->path, error);
    size_t index;
    json_array_foreach (path ? line->parents : NULL, index, earlier)
        if (paths_are_one(path, json_string_value(earlier)))
            return cdlab_fail(error, CDLAB_BAD_INPUT,
                              "extends: the specs extend each other in a circle");
    if (!path || !(line->root = spec_parse_file(pool, path, error)))
        return false;
    json_array_append_new(line->parents, value_from_text(path));

    const spec_request parent = {path, request->profile};
    if (!json_object_get(line->root, "extends"))
        line->written = read_root(pool, drivers, line->root, &parent, error);
    else if (!read_line(pool, drivers, line->root, &parent, line, error))
        line->written = NULL;
    if (!line->written)
        return cdlab_blame(error, "in its parent %s", path_name(path));
    json_t *spec = (json_t *)line->written;
    json_object_update_missing(value_member(spec, "folders", json_object),
                               files_of(pool, spec, path));
    const spec_request child = {request->path, request->profile};
    if (vary(pool, drivers, pool_json(pool, json_deep_copy(spec)), written, &child, line, error))
        return true;

    /* The changes need not suit what `only` drops, so it may have to come first. */
    cdlab_error ignored;
    const char *only = cdlab_get_text(written, "only");
    json_t *rest = pool_json(pool, json_copy((json_t *)written));
    json_object_del(rest, "only");
    return only &&
           keep_only(pool, drivers, spec, &child, only, json_array_size(list_at(spec, "methods")),
                     line, &ignored) &&
           vary(pool, drivers, spec, rest, &child, line, error);
}

/* ---- The spec that it came from ---- */

/* A copy is known by its pins, whatever it is now called. */
static const json_t *shipped_with_pins(cdlab_pool *pool, const char *folder, const char *pins)
{
    cdlab_error ignored; /* such a file is not the one */
    const json_t *names = folder_entries(pool, folder), *found = NULL;
    for (size_t k = 0; !found && k < json_array_size(names); k++) {
        const char *path = path_join(pool, folder, json_string_value(json_array_get(names, k)));
        if (folder_exists(path))
            found = shipped_with_pins(pool, path, pins);
        else if (strstr(path_name(path), ".json"))
            found = spec_parse_file(pool, path, &ignored);
        found = cdlab_text_is(found, "pinned", pins) ? found : NULL;
    }
    return found;
}

static bool is_edited(const spec_plan *plan)
{
    bool edited = false;
    for (plan_place at = {plan}; plan && plan_next(&at, NULL);)
        edited |= at.instance->edited || (at.method && at.method->edited);
    return edited;
}

/* NULL if the root was edited where it stands, so that only its pins remain of what it was. */
static spec_plan *find_original(cdlab_pool *pool, catalogue drivers, const json_t *root,
                                const spec_request *request, variation *made)
{
    cdlab_error ignored;
    const spec_request unchanged = {request->path, request->profile};
    spec_plan *plan = plan_sketch(pool, drivers, root, &unchanged, &ignored);
    if (is_edited(plan)) {
        made->shipped =
            shipped_with_pins(pool, shipped_folder(pool), cdlab_get_text(plan->spec, "pinned"));
        plan = plan_sketch(pool, drivers, made->shipped, &unchanged, &ignored);
    }
    return is_edited(plan) ? NULL : plan;
}

static void collect_ids(const json_t *claims, json_t *ids, bool flag)
{
    for (size_t k = 0; k < json_array_size(claims); k++) {
        cdlab_set_flag(ids, cdlab_get_text(json_array_get(claims, k), "id"), flag);
        collect_ids(json_object_get(json_array_get(claims, k), "rows"), ids, flag);
    }
}

/* A claim that is gone takes its columns and overlays along. What it showed, the parent shows. */
static void forget_claims(json_t *part, const json_t *gone, const char *parent)
{
    const char *key, *shown_by = cdlab_get_text(part, "shown_by");
    json_t *item;
    if (cdlab_get_flag(gone, shown_by))
        json_object_set_new(part, "shown_by", json_sprintf("%s#%s", parent, shown_by));
    if (cdlab_get_flag(gone, cdlab_get_text(part, "published")))
        json_object_del(part, "published");
    json_object_foreach (part, key, item)
        forget_claims(item, gone, parent);
    for (size_t i = json_array_size(part); i-- > 0;)
        if (cdlab_get_flag(gone, cdlab_get_text(json_array_get(part, i), "claim")))
            json_array_remove(part, i);
        else
            forget_claims(json_array_get(part, i), gone, parent);
}

/* Claims that a change put out of reach stay, to be reported as not run. */
static void tailor(cdlab_pool *pool, json_t *spec, const lineage *line, spec_plan *original,
                   const spec_plan *now)
{
    json_t *gone = pool_json(pool, json_object());
    collect_ids(json_object_get(spec, "claims"), gone, true);
    only_prune(pool, spec, "claims", line->wider, now);
    collect_ids(json_object_get(spec, "claims"), gone, false);
    if (line->wider)
        forget_claims(spec, gone, path_name(json_string_value(json_array_get(line->parents, 0))));
    if (original)
        original->next = line->wider;
    only_prune(pool, spec, "figures", original ? original : line->wider, now);
    only_prune(pool, spec, "tables", original ? original : line->wider, now);
    edits_retract(pool, spec, original, now);
}

json_t *variation_resolve(cdlab_pool *pool, catalogue drivers, const json_t *written,
                          const spec_request *request, variation *made, cdlab_error *error)
{
    lineage line = {written, pool_json(pool, json_array()), written};
    const bool extends = json_object_get(written, "extends");
    if (extends && !read_line(pool, drivers, written, request, &line, error))
        return NULL;
    json_t *spec = spec_resolve(pool, line.written, request, error);
    if (!spec || !check_backslashes(spec, error))
        return NULL;
    *made = (variation){line.written, .pins = cdlab_get_text(spec, "pinned")};
    const bool is_set = json_array_size(request->changes);
    if (!made->pins && !is_set)
        return spec;
    const spec_plan *now = plan_sketch(pool, drivers, line.written, request, error);
    if (!now || (!extends && !is_set && !is_edited(now))) /* the planner names any fault */
        return spec;

    spec_plan *original = find_original(pool, drivers, line.root, request, made);
    made->record = pool_json(pool, json_pack("{sO sb ss?}", "parents", line.parents, "narrowed",
                                             line.wider != NULL, "changed",
                                             edits_describe(pool, original, now)));
    if (made->pins)
        tailor(pool, spec, &line, original, now);
    else if (original) /* its claims are for what it says without --set */
        made->pins = pins_of_plans(pool, (const json_t *[]){original->document}, 1);
    return spec;
}
