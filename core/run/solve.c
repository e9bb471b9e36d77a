/* A caller's own problem and one run on it, with no spec and no files. */
#include "base/os/blas.h"
#include "base/parameters.h"
#include "run/runner.h"

#include "methods/catalogue.h"
#include "problems/outline.h"
#include "problems/problem.h"

static const problem_kind *kind_for(const char *name, const char *settings, cdlab_error *error)
{
    json_t *given = settings ? json_loads(settings, 0, NULL) : NULL;
    const problem_kind *kind = problem_kind_named(name, given, error);
    json_decref(given);
    return kind;
}

const cdlab_problem *cdlab_define_with(const cdlab_extension *extension, cdlab_pool *pool,
                                       const char *kind, const cdlab_source *source,
                                       const char *settings, cdlab_error *error)
{
    const problem_kind *named = kind_for(kind, settings, error);
    json_t *checked = named ? parameters_parse(pool, named->parameters, settings, error) : NULL;
    cdlab_source *kept = cdlab_take(pool, 1, sizeof *kept);
    if (!checked || !cdlab_pool_ok(pool, error) || !catalogue_check(extension, error))
        return NULL;
    *kept = *source;
    const cdlab_outline outline = {
        named->kind, checked, {source->matrix.rows, source->matrix.columns}, extension};
    cdlab_pool *scratch = cdlab_pool_create();
    const bool ok = blas_use_one_thread(scratch, error) &&
                    (!named->resolve || named->resolve(pool, &outline, checked, error)) &&
                    problem_admits(named, source, checked, error);
    const cdlab_problem *problem =
        ok ? problem_define(pool, named, kept, checked, extension, NULL, error) : NULL;
    cdlab_pool_destroy(scratch);
    return problem;
}

const cdlab_problem *cdlab_define(cdlab_pool *pool, const char *kind, const cdlab_source *source,
                                  const char *settings, cdlab_error *error)
{
    return cdlab_define_with(NULL, pool, kind, source, settings, error);
}

const cdlab_result *cdlab_solve(cdlab_pool *pool, const cdlab_problem *problem, const char *method,
                                const char *settings, const cdlab_stop *stop, uint64_t seed,
                                cdlab_error *error)
{
    if (!problem) {
        cdlab_fail(error, CDLAB_BAD_INPUT, "there is no problem to solve: cdlab_define failed");
        return NULL;
    }
    const cdlab_method *named = catalogue_method(problem->extension, method, problem->kind, error);
    if (!named)
        return NULL;
    prepared_method prepared = {.problem = problem,
                                .method = named,
                                .settings =
                                    parameters_parse(pool, named->parameters, settings, error)};
    const cdlab_outline outline = outline_of(problem);
    if (!prepared.settings ||
        (named->accepts && !named->accepts(&outline, prepared.settings, error))) {
        cdlab_blame(error, "%s", method);
        return NULL;
    }
    const run_request request = {
        .stop = stop ? *stop : (cdlab_stop){0}, .seed = seed, .default_target = !stop};

    cdlab_pool *scratch = cdlab_pool_create();
    const cdlab_result *result =
        blas_use_one_thread(scratch, error) && runner_prepare(scratch, &prepared, error)
            ? runner_run(pool, &prepared, &request, error)
            : NULL;
    cdlab_pool_destroy(scratch);
    return result;
}
