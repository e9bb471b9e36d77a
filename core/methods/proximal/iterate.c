#include "methods/proximal/proximal.h"

const char *const iterate_measures[] = {"epochs", "skipped", NULL};

void *iterate_create(const cdlab_setup *setup, size_t size)
{
    const cdlab_problem *problem = setup->problem;
    iterate *it = cdlab_take(setup->pool, 1, size);
    double *x = cdlab_copy(setup->pool, problem->start, problem->coordinates);
    if (!it || !x || !loss_begin(&it->loss, setup->pool, problem, x))
        return NULL;
    it->x = x;
    it->ridge = problem->ridge + fmax(cdlab_get_number(setup->settings, "perturbation"), 0) / 2;
    it->lasso = problem->lasso;
    return it;
}

const double *iterate_point(void *state)
{
    return ((iterate *)state)->x;
}

void iterate_measure(void *state, double *values)
{
    const iterate *it = state;
    loss_measure(&it->loss, it->x, values);
    values[LOSS_MEASURES] = (double)it->updates / (double)it->loss.problem->coordinates;
    values[LOSS_MEASURES + 1] = (double)it->skipped;
}
