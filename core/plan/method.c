/* The methods of each case of a plan. */
#include "methods/external/external.h"
#include "plan/labels.h"
#include "plan/planner.h"

#include <math.h>
#include <string.h>

/* ---- Entries ---- */

/* One item of `methods`, with one value of each sweep. A list of them ends where `name` is NULL. */
struct method_entry {
    const char *name;
    size_t number;
    const char *place;    /* "methods[2]" */
    json_t *given;        /* the item, as an object */
    const json_t *common; /* the spec's stop, record and repeats */
    json_t *axes;
    json_t *cases; /* the set of ids that it is for, or NULL for all */
};

json_t *sweep_of_methods(cdlab_pool *pool, const json_t *spec)
{
    json_t *given = json_object_get(spec, "methods"), *items = json_array();
    given = json_is_array(given) ? given : pool_json(pool, json_pack("[O]", given));
    for (member it = {given}; member_next(&it);)
        json_array_append_new(
            items,
            json_pack("{sosO}", "place", json_sprintf("methods[%zu]", it.index), "name", it.value));
    return pool_json(pool, json_pack("[{so} {sO* sO* sO*}]", "each", items, "stop",
                                     json_object_get(spec, "stop"), "record",
                                     json_object_get(spec, "record"), "repeats",
                                     json_object_get(spec, "repeats")));
}

/* The list of `cases` becomes a set, and leaves the item, which is copied for each of them. */
static bool read_entry(cdlab_pool *pool, const member *variant, method_entry *e, cdlab_error *error)
{
    const json_t *value = json_object_get(variant->value, "value"), *own = json_array_get(value, 0);
    json_t *item = json_object_get(own, "name");
    item =
        pool_json(pool, json_is_string(item) ? json_pack("{sO}", "name", item) : json_copy(item));
    *e = (method_entry){.name = cdlab_get_text(item, "name"),
                        .number = variant->index,
                        .place = cdlab_get_text(own, "place"),
                        .given = item,
                        .common = json_array_get(value, 1),
                        .axes = json_object_get(variant->value, "axes")};
    if (json_is_array(json_object_get(item, "cases"))) {
        e->cases = pool_object(pool);
        for (member id = members_at(item, "cases"); member_next(&id);)
            cdlab_set_flag(e->cases, value_show(pool, id.value), true);
        json_object_del(item, "cases");
    }
    return e->name ||
           bad_input(error, "%s: must be a method's name, or an object with a \"name\"", e->place);
}

method_entry *read_entries(cdlab_pool *pool, const json_t *variants, cdlab_error *error)
{
    method_entry *entries = cdlab_take(pool, json_array_size(variants) + 1, sizeof *entries);
    for (member it = {variants}; entries && member_next(&it);)
        if (!read_entry(pool, &it, &entries[it.index], error))
            return NULL;
    return cdlab_pool_ok(pool, error) ? entries : NULL;
}

/* A misspelt id would otherwise drop a method without a word. */
bool check_case_ids(const method_entry *entries, const json_t *ids, json_t *warnings,
                    cdlab_error *error)
{
    for (const method_entry *e = entries; e->name; e++) {
        if (e->cases && !json_object_size(e->cases))
            sentences_add(warnings, "%s.cases: the list is empty, so %s never runs", e->place,
                          e->name);
        for (member id = {e->cases}; member_next(&id);)
            if (!key_is_known(ids, id.key, "case", error))
                return cdlab_blame(error, "%s.cases", e->place);
    }
    return true;
}

/* ---- One method on one case ---- */

/* The spec's object, under the problem's, under the method's. */
static json_t *layered(const case_draft *it, const method_entry *e, const char *key,
                       const cdlab_parameter *parameters)
{
    const json_t *layers[] = {e->common, it->written, e->given};
    const char *places[] = {NULL, "problem", e->place};
    json_t *merged = pool_object(it->pool);
    for (size_t k = 0; k < LENGTH(layers); k++) {
        json_t *layer = json_object_get(layers[k], key);
        if (layer && !parameters_resolve(it->pool, parameters, NULL, layer, it->error)) {
            parameters_blame(it->error, key);
            return places[k] ? parameters_blame(it->error, places[k]), NULL : NULL;
        }
        json_object_update(merged, layer);
    }
    return parameters_resolve(it->pool, parameters, NULL, merged, it->error);
}

/* The plan shows the kind's usual target. The runner fits it to the problem's scale. */
static void plan_target(const case_draft *it, json_t *planned)
{
    json_t *stop = json_object_get(planned, "stop");
    if (json_object_get(stop, "below"))
        return;
    const bool has_end = json_object_size(stop) > (json_object_get(stop, "patience") != NULL);
    cdlab_set_number(stop, "below", has_end ? 0 : it->kind->below);
    if (!has_end)
        cdlab_set_flag(planned, "default_target", true);
}

static bool plan_repeats(const case_draft *it, const method_entry *e, bool random, json_t *planned)
{
    const json_t *layers[] = {e->given, it->written, e->common};
    double repeats = NAN;
    for (size_t k = 0; k < LENGTH(layers) && isnan(repeats); k++)
        repeats = cdlab_get_number(layers[k], "repeats");
    if (!(repeats >= 1 && repeats == floor(repeats)))
        return bad_input(it->error, "repeats: must be a whole number of at least 1");
    repeats = fmax(random ? repeats : 1, (double)cdlab_get_count(it->planned, "instances"));
    cdlab_set_number(planned, "repeats", repeats);
    cdlab_set_flag(planned, "random", random);
    it->state->runs += repeats;
    return (it->state->runs <= MOST_RUNS && ++it->state->variants <= MOST_VARIANTS) ||
           bad_input(it->error,
                     "the sweeps and repeats pass the limit of %d runs or %d variants a spec",
                     MOST_RUNS, MOST_VARIANTS);
}

/* A label that the spec gives stands as it is, unless swept values must tell its variants apart. */
static void label_method(cdlab_pool *pool, const method_entry *e, const cdlab_method *method,
                         json_t *changed, json_t *planned)
{
    const json_t *settings = json_object_get(planned, "settings");
    const char *own = cdlab_get_text(e->given, "label");
    const bool is_command = method == &external_method;
    json_t *known = flatten_settings(pool, settings), *extra = pool_object(pool);
    /* In one order for all variants, also where a swept value is the default. */
    for (member it = {settings}; !own && !is_command && member_next(&it);)
        if (json_object_get(changed, it.key) || json_object_get(e->axes, it.key))
            json_object_set(extra, it.key, it.value);
    if (!own || is_command || json_object_get(planned, "best"))
        json_object_update(extra, e->axes);
    json_object_update_missing(known, e->axes);
    json_object_del(extra, "name");
    json_object_del(extra, "label");
    if (is_command && json_object_get(extra, "command"))
        cdlab_set_text(extra, "command", command_name(pool, settings, true));
    const char *usual = method->label ? method->label : method->name;
    usual = is_command ? command_name(pool, settings, false) : usual;
    label_set(pool, planned, own ? own : usual, known, extra);
    if (own)
        cdlab_set_text(json_object_get(planned, "label_parts"), "usual", usual);
}

/* A run's stream depends on what the run is and not on how long it lasts, so that a larger budget
 * continues the same path. Its key depends on all that can change what is stored. */
static void identify_method(const case_draft *it, const cdlab_method *method, json_t *changed,
                            json_t *planned)
{
    json_t *settings = json_object_get(planned, "settings");
    json_t *stop = json_object_get(planned, "stop"), *record = json_object_get(planned, "record");
    json_t *seed = cdlab_get_flag(planned, "random") ? it->seed : NULL;
    changed = method == &external_method ? command_identity(it->pool, changed) : changed;
    json_t *stream = key_of(json_pack("[OsO]", it->stream, method->name, changed));
    json_t *key = key_of(json_pack(
        "[soOOOO?O*o*O*]", method->name, revision_of(it->state, method), settings, stop, record,
        seed ? stream : NULL, json_object_get(planned, "sources"),
        revision_of_parts(it->state, settings), json_object_get(planned, "default_target")));
    json_t *pin = pin_of(it->state, json_pack("[sOOOOO?]", method->name, changed, stop, record,
                                              json_object_get(planned, "repeats"), seed));
    json_object_update_new(planned,
                           json_pack("{so so so}", "stream", stream, "key", key, "pin", pin));
}

static bool add_method(const case_draft *it, const method_entry *e, const cdlab_method *method,
                       json_t *settings)
{
    const cdlab_kind kind = it->kind->kind;
    json_t *stop = layered(it, e, "stop", stop_parameters);
    json_t *record = stop ? layered(it, e, "record", record_parameters) : NULL;
    if (!record)
        return false;
    if (json_object_get(stop, "gap") && kind == CDLAB_EIGEN)
        return bad_input(it->error,
                         "stop.gap: an eigen problem has no duality gap. Try stop.relative");
    if (it->state->shows_gap && series_gap_is_added(method, kind) &&
        !json_object_get(record, "duality_gap"))
        cdlab_set_flag(record, "duality_gap", true);
    json_t *planned = json_pack("{ss sO* sO sO sO sO}", "name", method->name, "id",
                                json_object_get(e->given, "id"), "settings", settings, "stop", stop,
                                "record", record, "axes", e->axes);
    json_array_append(json_object_get(it->planned, "methods"), pool_json(it->pool, planned));
    if (!plan_repeats(it, e, method->is_random && method->is_random(settings), planned))
        return false;
    plan_target(it, planned);

    const char **series =
        series_of_method(it->pool, catalogue_engine(method, kind, settings), kind);
    for (; series && *series; series++)
        json_array_append_new(value_member(planned, "series", json_array), json_string(*series));
    const char *cost =
        cdlab_get_flag(e->given, "best") ? "passes" : cdlab_get_text(e->given, "best");
    if (cost) /* the variants of one item compete with each other */
        json_object_set_new(planned, "best", json_pack("{ssss}", "of", e->place, "by", cost));
    if (method == &external_method)
        command_plan(it, planned);
    if (!it->state->how->surveyed)
        json_object_update_new(
            planned, json_pack("{sOsI}", "written", e->given, "entry", (json_int_t)e->number));
    json_t *changed = parameters_changed(it->pool, method->parameters, settings);
    label_method(it->pool, e, method, changed, planned);
    identify_method(it, method, changed, planned);
    return true;
}

/* ---- Which methods a case gets ---- */

/* `matrix` may be NULL. */
static bool can_run(const case_draft *it, const method_entry *e, const cdlab_method *method,
                    const json_t *settings, const cdlab_matrix *matrix)
{
    cdlab_outline outline = case_outline(it);
    outline.matrix = matrix;
    return !method->accepts || !it->state->how->surveyed ||
           method->accepts(&outline, settings, it->error) ||
           cdlab_blame(it->error, "%s: %s cannot run on %s", e->place, method->name,
                       cdlab_get_text(it->planned, "label"));
}

/* Only the entries tell whether a consistent order exists. The other methods can still run. */
static void warn_of_order(const case_draft *it, const method_entry *e, const cdlab_method *method,
                          const json_t *settings)
{
    SCOPED cdlab_pool *scratch = cdlab_pool_create();
    const planned_source planned = plan_read_source(it->source);
    cdlab_source source;
    if (source_build(scratch, it->state->how->drivers, it->kind->role, &planned, &source,
                     it->error) &&
        !can_run(it, e, method, settings, &source.matrix))
        sentences_add(it->state->warnings, "%s", it->error->text);
}

/* A method with the setting `method` only runs another one, to check it. */
static bool add_all(const case_draft *it, const method_entry *e)
{
    catalogue drivers = it->state->how->drivers;
    const cdlab_outline outline = case_outline(it);
    if (!parameters_resolve(it->pool, NULL, entry_parameters, e->given, it->error))
        return parameters_blame(it->error, e->place);
    const cdlab_method *method;
    for (size_t k = 0; (method = catalogue_method_at(drivers, k)); k++) {
        if (method != catalogue_method(drivers, method->name, it->kind->kind, it->error) ||
            !catalogue_foresees(method, &outline) || parameter_find(method->parameters, "method"))
            continue;
        json_t *defaults = parameters_resolve(it->pool, method->parameters, NULL, NULL, it->error);
        json_t *settings = own_settings(it->pool, method->parameters, defaults, it->seed);
        if (defaults && can_run(it, e, method, settings, NULL) &&
            !add_method(it, e, method, settings))
            return false;
    }
    return true;
}

static bool add_named(const case_draft *it, const method_entry *e)
{
    catalogue drivers = it->state->how->drivers;
    const bool optional = cdlab_get_flag(e->given, "optional");
    const cdlab_method *method = catalogue_method(drivers, e->name, it->kind->kind, it->error);
    if (!method)
        return (optional && catalogue_knows_method(drivers, e->name)) ||
               cdlab_blame(it->error, "%s", e->place);
    const json_t *resolved =
        parameters_resolve(it->pool, method->parameters, entry_parameters, e->given, it->error);
    if (!resolved)
        return parameters_blame(it->error, e->place);
    json_t *settings = own_settings(it->pool, method->parameters, resolved, it->seed);
    if (!can_run(it, e, method, settings, NULL))
        return optional;
    if (it->state->how->surveyed && cdlab_text_is(settings, "order", "consistent"))
        warn_of_order(it, e, method, settings);
    return add_method(it, e, method, settings);
}

bool plan_methods(const case_draft *it, const method_entry *entries)
{
    for (const method_entry *e = entries; e->name; e++) {
        if (e->cases && !json_object_get(e->cases, cdlab_get_text(it->written, "id")))
            continue;
        if (strcmp(e->name, "all") == 0 ? !add_all(it, e) : !add_named(it, e))
            return false;
    }
    tell_labels_apart(json_object_get(it->planned, "methods"));
    return true;
}
