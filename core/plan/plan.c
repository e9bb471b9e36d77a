#include "base/files.h"
#include "base/os/machine.h"
#include "base/provenance.h"
#include "linalg/kernels/isa.h"
#include "plan/labels.h"
#include "plan/variation.h"
#include "spec/expression.h"
#include "spec/sweep.h"

#include <cblas.h>
#include <string.h>

static bool check_size(double cases, double entries, cdlab_error *error)
{
    if (cases > MOST_CASES)
        return bad_input(error, "problem: the sweeps make %.10g cases; the limit is %d a spec",
                         cases, MOST_CASES);
    return cases * entries <= MOST_VARIANTS ||
           bad_input(error,
                     "methods: the sweeps make %.10g variants of methods; the limit is %d a spec",
                     cases * entries, MOST_VARIANTS);
}

static json_t *plan_cases(cdlab_pool *pool, const planner *how, const json_t *spec,
                          const spec_request *request, json_t *warnings, cdlab_error *error)
{
    SCOPED cdlab_pool *scratch = cdlab_pool_create();
    const json_t *problems = sweep_of_cases(scratch, spec);
    const json_t *methods = sweep_of_methods(scratch, spec);
    if (!check_size(sweep_count(problems), sweep_count(methods), error))
        return NULL;
    const method_entry *entries = read_entries(scratch, sweep_expand(scratch, methods), error);
    planning state = {.how = how,
                      .profile = request->profile,
                      .spec = spec,
                      .folder = path_folder(scratch, request->path),
                      .checksums = pool_object(scratch),
                      .warnings = warnings,
                      .shows_gap = spec_reads(spec, "duality_gap")};
    json_t *cases = pool_list(pool), *ids = pool_object(scratch);
    member variant = {sweep_expand(scratch, problems)};
    if (!entries || !cdlab_pool_ok(scratch, error))
        return NULL;
    while (member_next(&variant)) {
        SCOPED cdlab_pool *own = cdlab_pool_create();
        case_draft it = {&state, own, error};
        const bool ok = plan_case(&it, variant.value) && plan_methods(&it, entries);
        if (!cdlab_pool_ok(own, error) || !ok)
            return NULL;
        json_array_append(cases, it.planned);
        cdlab_set_flag(ids, cdlab_get_text(it.planned, "id"), true);
    }
    tell_labels_apart(cases);
    return check_case_ids(entries, ids, warnings, error) ? cases : NULL;
}

/* ---- Under --seed ---- */

/* A new reference. The spec's own seed is replaced, and each other is mixed with the new one. */
static json_t *reseeded(const json_t *value, bool is_seed, const json_t *own, const json_t *seed)
{
    if (is_seed && json_is_number(value))
        return json_number_value(value) == value_as_number(own)
                   ? json_deep_copy(seed)
                   : seed_mixed("seed", value, json_number_value(seed));
    json_t *copy = json_copy((json_t *)value);
    for (member it = {value}; member_next(&it);)
        member_set(&it, copy,
                   reseeded(it.value, is_seed || strcmp(it.key, "seed") == 0, own, seed));
    return copy;
}

static void copy_all_names(json_t *items, const json_t *originals)
{
    for (member it = {items}; member_next(&it);) {
        const json_t *original = json_array_get(originals, it.index);
        copy_names(it.value, original);
        copy_all_names(json_object_get(it.value, "methods"), json_object_get(original, "methods"));
    }
}

/* ---- The plan ---- */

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
    const char *stem = path_stem(pool, path);
    return stem[strspn(stem, ".")] ? stem : "spec";
}

spec_plan *plan_sketch(cdlab_pool *pool, catalogue drivers, const json_t *written,
                       const spec_request *request, cdlab_error *error)
{
    json_t *spec = spec_resolve(pool, written, request, error);
    json_t *cases = spec ? plan_cases(pool, &(planner){drivers}, spec, request, NULL, error) : NULL;
    if (!cases)
        return NULL;
    pins_mark_edits(cases, cdlab_get_text(spec, "pinned"));
    json_t *document =
        json_pack("{ss sO sO}", "profile", request->profile, "spec", spec, "cases", cases);
    return plan_read(pool, pool_json(pool, document), error);
}

json_t *plan_document(cdlab_pool *pool, const planner *how, const json_t *written,
                      const spec_request *request, cdlab_error *error)
{
    variation made;
    json_t *spec = variation_resolve(pool, how->drivers, written, request, &made, error);
    json_t *cases = spec ? plan_cases(pool, how, spec, request, made.warnings, error) : NULL;
    if (cases && request->seed) {
        /* The runs are those of the new seeds, while their names and pins stay as written, so that
         * the spec's selectors and claims still apply. */
        const json_t *as_written = cases, *own = json_object_get(spec, "seed");
        const json_t *redrawn = pool_json(pool, reseeded(spec, false, own, request->seed));
        cases = plan_cases(pool, how, redrawn, request, NULL, error);
        copy_all_names(cases, as_written);
    }
    if (!cases)
        return cdlab_blame(error, "%s", request->path), NULL;
    pins_mark_edits(cases, made.pins);

    json_t *plan = json_pack(
        "{si so so ss sO* sO* so sO sO sO}", "format", FORMAT, "name",
        value_from_text(name_of(pool, request->path)), "path", json_string_nocheck(request->path),
        "profile", request->profile, "changes", request->changes, "seed", request->seed,
        "provenance", plan_provenance(), "spec", spec, "cases", cases, "warnings", made.warnings);
    json_object_update(pool_json(pool, plan), made.record);
    if (how->surveyed)
        plan_review(plan, how->drivers, &made, request);
    return cdlab_pool_ok(pool, error) ? plan : NULL;
}

json_t *plan_file(cdlab_pool *pool, const planner *how, const spec_request *request,
                  cdlab_error *error)
{
    const json_t *written = spec_parse_file(pool, request->path, error);
    return written ? plan_document(pool, how, written, request, error) : NULL;
}
