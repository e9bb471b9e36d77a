#include "plan/method.h"
#include "base/parameters.h"
#include "base/places.h"
#include "methods/external/external.h"
#include "methods/series.h"
#include "plan/commands.h"
#include "plan/identity.h"
#include "plan/labels.h"
#include "plan/source.h"
#include "spec/keys.h"

#include <math.h>
#include <string.h>

/* One item of `methods`, with one value of each sweep, on one case. */
typedef struct {
    cdlab_pool *pool;
    planning *state;
    const case_draft *instance;
    const json_t *given;  /* the item, as an object */
    const json_t *common; /* the spec's stop, record and repeats */
    json_t *axes;
    const char *place; /* "methods[2]" */
} entry;

/* The spec's object, under the problem's, under the method's. */
static json_t *layered(const entry *e, const char *key, const cdlab_parameter *parameters,
                       cdlab_error *error)
{
    const json_t *layers[] = {e->common, e->instance->written, e->given};
    const char *places[] = {NULL, "problem", e->place};
    json_t *merged = pool_json(e->pool, json_object());
    for (size_t k = 0; k < LENGTH(layers); k++) {
        json_t *layer = json_object_get(layers[k], key);
        if (layer && !parameters_resolve(e->pool, parameters, NULL, layer, error)) {
            parameters_blame(error, key);
            return places[k] ? parameters_blame(error, places[k]), NULL : NULL;
        }
        json_object_update(merged, layer);
    }
    return parameters_resolve(e->pool, parameters, NULL, merged, error);
}

/* The plan shows the kind's usual target. The runner fits it to the problem's scale. */
static void plan_target(const entry *e, json_t *planned)
{
    json_t *stop = json_object_get(planned, "stop");
    if (json_object_get(stop, "below"))
        return;
    const bool has_end = json_object_size(stop) > (json_object_get(stop, "patience") != NULL);
    cdlab_set_number(stop, "below", has_end ? 0 : e->instance->kind->below);
    if (!has_end)
        cdlab_set_flag(planned, "default_target", true);
}

static bool plan_repeats(const entry *e, bool random, json_t *planned, cdlab_error *error)
{
    const json_t *layers[] = {e->given, e->instance->written, e->common};
    double repeats = NAN;
    for (size_t k = 0; k < LENGTH(layers) && isnan(repeats); k++)
        repeats = cdlab_get_number(layers[k], "repeats");
    if (!(repeats >= 1 && repeats == floor(repeats)))
        return cdlab_fail(error, CDLAB_BAD_INPUT, "repeats: must be a whole number of at least 1");
    repeats =
        fmax(random ? repeats : 1, (double)cdlab_get_count(e->instance->planned, "instances"));
    cdlab_set_number(planned, "repeats", repeats);
    cdlab_set_flag(planned, "random", random);
    e->state->runs += repeats;
    return (e->state->runs <= MOST_RUNS && ++e->state->variants <= MOST_VARIANTS) ||
           cdlab_fail(error, CDLAB_BAD_INPUT,
                      "the sweeps and repeats pass the limit of %d runs or %d variants a spec",
                      MOST_RUNS, MOST_VARIANTS);
}

static bool asks_for_best(const entry *e)
{
    return cdlab_get_flag(e->given, "best") || cdlab_get_text(e->given, "best");
}

/* A label that the spec gives stands as it is, unless swept values must tell its variants apart. */
static void label_method(const entry *e, const cdlab_method *method, json_t *planned,
                         json_t *changed)
{
    const json_t *settings = json_object_get(planned, "settings");
    const char *own = cdlab_get_text(e->given, "label");
    const bool is_command = method == &external_method;
    json_t *known = flatten_settings(e->pool, settings), *extra = pool_json(e->pool, json_object());
    if (!own && !is_command)
        json_object_update(extra, changed);
    if (!own || is_command || asks_for_best(e))
        json_object_update(extra, e->axes);
    json_object_update_missing(known, e->axes);
    json_object_del(extra, "name");
    json_object_del(extra, "label");
    if (is_command && json_object_get(extra, "command"))
        cdlab_set_text(extra, "command", command_line(e->pool, settings));
    const char *usual = method->label ? method->label : method->name;
    usual = is_command ? command_name(settings) : usual;
    label_set(e->pool, planned, own ? own : usual, known, extra);
    if (own)
        cdlab_set_text(json_object_get(planned, "label_parts"), "usual", usual);
}

static json_t *list_series(const entry *e, const cdlab_method *method)
{
    json_t *series = json_array();
    const char **names = series_of_method(e->pool, method, e->instance->kind->kind);
    for (size_t s = 0; names && names[s]; s++)
        json_array_append_new(series, json_string(names[s]));
    return series;
}

/* A run's stream depends on what the run is and not on how long it lasts, so that a larger budget
 * continues the same path. Its key depends on all that can change what is stored. */
static void name_method(const entry *e, const cdlab_method *method, json_t *planned)
{
    json_t *settings = json_object_get(planned, "settings");
    json_t *changed = parameters_changed(e->pool, method->parameters, settings);
    json_t *stop = json_object_get(planned, "stop"), *record = json_object_get(planned, "record");
    json_t *seed = cdlab_get_flag(planned, "random") ? (json_t *)e->instance->seed : NULL;
    json_t *files =
        method == &external_method ? command_checksum(e->pool, e->state, settings) : NULL;
    json_t *known = method == &external_method ? command_identity(e->pool, changed) : changed;
    json_t *stream = key_of(json_pack("[OsO]", e->instance->stream, method->name, known));
    json_t *key = key_of(json_pack("[soOOOO?O*o*O*]", method->name, revision_of(e->state, method),
                                   settings, stop, record, seed ? stream : NULL, files,
                                   revision_of_parts(e->state, settings),
                                   json_object_get(planned, "default_target")));
    json_t *pin = pin_of(e->state, json_pack("[sOOOOO?]", method->name, known, stop, record,
                                             json_object_get(planned, "repeats"), seed));
    label_method(e, method, planned, changed);
    json_object_update_new(
        planned,
        json_pack("{so so so so}", "series",
                  list_series(e, catalogue_engine(method, e->instance->kind->kind, settings)),
                  "stream", stream, "key", key, "pin", pin));
    if (files)
        json_object_set(planned, "sources", files);
}

/* The variants of one item compete with each other. */
static void plan_best(const entry *e, json_t *planned)
{
    const char *cost = cdlab_get_text(e->given, "best");
    if (asks_for_best(e))
        json_object_set_new(planned, "best",
                            json_pack("{ssss}", "of", e->place, "by", cost ? cost : "passes"));
}

static bool add_method(const entry *e, const cdlab_method *method, json_t *settings,
                       cdlab_error *error)
{
    json_t *stop = layered(e, "stop", stop_parameters, error);
    json_t *record = stop ? layered(e, "record", record_parameters, error) : NULL;
    if (!record)
        return false;
    if (json_object_get(stop, "gap") && e->instance->kind->kind == CDLAB_EIGEN)
        return cdlab_fail(error, CDLAB_BAD_INPUT,
                          "stop.gap: an eigen problem has no duality gap. Try stop.relative");
    if (e->state->shows_gap && series_gap_is_added(method, e->instance->kind->kind) &&
        !json_object_get(record, "duality_gap"))
        cdlab_set_flag(record, "duality_gap", true);
    json_t *planned = json_pack("{ss sO* sO sO sO sO}", "name", method->name, "id",
                                json_object_get(e->given, "id"), "settings", settings, "stop", stop,
                                "record", record, "axes", e->axes);
    json_array_append(json_object_get(e->instance->planned, "methods"),
                      pool_json(e->pool, planned));
    if (!plan_repeats(e, method->is_random && method->is_random(settings), planned, error))
        return false;
    plan_target(e, planned);
    name_method(e, method, planned);
    plan_best(e, planned);
    if (method == &external_method)
        cdlab_set_text(planned, "folder",
                       path_absolute(e->pool, command_folder(e->pool, e->state, settings)));
    return true;
}

/* In both of these `matrix` may be NULL. */
static cdlab_outline outline_for(const entry *e, const cdlab_matrix *matrix)
{
    const json_t *planned = e->instance->planned;
    return (cdlab_outline){e->instance->kind->kind, json_object_get(planned, "settings"),
                           plan_read_source(json_object_get(planned, "source")).shape,
                           e->state->how->drivers, matrix};
}

static bool can_run(const entry *e, const cdlab_method *method, const json_t *settings,
                    const cdlab_matrix *matrix, cdlab_error *error)
{
    const cdlab_outline outline = outline_for(e, matrix);
    return !method->accepts || !e->state->how->surveyed ||
           method->accepts(&outline, settings, error) ||
           cdlab_blame(error, "%s: %s cannot run on %s", e->place, method->name,
                       cdlab_get_text(e->instance->planned, "label"));
}

/* Only the entries tell whether a consistent order exists. The other methods can still run. */
static void warn_of_order(const entry *e, const cdlab_method *method, const json_t *settings)
{
    if (!e->state->how->surveyed || !cdlab_text_is(settings, "order", "consistent"))
        return;
    SCOPED cdlab_pool *scratch = cdlab_pool_create();
    cdlab_source source;
    cdlab_error reason;
    const planned_source planned =
        plan_read_source(json_object_get(e->instance->planned, "source"));
    if (source_build(scratch, e->state->how->drivers, e->instance->kind->role, &planned, &source,
                     &reason) &&
        !can_run(e, method, settings, &source.matrix, &reason))
        sentences_add(e->state->warnings, "%s", reason.text);
}

/* A method with the setting `method` only runs another one, to check it. */
static bool is_in_all(const entry *e, const cdlab_method *method)
{
    cdlab_error unused;
    const cdlab_outline outline = outline_for(e, NULL);
    const cdlab_method *of_that_name =
        catalogue_method(e->state->how->drivers, method->name, e->instance->kind->kind, &unused);
    return method == of_that_name && catalogue_foresees(method, &outline) &&
           !parameter_find(method->parameters, "method");
}

static bool add_all(const entry *e, cdlab_error *error)
{
    if (!parameters_resolve(e->pool, NULL, entry_parameters, e->given, error))
        return parameters_blame(error, e->place);
    const cdlab_method *method;
    for (size_t k = 0; (method = catalogue_method_at(e->state->how->drivers, k)); k++) {
        cdlab_error reason;
        json_t *defaults = parameters_resolve(e->pool, method->parameters, NULL, NULL, &reason);
        defaults = defaults ? own_settings(e->pool, method->parameters, defaults, e->instance->seed)
                            : NULL;
        if (is_in_all(e, method) && defaults && can_run(e, method, defaults, NULL, &reason) &&
            !add_method(e, method, defaults, error))
            return false;
    }
    return true;
}

static bool add_named(const entry *e, const char *name, cdlab_error *error)
{
    catalogue drivers = e->state->how->drivers;
    const bool optional = cdlab_get_flag(e->given, "optional");
    const cdlab_method *method = catalogue_method(drivers, name, e->instance->kind->kind, error);
    if (!method)
        return (optional && catalogue_knows_method(drivers, name)) ||
               cdlab_blame(error, "%s", e->place);
    const json_t *resolved =
        parameters_resolve(e->pool, method->parameters, entry_parameters, e->given, error);
    if (!resolved)
        return parameters_blame(error, e->place);
    json_t *settings = own_settings(e->pool, method->parameters, resolved, e->instance->seed);
    if (!can_run(e, method, settings, NULL, error))
        return optional;
    warn_of_order(e, method, settings);
    return add_method(e, method, settings, error);
}

static bool is_for_case(const entry *e)
{
    const json_t *ids = json_object_get(e->given, "cases");
    bool listed = !json_is_array(ids);
    for (size_t i = 0; i < json_array_size(ids); i++)
        listed |= json_equal(json_array_get(ids, i), json_object_get(e->instance->planned, "id"));
    return listed;
}

bool plan_methods(cdlab_pool *scratch, planning *state, const case_draft *instance,
                  const json_t *variant, cdlab_error *error)
{
    const json_t *value = json_object_get(variant, "value");
    json_t *item = json_object_get(value, "name");
    entry e = {.pool = scratch,
               .state = state,
               .instance = instance,
               .given = json_is_string(item) ? pool_json(scratch, json_pack("{sO}", "name", item))
                                             : item,
               .common = value,
               .axes = json_object_get(variant, "axes"),
               .place = cdlab_get_text(value, "place")};
    const char *name = cdlab_get_text(e.given, "name");
    if (!name)
        return cdlab_fail(error, CDLAB_BAD_INPUT,
                          "%s: must be a method's name, or an object with a \"name\"", e.place);
    if (json_is_array(json_object_get(e.given, "cases")) && !cdlab_get_length(e.given, "cases"))
        sentences_add(state->warnings, "%s.cases: the list is empty, so %s never runs", e.place,
                      name);
    if (!is_for_case(&e))
        return true;
    /* The list has been read, and would otherwise be copied once for each of its cases. */
    json_t *rest = pool_json(scratch, json_copy((json_t *)e.given));
    if (cdlab_get_length(rest, "cases"))
        json_object_del(rest, "cases");
    e.given = rest;
    return strcmp(name, "all") == 0 ? add_all(&e, error) : add_named(&e, name, error);
}
