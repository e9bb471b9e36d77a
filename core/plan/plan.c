#include "plan/plan.h"
#include "base/canonical_json.h"
#include "base/files.h"
#include "base/os/machine.h"
#include "base/parameters.h"
#include "base/provenance.h"
#include "base/spelling.h"
#include "linalg/kernels/isa.h"
#include "plan/case.h"
#include "plan/draws.h"
#include "plan/identity.h"
#include "plan/labels.h"
#include "plan/method.h"
#include "plan/mistakes.h"
#include "plan/timed.h"
#include "plan/variation.h"
#include "spec/expression.h"
#include "spec/overrides.h"
#include "spec/sweep.h"

#include <cblas.h>
#include <string.h>

/* One sweep over every item of `methods`, each with the spec's stop, record and repeats. */
static json_t *sweep_of_methods(cdlab_pool *pool, const json_t *spec)
{
    json_t *given = json_object_get(spec, "methods"), *items = json_array();
    const size_t count = json_is_array(given) ? json_array_size(given) : 1;
    for (size_t i = 0; i < count; i++)
        json_array_append_new(
            items,
            json_pack("{so sO sO* sO* sO}", "place", json_sprintf("methods[%zu]", i), "name",
                      json_is_array(given) ? json_array_get(given, i) : given, "stop",
                      json_object_get(spec, "stop"), "record", json_object_get(spec, "record"),
                      "repeats", json_object_get(spec, "repeats")));
    return pool_json(pool, json_pack("{so}", "each", items));
}

static bool check_sweeps(const json_t *spec, const json_t *cases, const json_t *methods,
                         cdlab_error *error)
{
    double case_count = 0, method_count = 0;
    for (size_t k = 0; swept_keys[k]; k++)
        if (!sweep_count(json_object_get(spec, swept_keys[k]), &case_count, error))
            return parameters_blame(error, swept_keys[k]);
    sweep_count(cases, &case_count, error);
    if (json_array_size(sweep_choices(methods)))
        sweep_count(methods, &method_count, error);
    if (case_count > MOST_CASES)
        return cdlab_fail(error, CDLAB_BAD_INPUT,
                          "problem: the sweeps make %.10g cases; the limit is %d a spec",
                          case_count, MOST_CASES);
    return case_count * method_count <= MOST_VARIANTS ||
           cdlab_fail(error, CDLAB_BAD_INPUT,
                      "methods: the sweeps make %.10g variants of methods; the limit is %d a spec",
                      case_count * method_count, MOST_VARIANTS);
}

static bool add_case(planning *state, const json_t *variant, const json_t *methods, json_t *cases,
                     cdlab_error *error)
{
    SCOPED cdlab_pool *scratch = cdlab_pool_create();
    case_draft instance = {0};
    bool ok = plan_case(scratch, state, variant, &instance, error);
    for (size_t m = 0; ok && m < json_array_size(methods); m++)
        ok = plan_methods(scratch, state, &instance, json_array_get(methods, m), error);
    tell_labels_apart(json_object_get(instance.planned, "methods"));
    json_array_append(cases, instance.planned);
    return cdlab_pool_ok(scratch, error) && ok;
}

static bool refuse_case_id(const char *id, json_t *known, cdlab_error *error)
{
    spelling guess = {.typed = id ? id : ""};
    const char *key;
    json_t *value;
    json_object_foreach (known, key, value)
        spelling_offer(&guess, key);
    return spelling_refuse(&guess, "case", error);
}

/* A misspelt id would otherwise drop a method without a word. */
static bool check_case_ids(cdlab_pool *pool, const json_t *variants, const json_t *cases,
                           cdlab_error *error)
{
    json_t *known = pool_json(pool, json_object()), *each, *id;
    size_t index, k;
    json_array_foreach (cases, index, each)
        cdlab_set_flag(known, cdlab_get_text(each, "id"), true);
    json_array_foreach (variants, index, each) {
        const json_t *item = json_object_get(each, "value");
        json_array_foreach (json_object_get(json_object_get(item, "name"), "cases"), k, id)
            if (!json_object_get(known, json_string_value(id)) &&
                !refuse_case_id(json_string_value(id), known, error))
                return cdlab_blame(error, "%s.cases", cdlab_get_text(item, "place"));
    }
    return true;
}

static json_t *plan_cases(cdlab_pool *pool, const planner *how, const json_t *spec,
                          const spec_request *request, json_t *warnings, cdlab_error *error)
{
    const json_t *problems =
        pool_json(pool, json_pack("{sOsO}", "problem", json_object_get(spec, "problem"), "seed",
                                  json_object_get(spec, "seed")));
    const json_t *methods = sweep_of_methods(pool, spec);
    if (!check_sweeps(spec, problems, methods, error))
        return NULL;
    problems = sweep_expand(pool, problems);
    methods = sweep_expand(pool, methods);

    planning state = {.how = how,
                      .profile = request->profile,
                      .spec = spec,
                      .folder = path_folder(pool, request->path),
                      .checksums = pool_json(pool, json_object()),
                      .warnings = warnings,
                      .shows_gap = spec_reads(pool, spec, "duality_gap")};
    json_t *cases = pool_json(pool, json_array());
    bool ok = cdlab_pool_ok(pool, error);
    for (size_t c = 0; ok && c < json_array_size(problems); c++)
        ok = add_case(&state, json_array_get(problems, c), methods, cases, error);
    tell_labels_apart(cases);
    ok = ok && (how->sketching || check_case_ids(pool, methods, cases, error));
    return ok ? cases : NULL;
}

static void copy_names(json_t *items, const json_t *originals)
{
    static const char *const names[] = {"label", "axes", "pin"};
    for (size_t i = 0; i < json_array_size(items); i++) {
        json_t *item = json_array_get(items, i);
        const json_t *original = json_array_get(originals, i);
        for (size_t k = 0; k < LENGTH(names); k++)
            json_object_set(item, names[k], json_object_get(original, names[k]));
        copy_names(json_object_get(item, "methods"), json_object_get(original, "methods"));
    }
}

/* Under --seed all is planned twice: the runs are those of the new seeds, while their names and
 * pins stay those of the spec as written, so that its selectors and claims still apply. */
static json_t *plan_seeded_cases(cdlab_pool *pool, const planner *how, const json_t *spec,
                                 const spec_request *request, json_t *warnings, cdlab_error *error)
{
    json_t *written = plan_cases(pool, how, spec, request, warnings, error);
    if (!written || !request->seed)
        return written;
    json_t *cases =
        plan_cases(pool, how, spec_redrawn(pool, spec, request->seed), request, NULL, error);
    copy_names(cases, written);
    return cases;
}

json_t *plan_provenance(void)
{
    return json_pack("{ss ss ss ss ss ss ss ss}", "version", CDLAB_VERSION, "commit",
                     this_build.commit, "numerical_code", this_build.numerical_code, "compiler",
                     this_build.compiler, "blas", openblas_get_config(), "blas_kernel",
                     openblas_get_corename(), "kernels", isa_name(isa_chosen()), "processor",
                     machine_processor().text);
}

/* The file's name without its ending, which becomes a folder's name. */
static const char *name_of(cdlab_pool *pool, const char *path)
{
    const char *name = path_name(path), *dot = strrchr(name, '.');
    const size_t length = dot ? (size_t)(dot - name) : strlen(name);
    return strspn(name, ".") >= length ? "spec" : pool_format(pool, "%.*s", (int)length, name);
}

static json_t *wrap(cdlab_pool *pool, json_t *spec, json_t *cases, const spec_request *request)
{
    json_t *plan = json_pack("{si so so ss sO* sO* so sO sO}", "format", FORMAT, "name",
                             value_from_text(name_of(pool, request->path)), "path",
                             json_string_nocheck(request->path), "profile", request->profile,
                             "changes", request->changes, "seed", request->seed, "provenance",
                             plan_provenance(), "spec", spec, "cases", cases);
    return pool_json(pool, plan);
}

spec_plan *plan_sketch(cdlab_pool *pool, catalogue drivers, const json_t *written,
                       const spec_request *request, cdlab_error *error)
{
    const planner how = {drivers, .sketching = true};
    json_t *spec = spec_resolve(pool, written, request, error);
    json_t *cases = spec ? plan_cases(pool, &how, spec, request, NULL, error) : NULL;
    if (!cases)
        return NULL;
    pins_mark_edits(cases, cdlab_get_text(spec, "pinned"));
    json_t *document =
        json_pack("{ss sO sO}", "profile", request->profile, "spec", spec, "cases", cases);
    return plan_read(pool, pool_json(pool, document), error);
}

/* Plans the other profiles, warns of their faults, and tells whether any is not as it was pinned.
 */
static bool review_other_profiles(catalogue drivers, const json_t *written,
                                  const spec_request *request, json_t *warnings)
{
    const json_t *profiles = json_object_get(written, "profiles");
    bool edited = false;
    const bool is_for_one_profile = json_object_get(written, "folders"); /* a variation */
    for (size_t p = 0; profiles && !is_for_one_profile && p < PROFILES; p++) {
        if (strcmp(profile_names[p], request->profile) == 0)
            continue;
        cdlab_error fault;
        SCOPED cdlab_pool *scratch = cdlab_pool_create();
        const spec_request other = {request->path, profile_names[p]};
        const json_t *spec = spec_resolve(scratch, written, &other, &fault);
        json_t *cases =
            spec ? plan_cases(scratch, &(planner){drivers}, spec, &other, NULL, &fault) : NULL;
        if (!cases && json_object_get(profiles, other.profile) &&
            !json_array_size(request->changes))
            sentences_add(warnings, "--profile %s would be refused: %s", other.profile, fault.text);
        edited |= pins_mark_edits(cases, cdlab_get_text(written, "pinned"));
    }
    return edited;
}

/* That a profile overrides a value is a warning if the user may have just edited that value: the
 * pins say so or, without pins, the profile is the one that nobody has to ask for. */
static void review(cdlab_pool *pool, const planner *how, const variation *made,
                   const spec_request *request, json_t *plan)
{
    const json_t *written = made->written;
    json_t *warnings = json_object_get(plan, "warnings"), *sentence;
    warn_of_nulls(pool, how->drivers, written, request, warnings);
    warn_of_cases(pool, json_object_get(plan, "cases"), warnings);

    json_t *overrides = profile_overrides(pool, written, request, warnings);
    json_object_set(plan, "overrides", overrides);
    const bool edited = review_other_profiles(how->drivers, written, request, warnings);
    const bool suspect =
        cdlab_get_text(written, "pinned") ? edited : strcmp(request->profile, "standard") == 0;
    const char *as_shipped =
        value_show(pool, profile_overrides(pool, made->shipped, request, NULL));
    size_t index;
    json_array_foreach (suspect ? overrides : NULL, index, sentence)
        if (!strstr(as_shipped, json_string_value(sentence)))
            sentences_add(warnings, "%s", json_string_value(sentence));
}

json_t *plan_document(cdlab_pool *pool, const planner *how, const json_t *written,
                      const spec_request *request, cdlab_error *error)
{
    variation made;
    json_t *spec = variation_resolve(pool, how->drivers, written, request, &made, error);
    json_t *warnings = pool_json(pool, json_array());
    const bool sound = spec && timing_check(pool, spec, error);
    json_t *cases = sound ? plan_seeded_cases(pool, how, spec, request, warnings, error) : NULL;
    if (!cases) {
        cdlab_blame(error, "%s", request->path);
        return NULL;
    }
    json_t *plan = wrap(pool, spec, cases, request);
    json_object_set(plan, "warnings", warnings);
    json_object_update(plan, made.record);
    if (how->surveyed)
        review(pool, how, &made, request, plan);
    pins_mark_edits(cases, made.pins);
    return cdlab_pool_ok(pool, error) ? plan : NULL;
}

json_t *plan_file(cdlab_pool *pool, const planner *how, const spec_request *request,
                  cdlab_error *error)
{
    const json_t *written = spec_parse_file(pool, request->path, error);
    return written ? plan_document(pool, how, written, request, error) : NULL;
}
