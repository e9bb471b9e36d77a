#include "problems/problem.h"
#include "base/spelling.h"
#include "linalg/matrix.h"
#include "model/component.h"
#include "model/losses/losses.h"

#include <string.h>

extern const problem_kind eigen_kind, quadratic_kind, least_squares_kind, elastic_net_kind,
    logistic_kind, composite_kind, composite_matrix_kind;
static const problem_kind *const every_kind[] = {
    &eigen_kind,    &quadratic_kind, &least_squares_kind,   &elastic_net_kind,
    &logistic_kind, &composite_kind, &composite_matrix_kind};

const problem_kind *problem_kind_at(size_t index)
{
    return index < LENGTH(every_kind) ? every_kind[index] : NULL;
}

bool memo_load(const memo *cache, const char *name, double *values, size_t count)
{
    return cache && cache->load(cache, name, values, count);
}

void memo_save(const memo *cache, const char *name, const double *values, size_t count)
{
    if (cache)
        cache->save(cache, name, values, count);
}

const problem_kind *problem_kind_named(const char *name, const cdlab_values *settings,
                                       cdlab_error *error)
{
    const cdlab_loss *loss =
        component_named(&every_loss, NULL, component_name(&every_loss, settings));
    if (strcmp(name, "composite") == 0 && loss && loss_kernels_of(loss).form == LOSS_OF_MATRIX)
        return &composite_matrix_kind;
    spelling guess = {.typed = name};
    for (size_t k = 0; problem_kind_at(k); k++) {
        if (strcmp(problem_kind_at(k)->name, name) == 0)
            return problem_kind_at(k);
        spelling_offer(&guess, problem_kind_at(k)->name);
    }
    spelling_refuse(&guess, "kind", error);
    return NULL;
}

const problem_kind *problem_kind_of(cdlab_kind kind)
{
    size_t k = 0;
    while (problem_kind_at(k) && problem_kind_at(k)->kind != kind)
        k++;
    return problem_kind_at(k);
}

const char *problem_source_key(cdlab_role role)
{
    return role == CDLAB_ROLE_MATRIX ? "matrix" : "data";
}

bool problem_admits(const problem_kind *kind, const cdlab_source *source,
                    const cdlab_values *settings, cdlab_error *error)
{
    if (!matrix_check(&source->matrix, error))
        return false;
    if (kind->role == CDLAB_ROLE_DATA && !source->labels)
        return cdlab_fail(error, CDLAB_BAD_INPUT, "%s problems need labels", kind->name);
    if (kind->role == CDLAB_ROLE_MATRIX && !matrix_check_symmetric(&source->matrix, error))
        return false;
    return !kind->admits || kind->admits(&(cdlab_outline){kind->kind, settings}, source, error);
}

void problem_begin(cdlab_problem *problem, cdlab_pool *pool, const problem_kind *kind,
                   const cdlab_source *source, const cdlab_values *settings,
                   const cdlab_extension *extension)
{
    *problem = (cdlab_problem){
        .kind = kind->kind,
        .coordinates = source->matrix.columns,
        .matrix = &source->matrix,
        .source = source,
        .settings = settings,
        .facts = pool_json(pool, source->facts ? json_deep_copy(source->facts) : json_object()),
        .extension = extension};
}

void problem_finish(const cdlab_problem *problem)
{
    cdlab_set_number(problem->facts, "rows", (double)problem->matrix->rows);
    cdlab_set_number(problem->facts, "coordinates", (double)problem->coordinates);
    cdlab_set_number(problem->facts, "optimum", problem->optimum);
}

const cdlab_problem *problem_define(cdlab_pool *pool, const problem_kind *kind,
                                    const cdlab_source *source, const cdlab_values *settings,
                                    const cdlab_extension *extension, const memo *cache,
                                    cdlab_error *error)
{
    cdlab_problem *problem = cdlab_take(pool, 1, sizeof *problem);
    if (problem)
        problem_begin(problem, pool, kind, source, settings, extension);
    if (!cdlab_pool_ok(pool, error) || !problem || !kind->define(problem, pool, cache, error))
        return NULL;
    problem_finish(problem);
    if (!json_object_get(problem->facts, "optimum_error")) /* a run would take it to be 0 */
        pool_exhausted(pool);
    return cdlab_pool_ok(pool, error) ? problem : NULL;
}
