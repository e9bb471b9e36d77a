#include "problems/fit.h"
#include "base/os/machine.h"
#include "base/pool.h"
#include "model/compress.h"
#include "model/duality_gap.h"
#include "problems/certificates/columns.h"
#include "problems/certificates/convex.h"
#include "problems/kinds/build.h"
#include "problems/named_vector.h"
#include "problems/path.h"
#include "solvers/davidson.h"
#include "solvers/hinge.h"
#include "solvers/solver.h"

#include <string.h>

#define DEFAULT_PASSES 1e5
#define COMPRESSION_SHARE 0.1 /* of the gap allowed, that the compressed model may be off by */
/* Of an eigenvector's guess, as a multiple of the tolerance: enough to show in the residual. */
#define GUESS_NOISE 100
#define LEAST_EIGENVALUE 1e-6 /* of the matrix's size; a residual is relative to no less */

struct fitter {
    cdlab_pool *pool;
    cdlab_problem problem;
    const cdlab_fit_options *options;
    double tolerance;
    size_t solved, solves;
    double began; /* the clock when the last solve ended, or else before the model was built */
    const char *notes;

    model *f;
    compressed_model *compressed; /* what the solver works on, unless it is NULL */
    double unit, *x;              /* x is the last solution, or the start, in the model's units */
    solver *s;

    cdlab_fitted *fit;   /* the one being solved */
    bool stopped, spent; /* by the caller; by the caller or the budget */
};

/* ---- Set-up -------------------------------------------------------------------------------- */

/* Before any fit of the path is computed. */
static bool check_multipliers(const fitter *t, cdlab_error *error)
{
    const cdlab_outline outline = outline_of(&t->problem);
    const double weight = path_weight(outline_terms(&outline).penalty, t->f->penalised.numbers);
    for (size_t k = 0; k < t->options->count; k++) {
        const double multiplier = t->options->multipliers[k];
        if (isnan(weight) && multiplier != 1)
            return cdlab_fail(error, CDLAB_BAD_INPUT,
                              "multipliers: a path needs a penalty that has a weight");
        if (t->f->loss.has_kink && multiplier * t->f->ridge == 0)
            return cdlab_fail(error, CDLAB_BAD_INPUT,
                              "multipliers[%zu]: the %s loss needs a ridge above 0", k,
                              t->f->loss.functions.name);
    }
    return true;
}

static bool build_model(fitter *t, cdlab_error *error)
{
    convex_problem *built = convex_build(&t->problem, t->pool, t->options, error);
    if (!built)
        return false;
    model *f = t->f = &built->f;
    t->unit = duality_gap_unit(f); /* centring would change it, under a box that leaves out 0 */
    t->x = cdlab_copy(t->pool, t->problem.start, f->coordinates);
    if (!t->x || isnan(t->unit))
        return cdlab_fail(error, CDLAB_NO_MEMORY, "out of memory");
    if (isinf(t->unit))
        return cdlab_fail(error, CDLAB_BAD_INPUT, "the objective overflows: rescale the data");
    if (!check_multipliers(t, error) || !columns_centre(f, t->pool, true, error))
        return false;
    for (size_t j = 0; t->options->start && j < f->penalised.count; j++)
        t->x[j] = t->options->start[j] * (f->scales ? f->scales[j] : 1);
    return true;
}

static const char *join_notes(cdlab_pool *pool, const cdlab_values *facts)
{
    const json_t *notes = json_object_get(facts, "notes");
    const char *text = "";
    for (size_t k = 0; text && k < json_array_size(notes); k++)
        text = pool_format(pool, "%s%s\n", text, json_string_value(json_array_get(notes, k)));
    return text;
}

fitter *fitter_create(cdlab_pool *pool, const problem_kind *kind, const cdlab_source *source,
                      const cdlab_values *settings, const cdlab_fit_options *options, size_t solves,
                      cdlab_error *error)
{
    fitter *t = cdlab_take(pool, 1, sizeof *t);
    if (!cdlab_pool_ok(pool, error))
        return NULL;
    *t = (fitter){pool, .options = options, .solves = solves, .began = machine_thread_seconds()};
    problem_begin(&t->problem, pool, kind, source, settings, options->extension);
    if (!cdlab_pool_ok(pool, error) || (kind->kind != CDLAB_EIGEN && !build_model(t, error)))
        return NULL;
    t->notes = join_notes(pool, t->problem.facts);
    return cdlab_pool_ok(pool, error) ? t : NULL;
}

/* ---- Solves -------------------------------------------------------------------------------- */

/* Between steps. Returns whether the budget and the caller let the solve go on. */
static bool may_go_on(void *context, double gap, double passes)
{
    fitter *t = context;
    const cdlab_fit_options *options = t->options;
    cdlab_fitted *fit = t->fit;
    fit->gap = gap;
    fit->passes = passes;
    fit->seconds = machine_thread_seconds() - t->began;
    t->stopped = t->stopped || (options->progress && !options->progress(options->context, fit));
    t->spent = t->stopped || (options->max_seconds > 0 && fit->seconds >= options->max_seconds) ||
               (options->max_passes > 0 && fit->passes >= options->max_passes);
    return !t->spent;
}

static cdlab_ending ending_of(const cdlab_fitted *fit, bool stalled)
{
    if (!isfinite(fit->objective))
        return CDLAB_DIVERGED;
    return fit->gap <= fit->target ? CDLAB_CONVERGED : stalled ? CDLAB_STALLED : CDLAB_BUDGET;
}

static bool find_pair(fitter *t, cdlab_fitted *fit, double *vector, cdlab_error *error)
{
    const double *guess =
        t->options->start ? t->options->start : named_start(t->pool, &t->problem, 0);
    davidson *d =
        davidson_create(t->pool, t->problem.matrix, guess, fmin(GUESS_NOISE * t->tolerance, 1));
    if (!d)
        return cdlab_pool_ok(t->pool, error);
    const double most = t->options->max_passes > 0 ? INFINITY : DEFAULT_PASSES;
    fit->test = CDLAB_BY_RESIDUAL;
    do {
        davidson_step(d);
        fit->objective = d->value;
        fit->gap = d->residual;
        fit->target = t->tolerance * fmax(fabs(d->value), LEAST_EIGENVALUE * d->size);
        fit->passes = (double)d->products;
    } while (fit->gap > fit->target && !d->stalled && fit->passes < most &&
             may_go_on(t, fit->gap, fit->passes));
    if (!isfinite(d->residual) || !isfinite(d->value) || (d->size > 0 && d->size < 1e-100))
        return cdlab_fail(error, CDLAB_BAD_INPUT,
                          "the matrix has a value that is not finite, or cannot be squared");
    fit->ending = ending_of(fit, d->stalled);
    davidson_vector(d, vector);
    return true;
}

static void describe(const solver *s, double first_columns, cdlab_fitted *fit)
{
    const proximal_newton *p = &s->proximal;
    fit->objective = p->objective;
    fit->gap = p->checked ? p->gap : fit->gap;
    fit->target = proximal_newton_target(p);
    fit->test = p->by_stationarity ? CDLAB_BY_STATIONARITY : CDLAB_BY_GAP;
    fit->passes = (solver_columns(s) - first_columns) / (double)s->it.f->coordinates;
}

/* A duality gap can be beyond the reach of rounding, as under a tiny weight or very far bounds. */
static void conclude(solver *s, cdlab_fitted *fit)
{
    const bool stalled = solver_has_stalled(s);
    const double estimate = stalled ? proximal_newton_stationarity(&s->proximal) : INFINITY;
    if (fit->gap > fit->target && estimate <= fit->target) {
        fit->gap = estimate;
        fit->test = CDLAB_BY_STATIONARITY;
    }
    fit->ending = ending_of(fit, stalled);
    if (fit->ending == CDLAB_CONVERGED && !stalled && !solver_has_converged(s))
        fit->ending = CDLAB_BUDGET;
    if (s->it.f->loss.form == LOSS_OF_MATRIX &&
        convex_is_unbounded(&s->it, 0, s->steps.origin, s->steps.gradient))
        fit->ending = CDLAB_DIVERGED;
}

/* With no unit the target is a share of the objective, and would flee towards an optimum of 0. */
static bool start_is_useless(const fitter *t, const solver *s)
{
    return t->unit == 0 && iterate_objective(&s->it) > 0;
}

/* At the first weight. */
static compressed_model *compress_if_faster(const fitter *t)
{
    const model *f = t->f;
    double *work = cdlab_vector(t->pool, 2 * f->pieces.widest);
    const bool needs_gram =
        work && f->penalty && f->gradient_at_zero &&
        proximal_newton_takes_all(f, penalty_dual_norm(f, f->gradient_at_zero, work), 1);
    return compress_would_pay(f, t->solves, needs_gram) ? compress_model(t->pool, f) : NULL;
}

static bool minimise(fitter *t, double weight, cdlab_fitted *fit, cdlab_error *error)
{
    const model *f = t->compressed ? &t->compressed->f : t->f;
    if (!t->s && !(t->s = solver_create(t->pool, f, t->x, error)))
        return false;
    if (start_is_useless(t, t->s) && !(t->s = solver_create(t->pool, f, NULL, error)))
        return false;
    solver *s = t->s;
    const double first_columns = solver_columns(s);
    s->proximal.tolerance = t->tolerance;
    s->proximal.unit = t->unit;
    s->proximal.solves_ahead = (double)(t->solves - t->solved);
    if (t->options->max_passes == 0)
        solver_grant(s, DEFAULT_PASSES);
    solver_warm_start(s, f, weight);
    describe(s, first_columns, fit);
    while (may_go_on(t, fit->gap, fit->passes) && solver_has_work(s)) {
        solver_step(s);
        describe(s, first_columns, fit);
    }
    if (!s->proximal.checked)
        proximal_newton_check(&s->proximal);
    describe(s, first_columns, fit);
    conclude(s, fit);
    memcpy(t->x, s->it.x, f->coordinates * sizeof *t->x);
    if (t->compressed && t->f->intercept)
        t->x[f->coordinates] = compressed_intercept(t->compressed, t->x);
    return true;
}

static bool minimise_hinge(fitter *t, cdlab_fitted *fit, cdlab_error *error)
{
    SCOPED cdlab_pool *scratch = cdlab_pool_create();
    hinge_goal goal = {t->tolerance * t->unit, .go_on = may_go_on, t};
    iterate it;
    fit->target = goal.allowed;
    if (!iterate_begin(&it, scratch, t->f, NULL))
        return cdlab_pool_ok(scratch, error);
    if (!hinge_solve(&it, &goal, error))
        return false;
    memcpy(t->x, it.x, t->f->coordinates * sizeof *t->x);
    fit->objective = iterate_objective(&it);
    fit->gap = goal.gap;
    fit->passes = goal.passes;
    fit->ending = ending_of(fit, !t->spent);
    return true;
}

static bool find_minimiser(fitter *t, const cdlab_values *settings, cdlab_fitted *fit,
                           double *coefficients, cdlab_error *error)
{
    model *f = t->f;
    cdlab_outline outline = outline_of(&t->problem);
    outline.settings = settings;
    const cdlab_penalty *penalty = outline_terms(&outline).penalty;
    const double *numbers = path_numbers(
        t->pool, &outline, cdlab_get_number(t->problem.facts, "max_weight"), fit->multiplier);
    if (!cdlab_pool_ok(t->pool, error))
        return false;
    const double weight = path_weight(penalty, numbers);
    if (penalty)
        penalty_set_weights(f, penalty, numbers);
    if (fit->index == 0)
        t->compressed = compress_if_faster(t);
    if (penalty && t->compressed)
        penalty_set_weights(&t->compressed->f, penalty, numbers);
    if (!(f->loss.has_kink ? minimise_hinge(t, fit, error) : minimise(t, weight, fit, error)))
        return false;
    if (t->compressed && !t->stopped &&
        compressed_error(t->compressed, t->x) > COMPRESSION_SHARE * fit->target) {
        t->compressed = NULL;
        t->s = NULL;
        if (!minimise(t, weight, fit, error))
            return false;
    }
    fit->intercept = f->intercept ? t->x[f->coordinates - 1] : 0;
    memcpy(coefficients, t->x, fit->count * sizeof *coefficients);
    for (size_t j = 0; f->scales && j < fit->count; j++)
        coefficients[j] /= f->scales[j];
    for (size_t j = 0; f->offsets && j < fit->count; j++)
        fit->intercept = fma(-f->offsets[j], t->x[j], fit->intercept);
    return true;
}

const cdlab_fitted *fitter_solve(fitter *t, cdlab_pool *pool, const cdlab_values *settings,
                                 double multiplier, bool *stopped, cdlab_error *error)
{
    const size_t count = t->problem.source->matrix.columns;
    cdlab_fitted *fit = cdlab_take(pool, 1, sizeof *fit);
    double *coefficients = cdlab_vector(pool, count);
    const char *notes = pool_format(pool, "%s", t->notes);
    if (!cdlab_pool_ok(pool, error))
        return NULL;
    *fit = (cdlab_fitted){.ending = CDLAB_BUDGET,
                          .index = t->solved++,
                          .multiplier = multiplier,
                          .count = count,
                          .gap = INFINITY,
                          .notes = notes};
    t->fit = fit;
    t->tolerance = t->options->gap > 0 ? t->options->gap : FIT_DEFAULT_GAP;
    if (!(t->f ? find_minimiser(t, settings, fit, coefficients, error)
               : find_pair(t, fit, coefficients, error)))
        return NULL;
    *stopped = t->stopped;
    fit->coefficients = coefficients;
    fit->seconds = machine_thread_seconds() - t->began;
    t->began += fit->seconds;
    return fit;
}
