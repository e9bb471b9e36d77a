#include "methods/eigen/run.h"
#include "base/parameters.h"
#include "linalg/symmetric.h"

#define DIVERGED 1e300 /* of f - f* */

double eigen_dot(const eigen_iterate *it, const double *u, const double *v)
{
    return vector_dot(it->reader->kernels, it->n, u, v);
}

void eigen_add(const eigen_iterate *it, double alpha, const double *u, double *v)
{
    vector_add(it->reader->kernels, it->n, alpha, u, v);
}

void eigen_add_columns(const eigen_iterate *it, const double *u, double *v)
{
    for (size_t j = 0; j < it->n; j++)
        if (u[j] != 0)
            cdlab_column_add(it->reader, j, u[j], v);
}

eigen_run eigen_run_begin(const cdlab_setup *setup, eigen_step *step, bool direction_only)
{
    const cdlab_problem *problem = setup->problem;
    const size_t n = problem->coordinates;
    eigen_run run = {.it = {.n = n,
                            .diagonal = problem->diagonal,
                            .reader = cdlab_reader_create(setup->pool, problem->matrix),
                            .x = cdlab_copy(setup->pool, problem->start, n),
                            .z = cdlab_vector(setup->pool, n)},
                     .step = step,
                     .start_columns = (int64_t)vector_nonzeros(n, problem->start),
                     .shift = setting_or(setup->settings, "shift", 0),
                     .problem = problem,
                     .reference = problem->detail,
                     .rescaled = direction_only ? cdlab_vector(setup->pool, n) : NULL};
    if (pool_is_ok(setup->pool)) {
        eigen_add_columns(&run.it, run.it.x, run.it.z);
        eigen_run_resum(&run);
    }
    return run;
}

void eigen_run_count_start(eigen_run *run, cdlab_cost *cost)
{
    cost->columns += run->start_columns;
    run->start_columns = 0;
}

void eigen_run_resum(eigen_run *run)
{
    eigen_iterate *it = &run->it;
    double values[EIGEN_TANGENT + 1];
    it->nu = eigen_dot(it, it->x, it->x);
    it->xz = eigen_dot(it, it->x, it->z);
    eigen_run_measure(run, values);
}

/* Only errors that are large against the answer count, as after a huge start. On a fall towards the
 * saddle at 0, z is left as the paper leaves it: its rounding is then all that keeps a greedy
 * method from shrinking x until it underflows. */
void eigen_run_renew(eigen_run *run, double peak, cdlab_cost *cost)
{
    eigen_iterate *it = &run->it;
    const double answer = run->rescaled ? 0 : run->reference->eigenvalue;
    run->peak = fmax(run->peak, peak);
    if (fmax(it->nu, answer) >= EIGEN_COLLAPSE * run->peak)
        return;
    symmetric_multiply(it->reader, it->x, it->z);
    cost->columns += (int64_t)vector_nonzeros(it->n, it->x);
    run->peak = 0;
}

void eigen_run_normalise(eigen_run *run)
{
    eigen_iterate *it = &run->it;
    const double scale = 1 / sqrt(eigen_dot(it, it->x, it->x));
    for (size_t j = 0; j < it->n; j++) {
        it->x[j] *= scale;
        it->z[j] *= scale;
    }
    eigen_run_resum(run);
}

cdlab_progress eigen_run_advance(void *state, const cdlab_goal *goal, cdlab_cost *cost)
{
    const eigen_run *run = state;
    const eigen_detail *reference = run->reference;
    const double enough = goal->error < 0 ? -INFINITY : goal->error * goal->error * reference->unit;
    while (cdlab_short_of(goal, cost)) {
        if (!run->step(state, cost))
            return CDLAB_STUCK;
        cost->steps++;
        const double gap =
            eigen_gap(reference->eigenvalue, run->it.nu, run->deficit, run->rescaled);
        if (!(gap > enough && gap < DIVERGED))
            break;
    }
    return CDLAB_MOVING;
}

const double *eigen_run_point(void *state)
{
    const eigen_run *run = state;
    const eigen_iterate *it = &run->it;
    if (!run->rescaled)
        return it->x;
    const double scale = sqrt(fmax(it->xz, 0)) / it->nu;
    for (size_t j = 0; j < it->n; j++)
        run->rescaled[j] = scale * it->x[j];
    return run->rescaled;
}

void eigen_run_measure(void *state, double *values)
{
    eigen_run *run = state;
    run->deficit = eigen_measure(run->problem, run->it.x, run->it.z, run->rescaled, values);
}
