/* The iterate, for a program's own methods and steps. */
#include "methods/steps/steps.h"
#include "problems/optimum.h"

cdlab_iterate *iterate_publish(cdlab_pool *pool, iterate *it, const step_sizes *sizes)
{
    const size_t widest = sizes->blocks.widest;
    const cdlab_iterate fresh = {it, sizes, cdlab_take(pool, widest, sizeof(size_t)),
                                 cdlab_vector(pool, widest)};
    return pool_keep(pool, &fresh, sizeof fresh);
}

cdlab_iterate *cdlab_iterate_create(cdlab_pool *pool, const cdlab_problem *problem,
                                    cdlab_error *error)
{
    if (!problem)
        return NULL;
    if (problem->kind == CDLAB_EIGEN) {
        cdlab_fail(error, CDLAB_BAD_INPUT, "an iterate needs a convex problem, and this is eigen");
        return NULL;
    }
    const model *f = model_of(problem);
    iterate *it = cdlab_take(pool, 1, sizeof *it);
    step_sizes *sizes = cdlab_take(pool, 1, sizeof *sizes);
    if (!cdlab_pool_ok(pool, error) ||
        !step_sizes_find(sizes, pool, f, problem->start, 1, f->ridge, error))
        return NULL;
    iterate_begin(it, pool, f, problem->start);
    cdlab_iterate *at = iterate_publish(pool, it, sizes);
    return cdlab_pool_ok(pool, error) ? at : NULL;
}

const double *cdlab_point(const cdlab_iterate *at)
{
    return at->it->x;
}

void cdlab_move(cdlab_iterate *at, size_t j, double value)
{
    iterate_set_block(at->it, (block){j, 1}, &value);
}

void cdlab_move_all(cdlab_iterate *at, const double *x)
{
    for (size_t j = 0; j < at->it->f->coordinates; j++)
        at->it->x[j] = x[j];
    iterate_reset(at->it);
}

double cdlab_objective(const cdlab_iterate *at)
{
    return iterate_perturbed_objective(at->it);
}

double cdlab_partial(cdlab_iterate *at, size_t j)
{
    return iterate_partial(at->it, j);
}

size_t cdlab_block_count(const cdlab_iterate *at)
{
    return at->sizes->blocks.count;
}

const size_t *cdlab_block_members(cdlab_iterate *at, size_t index, size_t *count)
{
    const block b = partition_block(&at->sizes->blocks, index);
    for (size_t k = 0; k < b.count; k++)
        at->members[k] = block_member(b, k);
    *count = b.count;
    return at->members;
}

double cdlab_block_lipschitz(const cdlab_iterate *at, size_t index)
{
    return step_sizes_constant(at->sizes, index);
}

void cdlab_prox(cdlab_iterate *at, size_t index, double step, double *values)
{
    const block b = partition_block(&at->sizes->blocks, index);
    for (size_t k = 0; k < b.count; k++)
        at->steps[k] = step;
    penalty_prox_block(at->it->f, b, at->steps, values);
}
