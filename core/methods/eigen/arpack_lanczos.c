/* ARPACK as a baseline. It cannot be paused, so its whole solve, up to the run's budget, is one
 * call of `advance`. */
#include "base/parameters.h"
#include "linalg/eigen/spectrum.h"
#include "linalg/symmetric.h"
#include "methods/eigen/methods.h"

typedef struct {
    const cdlab_setup *setup;
    cdlab_reader *reader;
    const double *x;
    cdlab_error *error;
} arpack_run;

static void *create(const cdlab_setup *setup, const void *variant, cdlab_error *error)
{
    (void)variant;
    cdlab_reader *reader = cdlab_reader_create(setup->pool, setup->problem->matrix);
    const arpack_run fresh = {setup, reader, setup->problem->start, error};
    return pool_keep(setup->pool, &fresh, sizeof fresh);
}

/* By Temple's inequality, a residual r leaves f - f* below 2 lambda r^2 / separation. This is the
 * relative residual at which that meets the run's target; 0 asks for machine precision. */
static double sufficient_tolerance(const cdlab_setup *setup)
{
    const eigen_detail *reference = setup->problem->detail;
    const double lambda = reference->eigenvalue;
    const double residual =
        setup->below * sqrt(reference->unit * reference->separation / (2 * lambda));
    return fmin(residual, reference->separation / 4) / lambda;
}

static void multiply(void *reader, const double *x, double *y)
{
    symmetric_multiply(reader, x, y);
}

/* The least of the run's budgets, in products. */
static size_t most_products(const cdlab_stop *stop)
{
    double most = 1e15;
    if (stop && stop->max_steps > 0)
        most = fmin(most, stop->max_steps);
    if (stop && stop->max_passes > 0)
        most = fmin(most, stop->max_passes);
    return (size_t)ceil(most);
}

static bool solve(const arpack_run *run, eigenpairs *found)
{
    const cdlab_setup *setup = run->setup;
    const size_t n = setup->problem->coordinates;
    const double tolerance = setting_or(setup->settings, "tolerance", sufficient_tolerance(setup));
    const spectrum_request request = {.count = 1,
                                      .largest = true,
                                      .tolerance = tolerance,
                                      .basis = cdlab_get_count(setup->settings, "basis"),
                                      .start = setup->problem->start,
                                      .most_products = most_products(setup->stop),
                                      .most_seconds = setup->stop ? setup->stop->max_seconds : 0};
    return n == 1 ? spectrum_ends(setup->pool, setup->problem->matrix, &request, found, run->error)
                  : spectrum_lanczos(setup->pool, (linear_map){n, multiply, run->reader}, &request,
                                     found, run->error);
}

static cdlab_progress advance(void *state, const cdlab_goal *goal, cdlab_cost *cost)
{
    (void)goal;
    arpack_run *run = state;
    const size_t n = run->setup->problem->coordinates;
    eigenpairs found = {0};
    const bool solved = solve(run, &found);
    cost->steps += (int64_t)found.products;
    cost->columns += (int64_t)(found.products * n);
    if (!solved && run->error->fault != CDLAB_NUMERICAL)
        return CDLAB_BROKE;
    if (!solved) { /* if ARPACK itself gives up, that is a result */
        cdlab_set_text(run->setup->facts, "why_stalled", run->error->text);
        return CDLAB_STUCK;
    }
    if (found.unconverged) /* read only if no budget is spent */
        cdlab_set_text(run->setup->facts, "why_stalled",
                       "ARPACK ran out of restarts. Give it a larger basis");
    for (size_t j = 0; j < n; j++)
        found.vectors[j] *= sqrt(fmax(found.values[0], 0));
    run->x = found.vectors;
    return CDLAB_STUCK;
}

static const double *point(void *state)
{
    return ((const arpack_run *)state)->x;
}

const cdlab_method arpack_lanczos_method = {
    .name = "lanczos",
    .label = "Lanczos (ARPACK)",
    .help = "ARPACK's implicitly restarted Lanczos, a baseline of ours",
    .kinds = CDLAB_EIGEN,
    .parameters =
        (const cdlab_parameter[]){
            {"basis", CDLAB_INTEGER, "20", "vectors kept (ncv)", 2, 1000},
            {"tolerance", CDLAB_NUMBER, "null",
             "on the relative residual; by default one that guarantees the run's target", 0, 1},
            {0}},
    .create = create,
    .advance = advance,
    .point = point};
