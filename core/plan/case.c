#include "plan/case.h"
#include "base/os/machine.h"
#include "base/parameters.h"
#include "base/provenance.h"
#include "base/spelling.h"
#include "plan/draws.h"
#include "plan/identity.h"
#include "plan/labels.h"
#include "plan/source.h"
#include "spec/keys.h"

#include <math.h>
#include <string.h>

/* The harness's keys of a problem, with the source that this kind takes. */
static const cdlab_parameter *case_keys(cdlab_pool *pool, const problem_kind *kind)
{
    size_t count = 0;
    while (case_parameters[count].name)
        count++;
    cdlab_parameter *keys = cdlab_take(pool, count + 2, sizeof *keys);
    if (keys) {
        keys[0] = (cdlab_parameter){problem_source_key(kind->role), CDLAB_TEXT | CDLAB_OBJECT, NULL,
                                    "a file name, or an object with a file or a generator"};
        memcpy(keys + 1, case_parameters, count * sizeof *keys);
    }
    return keys;
}

/* `standardize` is written beside the data, and is a setting of the kind. */
static const json_t *lift_standardize(cdlab_pool *pool, const problem_kind *kind,
                                      const json_t *given, cdlab_error *error)
{
    const char *key = problem_source_key(kind->role);
    json_t *source = json_object_get(given, key), *value = json_object_get(source, "standardize");
    if (!value)
        return given;
    json_t *problem = pool_json(pool, json_copy((json_t *)given));
    json_object_set_new(problem, key, json_copy(source));
    json_object_del(json_object_get(problem, key), "standardize");
    if (json_is_false(value) || json_is_null(value))
        return problem;
    json_object_set(problem, "standardize", value);
    if (parameter_find(kind->parameters, "standardize"))
        return problem;
    cdlab_fail(error, CDLAB_BAD_INPUT, "%s.standardize: %s problems do not take it", key,
               kind->name);
    return NULL;
}

static bool check_keys(cdlab_pool *pool, const json_t *given, case_draft *instance,
                       cdlab_error *error)
{
    const char *name = cdlab_get_text(given, "kind");
    if (!name)
        return cdlab_fail(error, CDLAB_BAD_INPUT, "kind: missing; give one of: %s",
                          catalogue_kind_names(pool, ~0U));
    instance->kind = problem_kind_named(name, given, error);
    if (!instance->kind)
        return cdlab_blame(error, "kind");
    if (!(given = lift_standardize(pool, instance->kind, given, error)))
        return false;
    instance->written = parameters_resolve(pool, instance->kind->parameters,
                                           case_keys(pool, instance->kind), given, error);
    return instance->written;
}

/* Each analysis with the revision of its code. */
static json_t *plan_analyses(cdlab_pool *pool, planning *state, const case_draft *instance,
                             cdlab_error *error)
{
    json_t *names = json_object_get(instance->written, "analyses");
    json_t *revisions = pool_json(pool, json_array());
    for (size_t i = 0; i < json_array_size(names); i++) {
        const char *name = json_string_value(json_array_get(names, i));
        const cdlab_analysis *analysis =
            catalogue_analysis(state->how->drivers, name ? name : "", instance->kind->kind, error);
        if (!analysis)
            return cdlab_blame(error, "problem.analyses[%zu]", i), NULL;
        json_array_append_new(revisions, json_pack("[so]", name, revision_of(state, analysis)));
    }
    json_object_set(instance->planned, "analyses", names);
    return revisions;
}

static void label_case(cdlab_pool *pool, const case_draft *instance, const json_t *source,
                       const json_t *axes)
{
    json_t *flat = pool_json(pool, json_copy(json_object_get(source, "settings")));
    json_t *extra = pool_json(pool, json_copy((json_t *)axes));
    json_object_update(flat,
                       flatten_settings(pool, json_object_get(instance->planned, "settings")));
    json_object_update(flat, extra);
    const char *own = cdlab_get_text(instance->written, "label");
    if (own) {
        label_set(pool, instance->planned, label_fill(pool, own, flat), NULL, NULL);
        return;
    }

    const char *name = cdlab_get_text(source, "name"),
               *id = cdlab_get_text(instance->written, "id");
    const char *const shown_by_name[] = {"matrix", "data", "file", "generator"};
    for (size_t k = 0; !id && k < LENGTH(shown_by_name); k++)
        json_object_del(extra, shown_by_name[k]);
    label_set(pool, instance->planned, id ? id : name, NULL, extra);
}

static bool size_case(const case_draft *instance, const json_t *source, cdlab_error *error)
{
    enum { VECTORS_A_RUN = 4 };
    const cdlab_shape shape = plan_read_source(source).shape;
    const double vector = sizeof(double) * ((double)shape.rows + (double)shape.columns);
    const double bytes = fmax(shape.bytes, 0) + (instance->kind->vectors + VECTORS_A_RUN) * vector;
    cdlab_set_number(instance->planned, "bytes", bytes);
    return machine_has_room(bytes, "this instance", error) || cdlab_blame(error, "problem");
}

static void pin_case(cdlab_pool *pool, const planning *state, case_draft *instance)
{
    const char *kind = instance->kind->name;
    json_t *source = json_object_get(instance->planned, "source");
    json_t *written = json_object_get(source, "written");
    json_t *changed = parameters_changed(pool, instance->kind->parameters,
                                         json_object_get(instance->planned, "settings"));
    json_object_set_new(instance->planned, "pin",
                        pin_of(state, json_pack("[sOOO*]", kind, changed, written,
                                                json_object_get(instance->planned, "instances"))));
    json_t *origin = json_object_get(source, "path") ? json_object_get(source, "columns") : written;
    instance->stream = pool_json(pool, json_pack("[OsOO]", instance->seed, kind, changed, origin));
    json_object_del(source, "written");
}

/* The facts have a key of their own, so that asking for another analysis reruns no method. `draw`
 * is the case itself, or holds a later draw's seeds. */
static void set_keys(cdlab_pool *pool, planning *state, const json_t *planned, json_t *draw,
                     json_t *analyses)
{
    const json_t *source = json_object_get(planned, "source");
    const json_t *settings =
        settings_seeded(pool, json_object_get(planned, "settings"), json_object_get(draw, "seed"));
    json_t *key =
        key_of(json_pack("[sOOO?Oo*]", this_build.numerical_code, json_object_get(planned, "kind"),
                         settings, json_object_get(source, "content"),
                         settings_seeded(pool, json_object_get(source, "settings"),
                                         json_object_get(draw, "source_seed")),
                         revision_of_parts(state, settings)));
    json_object_set_new(draw, "facts", key_of(json_pack("[O?O]", key, analyses)));
    json_object_set_new(draw, "instance", key);
}

static void plan_draws(cdlab_pool *pool, planning *state, json_t *planned, json_t *analyses)
{
    json_t *source = json_object_get(planned, "source");
    set_keys(pool, state, planned, planned, analyses);
    for (size_t d = 1; state->how->surveyed && d < cdlab_get_count(planned, "instances"); d++) {
        json_t *own =
            json_pack("{so* so*}", "seed", draw_seed(json_object_get(planned, "settings"), d),
                      "source_seed", draw_seed(json_object_get(source, "settings"), d));
        if (d == 1)
            json_object_set_new(planned, "draws", json_array());
        json_array_append(json_object_get(planned, "draws"), pool_json(pool, own));
        set_keys(pool, state, planned, own, analyses);
    }
    json_object_del(source, "content");
}

/* A problem's own seed serves its start and its right-hand side. */
static bool is_random(const json_t *planned)
{
    const char *key;
    json_t *settings = json_object_get(planned, "settings"), *value;
    bool random =
        json_object_get(json_object_get(json_object_get(planned, "source"), "settings"), "seed");
    json_object_foreach (settings, key, value)
        random |=
            json_is_string(value) && word_among(json_string_value(value), "normal|uniform|sparse");
    return random;
}

static bool count_instances(planning *state, const case_draft *instance, cdlab_error *error)
{
    double count = fmax(cdlab_get_number(instance->written, "instances"), 1);
    if (count > 1 && !is_random(instance->planned)) {
        sentences_add(state->warnings,
                      "problem.instances: nothing in %s is random, so it is drawn once",
                      cdlab_get_text(instance->planned, "label"));
        count = 1;
    }
    if (count > 1)
        cdlab_set_number(instance->planned, "instances", count);
    state->instances += count;
    return state->instances <= MOST_INSTANCES ||
           cdlab_fail(error, CDLAB_BAD_INPUT,
                      "problem.instances: the cases pass the limit of %d instances a spec",
                      MOST_INSTANCES);
}

bool plan_case(cdlab_pool *scratch, planning *state, const json_t *variant, case_draft *instance,
               cdlab_error *error)
{
    const json_t *value = json_object_get(variant, "value");
    json_t *axes = json_object_get(variant, "axes");
    const double seed = cdlab_get_number(value, "seed");
    if (!(seed >= 0 && seed == floor(seed)))
        return cdlab_fail(error, CDLAB_BAD_INPUT, "seed: must be a whole number of at least 0");
    instance->seed = pool_json(scratch, value_from_number(seed));
    if (!check_keys(scratch, json_object_get(value, "problem"), instance, error))
        return parameters_blame(error, "problem");

    json_t *settings =
        own_settings(scratch, instance->kind->parameters, instance->written, instance->seed);
    json_t *source = source_plan(scratch, state, instance, settings, error);
    if (!source)
        return false;
    const cdlab_outline outline = {instance->kind->kind, settings, plan_read_source(source).shape,
                                   state->how->drivers};
    if (instance->kind->resolve && !instance->kind->resolve(scratch, &outline, settings, error))
        return parameters_blame(error, "problem");
    instance->planned =
        pool_json(scratch, json_pack("{ss sO* ss sO sO sO}", "kind", instance->kind->name, "id",
                                     json_object_get(instance->written, "id"), "error_name",
                                     instance->kind->error_label, "settings", settings, "source",
                                     source, "axes", axes));
    label_case(scratch, instance, source, axes);
    json_t *analyses = plan_analyses(scratch, state, instance, error);
    if (!analyses || !count_instances(state, instance, error) ||
        !size_case(instance, source, error))
        return false;
    pin_case(scratch, state, instance);
    plan_draws(scratch, state, instance->planned, analyses);
    return json_object_set_new(instance->planned, "methods", json_array()) == 0;
}
