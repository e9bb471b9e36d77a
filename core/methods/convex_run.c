#include "methods/convex_run.h"
#include "problems/problem.h"

const char *const convex_run_measures[] = {"epochs", "skipped", NULL};

void *convex_run_create(const cdlab_setup *setup, const model *form, size_t size)
{
    const cdlab_problem *problem = setup->problem;
    convex_run *run = cdlab_take(setup->pool, 1, size);
    if (!run || !iterate_begin(&run->it, setup->pool, form, problem->start))
        return NULL;
    iterate *it = &run->it;
    it->ridge += fmax(cdlab_get_number(setup->settings, "perturbation"), 0) / 2;
    if (cdlab_text_is(setup->settings, "initial", "isotropic")) {
        for (size_t j = 0; j < problem->coordinates; j++)
            it->x[j] = problem->solution[j] + cdlab_random_normal(setup->random);
        penalty_prox(it->f, NULL, it->x, it->work);
        iterate_reset(it);
    }
    run->problem = problem;
    if (form->target == problem->target)
        return run;
    run->reader = cdlab_reader_create(setup->pool, problem->matrix);
    run->work = cdlab_vector(setup->pool, problem_work(problem));
    return run->reader && run->work ? run : NULL;
}

const double *convex_run_point(void *state)
{
    return ((convex_run *)state)->it.x;
}

void convex_run_measure(void *state, double *values)
{
    const convex_run *run = state;
    if (run->reader)
        measure_point(run->problem, run->reader, run->it.x, run->work, values);
    else
        measure_iterate(&run->it, optimum_of(run->problem), values);
    values[CONVEX_MEASURES] = (double)run->updates / (double)run->problem->coordinates;
    values[CONVEX_MEASURES + 1] = (double)run->skipped;
}
