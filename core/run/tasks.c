#include "run/tasks.h"
#include "base/digest.h"
#include "methods/external/external.h"
#include "plan/plan.h"
#include "problems/certificates/convex.h"
#include "problems/kinds/build.h"
#include "spec/locate.h"
#include "store/store.h"

const cdlab_problem *task_solve_path(cdlab_pool *pool, catalogue drivers, const path_point *first,
                                     const char *out, cdlab_error *error)
{
    SCOPED cdlab_pool *scratch = cdlab_pool_create();
    const planned_draw *draw = first->draw;
    const problem_kind *kind = problem_kind_named(draw->of->kind, draw->settings, error);
    cdlab_source *source = cdlab_take(pool, 1, sizeof *source);
    cdlab_problem *base = cdlab_take(pool, 1, sizeof *base);
    path_member *members = cdlab_take(scratch, first->length, sizeof *members);
    if (!kind || kind->role != CDLAB_ROLE_DATA || !members || !cdlab_pool_ok(pool, error) ||
        !source_build(pool, drivers, kind->role, &draw->source, source, error))
        return NULL;
    problem_begin(base, pool, kind, source, draw->settings, drivers);
    if (!convex_build(base, pool, NULL, error))
        return NULL;
    for (size_t k = 0; k < first->length; k++) {
        const memo *cache = store_memo(scratch, out, first[k].draw);
        const cdlab_problem *own = convex_reweigh(scratch, base, first[k].draw->settings, error);
        if (!own)
            return NULL;
        members[k] = (path_member){model_of(own), first[k].weight, cache};
    }
    return convex_solve_path(members, first->length, error) ? base : NULL;
}

const cdlab_problem *task_build(cdlab_pool *pool, catalogue drivers, const planned_draw *draw,
                                const cdlab_problem *path, const char *out, cdlab_error *error)
{
    const memo *cache = store_memo(pool, out, draw);
    if (path) {
        cdlab_problem *problem = convex_reweigh(pool, path, draw->settings, error);
        if (!problem || !convex_certify(problem, pool, cache, error))
            return NULL;
        problem_finish(problem);
        return problem;
    }
    const problem_kind *kind = problem_kind_named(draw->of->kind, draw->settings, error);
    cdlab_source *source = cdlab_take(pool, 1, sizeof *source);
    if (!kind || !cdlab_pool_ok(pool, error) ||
        !source_build(pool, drivers, kind->role, &draw->source, source, error))
        return NULL;
    return problem_define(pool, kind, source, draw->settings, drivers, cache, error);
}

/* Where a command starts is no setting in the plan, so that a spec can move and keep its runs. */
static const json_t *command_settings(cdlab_pool *pool, const planned_method *method)
{
    json_t *settings = pool_json(pool, json_deep_copy(method->settings));
    json_object_set_new(settings, "stop", json_deep_copy(method->stop));
    cdlab_set_text(settings, "folder", method->folder);
    json_object_set(settings, "sources", (json_t *)method->sources);
    cdlab_set_text(settings, "home", home_find(pool));
    return settings;
}

bool task_prepare(cdlab_pool *pool, catalogue drivers, const cdlab_problem *problem,
                  const planned_method *method, prepared_method *prepared, cdlab_error *error)
{
    const json_t *settings = method->folder ? command_settings(pool, method) : method->settings;
    *prepared =
        (prepared_method){.problem = problem,
                          .method = catalogue_method(drivers, method->name, problem->kind, error),
                          .settings = settings};
    return prepared->method && runner_prepare(pool, prepared, error);
}

uint64_t task_seed(const planned_method *method, size_t repeat)
{
    return digest_format("%s %zu", method->stream, repeat).low;
}

json_t *task_run(cdlab_pool *pool, const prepared_method *prepared, const planned_method *method,
                 size_t repeat, const char *processor, const double **x, cdlab_error *error)
{
    const run_request request = {
        method->limits,         method->record,   task_seed(method, repeat),
        method->default_target, method->relative, method->gap};
    const cdlab_result *result = runner_run(pool, prepared, &request, error);
    *x = result ? result->x : NULL;
    json_t *content = result ? pool_json(pool, store_encode_run(result, processor)) : NULL;
    json_t *facts = json_object_get(content, "facts");
    if (json_object_get(facts, "loaded")) { /* which is for the store, and not for a reader */
        json_object_set(content, "loaded", json_object_get(facts, "loaded"));
        json_object_del(facts, "loaded");
    }
    return result && cdlab_pool_ok(pool, error) ? content : NULL;
}

bool task_is_outdated(const planned_method *method, const char *path, json_t *digests)
{
    const char *folder = method ? method->folder : NULL;
    json_t *content = NULL;
    if (!folder || store_read(path, &content, IGNORE_ERROR) != STORE_WHOLE)
        return false;
    cdlab_pool *scratch = cdlab_pool_create();
    digests = digests ? digests : pool_object(scratch);
    const bool outdated = !external_is_current(scratch, json_object_get(content, "loaded"), folder,
                                               home_find(scratch), digests);
    const bool sure = cdlab_pool_ok(scratch, IGNORE_ERROR);
    cdlab_pool_destroy(scratch);
    json_decref(content);
    return outdated && sure;
}

json_t *task_facts(cdlab_pool *pool, catalogue drivers, const cdlab_problem *problem,
                   const planned_draw *draw, cdlab_error *error)
{
    json_t *facts = pool_json(pool, json_deep_copy(problem->facts)), *name;
    size_t index;
    json_array_foreach (draw->of->analyses, index, name) {
        const cdlab_analysis *analysis =
            catalogue_analysis(drivers, json_string_value(name), problem->kind, error);
        if (!analysis || !analysis->compute(problem, pool, facts, error)) {
            cdlab_blame(error, "%s", json_string_value(name));
            return NULL;
        }
    }
    return cdlab_pool_ok(pool, error) ? facts : NULL;
}
