/* A caller's own problem and one run or a fit on it, with no spec and no files. */
#include "base/os/blas.h"
#include "base/parameters.h"
#include "run/runner.h"

#include "methods/catalogue.h"
#include "problems/fit.h"
#include "problems/outline.h"

#include <math.h>

static const problem_kind *kind_for(const char *name, const char *settings, cdlab_error *error)
{
    json_t *given = settings ? json_loads(settings, 0, NULL) : NULL;
    const problem_kind *kind = problem_kind_named(name, given, error);
    json_decref(given);
    return kind;
}

/* The checked settings, or NULL. BLAS is held to one thread until `scratch` dies. */
static json_t *admit(const cdlab_extension *extension, cdlab_pool *pool, cdlab_pool *scratch,
                     const problem_kind *kind, const cdlab_source *source, const char *settings,
                     cdlab_error *error)
{
    json_t *checked = kind ? parameters_parse(pool, kind->parameters, settings, error) : NULL;
    if (!checked || !catalogue_check(extension, error))
        return NULL;
    const cdlab_outline outline = {
        kind->kind, checked, {source->matrix.rows, source->matrix.columns}, extension};
    const bool ok = blas_use_one_thread(scratch, error) &&
                    (!kind->resolve || kind->resolve(pool, &outline, checked, error)) &&
                    problem_admits(kind, source, checked, error);
    return ok ? checked : NULL;
}

const cdlab_problem *cdlab_define_with(const cdlab_extension *extension, cdlab_pool *pool,
                                       const char *kind, const cdlab_source *source,
                                       const char *settings, cdlab_error *error)
{
    cdlab_source *kept = cdlab_take(pool, 1, sizeof *kept);
    if (!cdlab_pool_ok(pool, error))
        return NULL;
    *kept = *source;
    SCOPED cdlab_pool *scratch = cdlab_pool_create();
    const problem_kind *named = kind_for(kind, settings, error);
    const json_t *checked = admit(extension, pool, scratch, named, source, settings, error);
    const cdlab_problem *problem =
        checked ? problem_define(pool, named, kept, checked, extension, NULL, error) : NULL;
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

    SCOPED cdlab_pool *scratch = cdlab_pool_create();
    const cdlab_result *result =
        blas_use_one_thread(scratch, error) && runner_prepare(scratch, &prepared, error)
            ? runner_run(pool, &prepared, &request, error)
            : NULL;
    return result;
}

static bool check_options(const cdlab_fit_options *options, const problem_kind *kind,
                          size_t columns, cdlab_error *error)
{
    if (!(options->gap >= 0 && isfinite(options->gap)))
        return cdlab_fail(error, CDLAB_BAD_INPUT, "gap: is %g, but must be positive", options->gap);
    if (!(options->max_passes >= 0 && options->max_seconds >= 0))
        return cdlab_fail(error, CDLAB_BAD_INPUT, "max_passes and max_seconds must be positive");
    if (options->count > 0 && (!options->multipliers || kind->kind == CDLAB_EIGEN))
        return cdlab_fail(error, CDLAB_BAD_INPUT, "a path needs multipliers, and a penalty");
    for (size_t k = 0; k < options->count; k++)
        if (!(options->multipliers[k] >= 0 && options->multipliers[k] <= 1e100))
            return cdlab_fail(error, CDLAB_BAD_INPUT,
                              "multipliers[%zu]: is %g, but must be from 0 to 1e100", k,
                              options->multipliers[k]);
    for (size_t j = 0; options->start && j < columns; j++)
        if (!(fabs(options->start[j]) <= 1e100))
            return cdlab_fail(error, CDLAB_BAD_INPUT,
                              "start[%zu]: is %g, but must be from -1e100 to 1e100", j,
                              options->start[j]);
    return true;
}

const cdlab_fitted *const *cdlab_fit(cdlab_pool *pool, const char *kind, const cdlab_source *source,
                                     const char *settings, const cdlab_fit_options *options,
                                     cdlab_error *error)
{
    static const cdlab_fit_options defaults = {CDLAB_SIZE(cdlab_fit_options)};
    options = options ? options : &defaults;
    if (!catalogue_check_size(options->size, sizeof *options, "cdlab_fit_options", error))
        return NULL;
    const size_t count = options->count > 0 ? options->count : 1;
    SCOPED cdlab_pool *scratch = cdlab_pool_create();
    const problem_kind *named = kind_for(kind, settings, error);
    const json_t *checked =
        admit(options->extension, scratch, scratch, named, source, settings, error);
    fitter *t = checked && check_options(options, named, source->matrix.columns, error)
                    ? fitter_create(scratch, named, source, checked, options, count, error)
                    : NULL;
    const cdlab_fitted **fits = cdlab_take(pool, count + 1, sizeof(cdlab_fitted *));
    bool ok = t && cdlab_pool_ok(pool, error), stopped = false;
    for (size_t k = 0; ok && !stopped && k < count; k++) {
        const double multiplier = options->count > 0 ? options->multipliers[k] : 1;
        fits[k] = fitter_solve(t, pool, checked, multiplier, &stopped, error);
        ok = fits[k];
    }
    return ok ? fits : NULL;
}
