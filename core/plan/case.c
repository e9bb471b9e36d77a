/* One case of a plan: a kind, its settings and its source. */
#include "base/os/machine.h"
#include "base/provenance.h"
#include "plan/labels.h"
#include "plan/planner.h"

#include <math.h>
#include <string.h>

json_t *sweep_of_cases(cdlab_pool *pool, const json_t *spec)
{
    return pool_json(pool, json_pack("{sOsO*}", "problem", json_object_get(spec, "problem"), "seed",
                                     json_object_get(spec, "seed")));
}

json_t *own_settings(cdlab_pool *pool, const cdlab_parameter *parameters, const json_t *resolved,
                     json_t *seed)
{
    json_t *settings = pool_object(pool);
    for (const cdlab_parameter *p = parameters; p && p->name; p++) {
        json_t *value = json_object_get(resolved, p->name);
        json_object_set(settings, p->name, !value && strcmp(p->name, "seed") == 0 ? seed : value);
    }
    return settings;
}

cdlab_outline case_outline(const case_draft *it)
{
    return (cdlab_outline){it->kind->kind, it->settings, plan_read_source(it->source).shape,
                           it->state->how->drivers};
}

/* `standardize` is written beside the data, and is a setting of the kind. */
static bool lift_standardize(const case_draft *it, json_t *problem)
{
    const char *key = problem_source_key(it->kind->role);
    json_t *source = json_copy(json_object_get(problem, key));
    json_t *value = json_object_get(source, "standardize");
    const bool is_asked = value && !json_is_false(value) && !json_is_null(value);
    if (is_asked)
        json_object_set(problem, "standardize", value);
    json_object_del(source, "standardize");
    json_object_set_new(problem, key, source);
    return !is_asked || parameter_find(it->kind->parameters, "standardize") ||
           bad_input(it->error, "%s.standardize: %s problems do not take it", key, it->kind->name);
}

static bool read_problem(case_draft *it, json_t *given)
{
    const char *name = cdlab_get_text(given, "kind");
    if (!name)
        return bad_input(it->error, "kind: missing; give one of: %s",
                         catalogue_kind_names(it->pool, ~0U));
    if (!(it->kind = problem_kind_named(name, given, it->error)))
        return cdlab_blame(it->error, "kind");
    given = pool_json(it->pool, json_copy(given));
    if (!lift_standardize(it, given))
        return false;
    enum { MOST_KEYS = 16 };
    const cdlab_parameter *parameters = it->kind->parameters;
    cdlab_parameter keys[MOST_KEYS] = {{problem_source_key(it->kind->role),
                                        CDLAB_TEXT | CDLAB_OBJECT, NULL,
                                        "a file name, or an object with a file or a generator"}};
    for (size_t k = 0; case_parameters[k].name && k + 2 < MOST_KEYS; k++)
        keys[k + 1] = case_parameters[k];
    it->written = parameters_resolve(it->pool, parameters, keys, given, it->error);
    it->settings = own_settings(it->pool, parameters, it->written, it->seed);
    return it->written;
}

/* Each analysis with the revision of its code. */
static json_t *plan_analyses(const case_draft *it)
{
    json_t *revisions = pool_list(it->pool);
    for (member item = members_at(it->written, "analyses"); member_next(&item);) {
        const char *name = or_empty(item.text);
        const cdlab_analysis *analysis =
            catalogue_analysis(it->state->how->drivers, name, it->kind->kind, it->error);
        if (!analysis)
            return cdlab_blame(it->error, "problem.analyses[%zu]", item.index), NULL;
        json_array_append_new(revisions, json_pack("[so]", name, revision_of(it->state, analysis)));
    }
    json_object_set(it->planned, "analyses", json_object_get(it->written, "analyses"));
    return revisions;
}

static void label_case(const case_draft *it, json_t *axes)
{
    static const char *const shown_by_name[] = {"matrix", "data", "file", "generator"};
    const char *own = cdlab_get_text(it->written, "label"), *id = cdlab_get_text(it->written, "id");
    json_t *known = pool_json(it->pool, json_copy(json_object_get(it->source, "settings")));
    json_t *extra = pool_json(it->pool, json_copy(axes));
    json_object_update(known, flatten_settings(it->pool, it->settings));
    json_object_update(known, axes);
    for (size_t k = 0; !id && k < LENGTH(shown_by_name); k++)
        json_object_del(extra, shown_by_name[k]);
    if (own)
        label_set(it->pool, it->planned, label_fill(it->pool, own, known), NULL, NULL);
    else
        label_set(it->pool, it->planned, id ? id : cdlab_get_text(it->source, "name"), NULL, extra);
}

/* A problem's own seed serves its start and its right-hand side. */
static bool is_random(const case_draft *it)
{
    bool random = json_object_get(json_object_get(it->source, "settings"), "seed");
    for (member setting = {it->settings}; member_next(&setting);)
        random |= word_among(or_empty(setting.text), "normal|uniform|sparse");
    return random;
}

static bool count_instances(const case_draft *it)
{
    double count = fmax(cdlab_get_number(it->written, "instances"), 1);
    if (count > 1 && !is_random(it)) {
        sentences_add(it->state->warnings,
                      "problem.instances: nothing in %s is random, so it is drawn once",
                      cdlab_get_text(it->planned, "label"));
        count = 1;
    }
    if (count > 1)
        cdlab_set_number(it->planned, "instances", count);
    it->state->instances += count;
    return it->state->instances <= MOST_INSTANCES ||
           bad_input(it->error,
                     "problem.instances: the cases pass the limit of %d instances a spec",
                     MOST_INSTANCES);
}

static bool size_case(const case_draft *it)
{
    enum { VECTORS_A_RUN = 4 };
    const cdlab_shape shape = plan_read_source(it->source).shape;
    const double vector = sizeof(double) * ((double)shape.rows + (double)shape.columns);
    const double bytes = shape.bytes + (it->kind->vectors + VECTORS_A_RUN) * vector;
    cdlab_set_number(it->planned, "bytes", bytes);
    return machine_has_room(bytes, "this instance", it->error) || cdlab_blame(it->error, "problem");
}

static void pin_case(case_draft *it)
{
    const char *kind = it->kind->name;
    json_t *changed = parameters_changed(it->pool, it->kind->parameters, it->settings);
    json_t *instances = json_object_get(it->planned, "instances");
    json_object_set_new(
        it->planned, "pin",
        pin_of(it->state, json_pack("[sOOO*]", kind, changed, it->asked, instances)));
    const bool is_file = json_object_get(it->source, "path");
    json_t *origin = is_file ? json_object_get(it->source, "columns") : it->asked;
    it->stream = pool_json(it->pool, json_pack("[OsOO]", it->seed, kind, changed, origin));
}

/* The facts have a key of their own, so that asking for another analysis reruns no method. `draw`
 * is the case itself, or holds a later draw's seeds. */
static void set_keys(const case_draft *it, json_t *draw, json_t *analyses)
{
    const json_t *settings = settings_seeded(it->pool, it->settings, json_object_get(draw, "seed"));
    const json_t *of_source = settings_seeded(it->pool, json_object_get(it->source, "settings"),
                                              json_object_get(draw, "source_seed"));
    json_t *key =
        key_of(json_pack("[ssOO?Oo*]", this_build.numerical_code, it->kind->name, settings,
                         it->content, of_source, revision_of_parts(it->state, settings)));
    json_object_set_new(draw, "facts", key_of(json_pack("[O?O]", key, analyses)));
    json_object_set_new(draw, "instance", key);
}

/* Equal seeds stay equal, so cases that share an instance's randomness share it in every draw. */
static void plan_draws(const case_draft *it, json_t *analyses)
{
    const json_t *seed = json_object_get(it->settings, "seed");
    const json_t *source_seed = json_object_get(json_object_get(it->source, "settings"), "seed");
    set_keys(it, it->planned, analyses);
    for (size_t d = 1; d < cdlab_get_count(it->planned, "instances") && it->state->how->surveyed;
         d++) {
        json_t *draw = json_pack("{so* so*}", "seed", seed_mixed("draw", seed, (double)d),
                                 "source_seed", seed_mixed("draw", source_seed, (double)d));
        set_keys(it, draw, analyses);
        json_array_append_new(value_member(it->planned, "draws", json_array), draw);
    }
}

bool plan_case(case_draft *it, const json_t *variant)
{
    json_t *value = json_object_get(variant, "value"), *axes = json_object_get(variant, "axes");
    const double seed = cdlab_get_number(value, "seed");
    if (!(seed >= 0 && seed == floor(seed)))
        return bad_input(it->error, "seed: must be a whole number of at least 0");
    it->seed = pool_json(it->pool, value_from_number(seed));
    if (!read_problem(it, json_object_get(value, "problem")))
        return parameters_blame(it->error, "problem");
    if (!plan_source(it))
        return false;
    const cdlab_outline outline = case_outline(it);
    if (it->kind->resolve && !it->kind->resolve(it->pool, &outline, it->settings, it->error))
        return parameters_blame(it->error, "problem");

    it->planned = pool_json(it->pool, json_pack("{ss sO* ss sO sO sO}", "kind", it->kind->name,
                                                "id", json_object_get(it->written, "id"),
                                                "error_name", it->kind->error_label, "settings",
                                                it->settings, "source", it->source, "axes", axes));
    if (!it->state->how->surveyed || it->state->how->reads_no_data)
        json_object_set(it->planned, "written", (json_t *)it->written);
    label_case(it, axes);
    json_t *analyses = plan_analyses(it);
    if (!analyses || !count_instances(it) || !size_case(it))
        return false;
    pin_case(it);
    plan_draws(it, analyses);
    return json_object_set_new(it->planned, "methods", json_array()) == 0;
}
