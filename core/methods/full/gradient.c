/* Proximal gradient descent: with the step 1/L, with backtracking, and with Nesterov's momentum as
 * FISTA (Beck and Teboulle, 2009). A step is one iteration. */
#include "base/parameters.h"
#include "methods/anderson.h"
#include "methods/convex_run.h"
#include "methods/methods.h"
#include "model/curvature.h"

#include <string.h>

#define LEAST_ETA 0x1p-60 /* of the largest L_j: where f is flat, a step would grow for ever */

typedef struct {
    convex_run run;
    partition blocks;
    double eta;
    double *gradient, *steps, *trial, *y;
    double *change; /* A (trial - x), or with `afresh` A trial */
    bool afresh;
    anderson *anderson; /* may be NULL */

    double least_eta, safe_eta; /* backtracking stays between these; safe_eta >= L */
    double shrink;              /* of the step, in each trial */
    bool grows;
    double *trial_ax;

    double t, *previous, *previous_ax; /* of FISTA */
    bool restarts_by_gradient, restarts_by_function;
    double objective;
} gradient_descent;

static const void *prepare_lipschitz(const cdlab_setup *setup, const void *variant,
                                     cdlab_error *error)
{
    (void)variant;
    double *constant = cdlab_vector(setup->pool, 1);
    if (!constant || !curvature_lipschitz(model_of(setup->problem), constant, error))
        return NULL;
    cdlab_set_number(setup->facts, "eta", *constant);
    return constant;
}

static void *create(const cdlab_setup *setup, const void *variant, cdlab_error *error)
{
    (void)variant;
    const cdlab_problem *problem = setup->problem;
    const cdlab_values *settings = setup->settings;
    const size_t n = problem->coordinates, rows = problem->matrix->rows;
    gradient_descent *d = convex_run_create(setup, model_of(problem), sizeof *d);
    if (!d)
        return NULL;
    const double largest = vector_largest(n, problem->diagonal);
    for (size_t j = 0; j < n; j++)
        d->safe_eta += problem->diagonal[j];
    d->least_eta = LEAST_ETA * largest;
    d->eta = setup->shared ? *(const double *)setup->shared
                           : 1 / setting_or(settings, "first_step", 1 / largest);
    d->shrink = setting_or(settings, "shrink", 0.5);
    d->grows = setting_or(settings, "grow", true);
    d->t = 1;
    d->objective = INFINITY;
    d->restarts_by_function = cdlab_text_is(settings, "restart", "function");
    d->restarts_by_gradient =
        cdlab_text_is(settings, "restart", "gradient") || cdlab_get_flag(settings, "restart");
    d->anderson = anderson_create(setup, &d->run.it);
    d->blocks = model_blocks(d->run.it.f, 1);
    d->gradient = cdlab_vector(setup->pool, n);
    d->steps = cdlab_vector(setup->pool, n);
    d->trial = cdlab_vector(setup->pool, n);
    d->y = cdlab_vector(setup->pool, d->blocks.widest);
    d->change = cdlab_vector(setup->pool, rows);
    d->trial_ax = cdlab_vector(setup->pool, rows);
    d->previous = cdlab_copy(setup->pool, d->run.it.x, n);
    d->previous_ax = cdlab_copy(setup->pool, d->run.it.ax, rows);
    return cdlab_pool_ok(setup->pool, error) ? d : NULL;
}

static void set_steps(gradient_descent *d)
{
    const iterate *it = &d->run.it;
    const double step = step_for(d->eta + 2 * it->ridge), unpenalised = step_for(d->eta);
    for (size_t j = 0; j < it->f->coordinates; j++)
        d->steps[j] = j < it->f->penalised.count ? step : unpenalised;
}

/* The trial point for the present eta. The first trial of an iteration also takes the gradient,
 * and adds each column while it is in the cache. Returns the columns read. */
static int64_t propose(gradient_descent *d, bool first)
{
    iterate *it = &d->run.it;
    int64_t columns = 0;
    set_steps(d);
    memset(d->change, 0, it->f->rows.count * sizeof *d->change);
    for (size_t index = 0; index < d->blocks.count; index++) {
        const block b = partition_block(&d->blocks, index);
        for (size_t k = 0; k < b.count; k++) {
            const size_t j = block_member(b, k);
            d->y[k] = d->gradient[j] = first ? iterate_partial(it, j) : d->gradient[j];
        }
        iterate_propose_block(it, b, d->steps, 1, d->y);
        for (size_t k = 0; k < b.count; k++) {
            const size_t j = block_member(b, k);
            const double delta = d->y[k] - (d->afresh ? 0 : it->x[j]);
            d->trial[j] = d->y[k];
            if (delta != 0)
                cdlab_column_add(it->reader, j, delta, d->change);
            columns += first || delta != 0;
        }
    }
    return columns;
}

static void accept(gradient_descent *d, cdlab_cost *cost)
{
    iterate *it = &d->run.it;
    const size_t n = it->f->coordinates, rows = it->f->rows.count;
    memcpy(it->x, d->trial, n * sizeof *it->x);
    for (size_t i = 0; d->afresh && i < rows; i++)
        it->ax[i] = it->residual == it->ax ? -it->f->target[i] : 0;
    vector_add(it->reader->kernels, rows, 1, d->change, it->ax);
    iterate_refresh(it);
    d->run.updates += (int64_t)n;
    cost->steps++;
}

static cdlab_progress advance_fixed(void *state, const cdlab_goal *goal, cdlab_cost *cost)
{
    gradient_descent *d = state;
    while (cdlab_short_of(goal, cost)) {
        cost->columns += propose(d, true);
        accept(d, cost);
        if (d->anderson)
            anderson_end_pass(d->anderson, cost);
    }
    return CDLAB_MOVING;
}

/* ---- Backtracking -------------------------------------------------------------------------- */

/* Where eta only scales the step, a new trial needs no column. */
static int64_t shorten(gradient_descent *d)
{
    const iterate *it = &d->run.it;
    const size_t n = it->f->coordinates;
    const double before = d->steps[0];
    d->eta /= d->shrink;
    if (it->f->penalty || (it->ridge > 0 && it->f->intercept))
        return propose(d, false);
    set_steps(d);
    for (size_t j = 0; j < n; j++)
        d->trial[j] = it->x[j] - d->steps[j] * d->gradient[j];
    const double scale = d->steps[0] / before;
    for (size_t i = 0; i < it->f->rows.count; i++)
        d->change[i] *= scale;
    return 0;
}

/* loss(x + s) - loss(x) - g's, for s = trial - x. */
static double rise_above_tangent(gradient_descent *d)
{
    const iterate *it = &d->run.it;
    const size_t rows = it->f->rows.count;
    const double weight = it->f->weight;
    if (it->f->loss.form == LOSS_OF_MATRIX) {
        double sum = 0;
        for (size_t j = 0; j < rows; j++)
            sum += (d->trial[j] - it->x[j]) * d->change[j];
        return sum / 2;
    }
    const double bound = weight * it->f->curvature_bound / 2 *
                         vector_dot(it->reader->kernels, rows, d->change, d->change);
    if (it->f->loss.form == LOSS_SQUARED)
        return bound;
    for (size_t i = 0; i < rows; i++)
        d->trial_ax[i] = it->ax[i] + d->change[i];
    const double rise = iterate_loss(it, d->trial_ax) - iterate_loss(it, it->ax) -
                        weight * vector_dot(it->reader->kernels, rows, d->change, it->residual);
    return fmin(rise, bound); /* once the difference is rounding noise, the bound takes over */
}

static bool is_acceptable(gradient_descent *d)
{
    const iterate *it = &d->run.it;
    const double squares = it->kernels->squared_distance(it->f->coordinates, d->trial, it->x);
    return !(d->eta < d->safe_eta && rise_above_tangent(d) > d->eta * squares / 2);
}

static cdlab_progress advance_backtracking(void *state, const cdlab_goal *goal, cdlab_cost *cost)
{
    gradient_descent *d = state;
    while (cdlab_short_of(goal, cost)) {
        d->eta = fmax(d->grows ? d->eta * d->shrink : d->eta, d->least_eta);
        cost->columns += propose(d, true);
        while (!is_acceptable(d))
            cost->columns += shorten(d);
        accept(d, cost);
    }
    return CDLAB_MOVING;
}

/* ---- Momentum ------------------------------------------------------------------------------ */

/* O'Donoghue and Candes's test: the step from the extrapolated point goes against the momentum. */
static bool turns_back(const gradient_descent *d)
{
    double product = 0;
    for (size_t j = 0; j < d->run.problem->coordinates; j++)
        product += (d->run.it.x[j] - d->trial[j]) * (d->trial[j] - d->previous[j]);
    return product > 0;
}

static bool has_risen(gradient_descent *d)
{
    const double before = d->objective;
    d->objective = iterate_perturbed_objective(&d->run.it);
    return d->objective > before;
}

/* Momentum would amplify the rounding in an Ax that is only updated, so it is made afresh. */
static cdlab_progress advance_fista(void *state, const cdlab_goal *goal, cdlab_cost *cost)
{
    gradient_descent *d = state;
    iterate *it = &d->run.it;
    d->afresh = true;
    while (cdlab_short_of(goal, cost)) {
        const double t = cost->steps == 0 ? 1 : (1 + sqrt(1 + 4 * d->t * d->t)) / 2;
        extrapolate(it->f->coordinates, (d->t - 1) / t, it->x, d->previous);
        extrapolate(it->f->rows.count, (d->t - 1) / t, it->ax, d->previous_ax);
        iterate_refresh(it);
        cost->columns += propose(d, true);
        const bool turned = d->restarts_by_gradient && turns_back(d);
        accept(d, cost);
        const bool rose = d->restarts_by_function && has_risen(d);
        d->t = turned || rose ? 1 : t;
    }
    return CDLAB_MOVING;
}

static const cdlab_parameter fixed[] = {PERTURBATION_PARAMETER("0"), ANDERSON_PARAMETER, {0}};

static const cdlab_parameter backtracking[] = {
    PERTURBATION_PARAMETER("0"),
    {"first_step", CDLAB_NUMBER, "null", "by default 1 over the largest L_j", DBL_MIN, 1e100},
    {"shrink", CDLAB_NUMBER, "null", "the factor on a step that fails; by default 0.5", 1e-3,
     0.999},
    {"grow", CDLAB_FLAG, "null", "try a longer step first in each iteration; by default true"},
    {0}};

static const cdlab_parameter momentum[] = {
    PERTURBATION_PARAMETER("0"),
    {"restart", CDLAB_FLAG | CDLAB_WORD, "false",
     "drop the momentum when a step goes against it (also: true), or when the objective rises",
     .words = "gradient|function"},
    {0}};

/* clang-format off */
const cdlab_method gradient_methods[] = {
    {"gd", "GD", "proximal gradient descent with the step 1/L", EVERY_CONVEX_KIND, fixed,
     .accepts = outline_has_gradient, prepare_lipschitz, create, advance_fixed, CONVEX_RUN},
    {"gdbt", "GDBT", "proximal gradient descent with backtracking", EVERY_CONVEX_KIND, backtracking,
     .accepts = outline_has_gradient, .create = create, advance_backtracking, CONVEX_RUN},
    {"fista", "FISTA", "accelerated proximal gradient descent", EVERY_CONVEX_KIND, momentum,
     .accepts = outline_has_gradient, prepare_lipschitz, create, advance_fista, CONVEX_RUN},
    {0}};
/* clang-format on */

const char gradient_facts[] = "eta";
