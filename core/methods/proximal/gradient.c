/* Proximal gradient descent, with the step 1/L or with backtracking. A step is one iteration. */
#include "linalg/matrix.h"
#include "methods/proximal/proximal.h"

#include <string.h>

typedef struct {
    iterate it;
    double eta;
    double least_eta, safe_eta; /* backtracking stays between these; safe_eta >= L */
    double *gradient, *trial;
    double *change; /* A (trial - x) */
    double *trial_image;
} gradient_descent;

static const void *prepare_lipschitz(const cdlab_setup *setup, const void *variant,
                                     cdlab_error *error)
{
    (void)variant;
    const coordinate_block all = {0, setup->problem->coordinates};
    double *constant = cdlab_vector(setup->pool, 1);
    if (!constant || !curvature_lipschitz(setup->problem, all, constant, error))
        return NULL;
    cdlab_set_number(setup->facts, "eta", *constant);
    return constant;
}

static void *create(const cdlab_setup *setup, const void *variant, cdlab_error *error)
{
    (void)variant;
    const cdlab_problem *problem = setup->problem;
    gradient_descent *d = iterate_create(setup, sizeof *d);
    if (!d)
        return NULL;
    for (size_t j = 0; j < problem->coordinates; j++) {
        d->eta = fmax(d->eta, problem->diagonal[j]);
        d->safe_eta += problem->diagonal[j];
    }
    d->least_eta = 0x1p-60 * d->eta;
    if (setup->shared)
        d->eta = *(const double *)setup->shared;
    d->gradient = cdlab_vector(setup->pool, problem->coordinates);
    d->trial = cdlab_vector(setup->pool, problem->coordinates);
    d->change = cdlab_vector(setup->pool, problem->matrix->rows);
    d->trial_image = cdlab_vector(setup->pool, problem->matrix->rows);
    return cdlab_pool_ok(setup->pool, error) ? d : NULL;
}

/* The trial point for the present eta. The first trial of an iteration also takes the gradient,
 * and adds each column while it is in the cache. Returns the columns read. */
static int64_t propose(gradient_descent *d, bool first)
{
    iterate *it = &d->it;
    int64_t columns = 0;
    memset(d->change, 0, it->loss.problem->matrix->rows * sizeof *d->change);
    for (size_t j = 0; j < it->loss.problem->coordinates; j++) {
        if (first)
            d->gradient[j] = loss_partial(&it->loss, j);
        d->trial[j] = proximal_point(it->x[j], d->gradient[j], d->eta, it->ridge, it->lasso);
        if (d->trial[j] != it->x[j])
            cdlab_column_add(it->loss.reader, j, d->trial[j] - it->x[j], d->change);
        columns += first || d->trial[j] != it->x[j];
    }
    return columns;
}

/* With no lasso term, eta only scales the step, and a new trial needs no column. */
static int64_t double_eta(gradient_descent *d)
{
    const iterate *it = &d->it;
    const double scale = (d->eta + 2 * it->ridge) / (2 * d->eta + 2 * it->ridge);
    d->eta *= 2;
    if (it->lasso > 0)
        return propose(d, false);
    for (size_t j = 0; j < it->loss.problem->coordinates; j++)
        d->trial[j] = proximal_point(it->x[j], d->gradient[j], d->eta, it->ridge, 0);
    for (size_t i = 0; i < it->loss.problem->matrix->rows; i++)
        d->change[i] *= scale;
    return 0;
}

/* loss(x + s) - loss(x) - g's, for s = trial - x. */
static double rise_above_tangent(gradient_descent *d)
{
    const kept_loss *loss = &d->it.loss;
    const cdlab_problem *problem = loss->problem;
    const cdlab_column change = column_of(d->change, problem->matrix->rows);
    const column_kernel_table *kernels = loss->reader->kernels;
    if (problem->kind == CDLAB_QUADRATIC) {
        double sum = 0;
        for (size_t j = 0; j < problem->coordinates; j++)
            sum += (d->trial[j] - d->it.x[j]) * d->change[j];
        return sum / 2;
    }
    const double squares = kernels->dot(&change, d->change);
    if (problem->kind != CDLAB_LOGISTIC)
        return problem->weight * squares / 2;
    for (size_t i = 0; i < change.count; i++)
        d->trial_image[i] = loss->image[i] + d->change[i];
    const double after =
        loss->kernels->logistic_total(change.count, problem->target, d->trial_image);
    const double rise = problem->weight * (after - kernels->dot(&change, loss->residual)) -
                        loss_value(loss, d->it.x);
    /* Once the difference is rounding noise, the bound on the curvature takes over. */
    return fmin(rise, problem->weight * squares / 8);
}

static bool is_acceptable(gradient_descent *d)
{
    const double squares =
        d->it.loss.kernels->squared_distance(d->it.loss.problem->coordinates, d->trial, d->it.x);
    return !(d->eta < d->safe_eta && rise_above_tangent(d) > d->eta * squares / 2);
}

static void accept(gradient_descent *d, cdlab_cost *cost)
{
    iterate *it = &d->it;
    const cdlab_problem *problem = it->loss.problem;
    memcpy(it->x, d->trial, problem->coordinates * sizeof *it->x);
    vector_add(it->loss.reader->kernels, problem->matrix->rows, 1, d->change, it->loss.image);
    loss_refresh(&it->loss);
    it->updates += (int64_t)problem->coordinates;
    cost->steps++;
}

static cdlab_progress advance_fixed(void *state, const cdlab_goal *goal, cdlab_cost *cost)
{
    while (cdlab_short_of(goal, cost)) {
        cost->columns += propose(state, true);
        accept(state, cost);
    }
    return CDLAB_MOVING;
}

static cdlab_progress advance_backtracking(void *state, const cdlab_goal *goal, cdlab_cost *cost)
{
    gradient_descent *d = state;
    while (cdlab_short_of(goal, cost)) {
        d->eta = fmax(d->eta / 2, d->least_eta);
        cost->columns += propose(d, true);
        while (!is_acceptable(d))
            cost->columns += double_eta(d);
        accept(d, cost);
    }
    return CDLAB_MOVING;
}

static const cdlab_parameter parameters[] = {PERTURBATION_PARAMETER, {0}};

const cdlab_method gd_method = {.name = "gd",
                                .label = "GD",
                                .help = "proximal gradient descent with the step 1/L",
                                .kinds = CDLAB_CONVEX,
                                .parameters = parameters,
                                .prepare = prepare_lipschitz,
                                .create = create,
                                .advance = advance_fixed,
                                .point = iterate_point,
                                .measure = iterate_measure,
                                .measures = iterate_measures};

const cdlab_method gdbt_method = {.name = "gdbt",
                                  .label = "GDBT",
                                  .help = "proximal gradient descent with backtracking",
                                  .kinds = CDLAB_CONVEX,
                                  .parameters = parameters,
                                  .create = create,
                                  .advance = advance_backtracking,
                                  .point = iterate_point,
                                  .measure = iterate_measure,
                                  .measures = iterate_measures};
