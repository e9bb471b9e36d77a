/* One run on a caller's problem, with no spec and no files. */
#include "base/parameters.h"
#include "harness/runner.h"
#include "linalg/matrix.h"
#include "methods/catalogue.h"
#include "problems/problem.h"

const cdlab_result *cdlab_solve(cdlab_pool *pool, const cdlab_problem *problem, const char *method,
                                const char *settings, const cdlab_stop *stop, uint64_t seed,
                                cdlab_error *error)
{
    const cdlab_method *named = catalogue_method(NULL, method, problem->kind, error);
    if (!named)
        return NULL;
    prepared_method prepared = {.problem = problem,
                                .method = named,
                                .settings =
                                    parameters_parse(pool, named->parameters, settings, error)};
    const cdlab_outline outline = {problem->kind, problem->settings, matrix_shape(problem->matrix)};
    if (!prepared.settings ||
        (named->accepts && !named->accepts(&outline, prepared.settings, error))) {
        cdlab_blame(error, "%s", method);
        return NULL;
    }
    const cdlab_stop usual = {.below = problem_kind_of(problem->kind)->below};
    const run_request request = {.stop = stop ? *stop : usual, .seed = seed};

    cdlab_pool *scratch = cdlab_pool_create();
    const cdlab_result *result = runner_prepare(scratch, &prepared, error)
                                     ? runner_run(pool, &prepared, &request, error)
                                     : NULL;
    cdlab_pool_destroy(scratch);
    return result;
}
