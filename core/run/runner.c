#include "run/runner.h"
#include "base/os/machine.h"
#include "base/pool.h"
#include "methods/catalogue.h"
#include "model/duality_gap.h"
#include "problems/certificates/columns.h"
#include "problems/measures.h"
#include "problems/problem.h"
#include "run/patience.h"
#include "run/target.h"

#include <math.h>
#include <string.h>

#define DEFAULT_PASSES 1e5
#define DIVERGED_AT 1e12 /* times the first error */
#define ROUNDING 1e-11   /* of an error, as a share of the optimum or of the first error */
#define CHEAP_GAP 1e6    /* entries of a matrix */

typedef struct {
    const prepared_method *prepared;
    const run_request *request;
    cdlab_stop stop;
    double target; /* stop.below or, for a run with budgets alone, the default */
    cdlab_setup *setup;
    void *state;
    recorder *curve;
    cdlab_reader *reader; /* these two measure a method that cannot measure itself */
    double *work, *origin;

    cdlab_cost cost;
    double *point, *afresh; /* one value for each series */
    bool distrusted;        /* the method's own measure has proved too hopeful */
    double first_error, error_bar;
    patience wait, dual_wait;

    size_t gap_series, support_series;  /* 0 if there is none */
    size_t own_gap_series, dual_series; /* the method's own; the same */
    bool gap_throughout;
    double gap_unit;
    bool gap_is_met;
    iterate at_point;
} run;

const char *cdlab_ending_name(cdlab_ending ending)
{
    static const char *const names[] = {"converged", "budget", "stalled", "diverged"};
    return names[ending];
}

bool runner_prepare(cdlab_pool *pool, prepared_method *prepared, cdlab_error *error)
{
    const cdlab_method *method = prepared->method =
        catalogue_engine(prepared->method, prepared->problem->kind, prepared->settings);
    cdlab_random random = {0};
    const cdlab_setup setup = {.problem = prepared->problem,
                               .settings = prepared->settings,
                               .random = &random,
                               .pool = pool,
                               .facts = pool_object(pool)};
    prepared->facts = setup.facts;
    if (!cdlab_pool_ok(pool, error))
        return false;
    cdlab_set_number(setup.facts, "setup_seconds", 0);
    if (!method->prepare)
        return true;
    const double began = machine_thread_seconds();
    prepared->shared = method->prepare(&setup, method->variant, error);
    const double spent = machine_thread_seconds() - began; /* of which it may have disowned some */
    cdlab_set_number(setup.facts, "setup_seconds",
                     cdlab_get_number(setup.facts, "setup_seconds") + spent);
    return cdlab_pool_ok(pool, error) && prepared->shared;
}

/* ---- Measuring, while the clock is not running --------------------------------------------- */

static double *error_in(double *point)
{
    return point + SERIES_MEASURES + CDLAB_ERROR;
}

/* How far an error may be off through no fault of the method or of the reference. */
static double slack(const run *r)
{
    const cdlab_problem *problem = r->prepared->problem;
    const double first = fabs(r->first_error);
    return 2 * r->error_bar +
           ROUNDING *
               (problem->kind == CDLAB_EIGEN ? first : fabs(problem->optimum) + ROUNDING * first);
}

/* The kind's measures of the method's point, from scratch. With `checks`, they replace what the
 * method said only if that was too low. Too high is no fault: it may be an expectation. */
static void measure_afresh(run *r, bool checks)
{
    const cdlab_problem *problem = r->prepared->problem;
    const problem_kind *kind = problem_kind_of(problem->kind);
    kind->measure(problem, r->reader, r->prepared->method->point(r->state), r->work,
                  r->afresh + SERIES_MEASURES);
    const double told = *error_in(r->point);
    if (checks && told >= -slack(r) && *error_in(r->afresh) <= 1.1 * fmax(told, 0) + slack(r))
        return;
    r->distrusted |= checks;
    memcpy(error_in(r->point), error_in(r->afresh), count_names(kind->measures) * sizeof(double));
}

static double error_at(run *r, const double *x)
{
    const cdlab_problem *problem = r->prepared->problem;
    problem_kind_of(problem->kind)
        ->measure(problem, r->reader, x, r->work, r->afresh + SERIES_MEASURES);
    return *error_in(r->afresh);
}

static void set_target(run *r, double first_error)
{
    const cdlab_problem *problem = r->prepared->problem;
    r->first_error = first_error;
    const double stated = fmax(r->request->stop.below, r->request->relative * first_error);
    if (stated > 0 && !r->request->default_target)
        r->target = stated;
    else if (target_is_usual(first_error))
        r->target = problem_kind_of(problem->kind)->below;
    else
        r->target = target_to_scale(problem, first_error, error_at(r, r->origin), slack(r));
    if (r->request->default_target || r->request->relative > 0)
        r->setup->below = r->stop.below = r->target;
}

static double gap_at(run *r, const double *x)
{
    memcpy(r->at_point.x, x, r->prepared->problem->coordinates * sizeof *x);
    iterate_reset(&r->at_point);
    return duality_gap(&r->at_point, r->prepared->problem->solution);
}

/* A method on the dual has a better gap of its own. None is believed that is below the error. */
static void test_gap(run *r)
{
    const double gap = r->own_gap_series ? r->point[r->own_gap_series]
                                         : gap_at(r, r->prepared->method->point(r->state));
    const double objective = r->point[SERIES_MEASURES + CDLAB_OBJECTIVE];
    const double allowed = duality_gap_allowed(r->request->gap, r->gap_unit, objective);
    r->gap_is_met = gap <= allowed && *error_in(r->point) <= allowed + slack(r);
    r->target = fmax(r->stop.below, allowed);
}

static void measure(run *r)
{
    const cdlab_method *method = r->prepared->method;
    r->point[SERIES_STEPS] = (double)r->cost.steps;
    r->point[SERIES_COLUMNS] = (double)r->cost.columns;
    r->point[SERIES_SECONDS] = r->cost.seconds;
    if (method->measure)
        method->measure(r->state, r->point + SERIES_MEASURES);
    if (!method->measure || r->distrusted)
        measure_afresh(r, false);
    if (r->cost.steps == 0)
        set_target(r, *error_in(r->point));
    if (r->request->gap > 0)
        test_gap(r);
}

static void complete(run *r, double *kept, bool last)
{
    if (!r->gap_series && !r->support_series)
        return;
    const cdlab_problem *problem = r->prepared->problem;
    const double *x = r->prepared->method->point(r->state);
    if (r->support_series)
        kept[r->support_series] = measure_support(model_of(problem), x);
    if (r->gap_series)
        kept[r->gap_series] = r->gap_throughout || last ? gap_at(r, x) : NAN;
}

/* ---- Ending -------------------------------------------------------------------------------- */

static bool spent(double used, double budget)
{
    return budget > 0 && used >= budget;
}

/* A method on the dual descends in that, while the error may stay above an early record. */
static bool has_lost_patience(run *r)
{
    const double passes = (double)r->cost.columns / (double)r->prepared->problem->coordinates;
    const bool in_error =
        patience_is_spent(&r->wait, passes, fmax(*error_in(r->point), 0), slack(r));
    const bool in_dual = !r->dual_series || patience_is_spent(&r->dual_wait, passes,
                                                              r->point[r->dual_series], slack(r));
    return in_error && in_dual;
}

static bool has_ended(const run *r, bool stalled, cdlab_ending *ending)
{
    const double error = *error_in(r->point);
    const double pass = (double)r->prepared->problem->coordinates;
    if (!isfinite(error) || error > DIVERGED_AT * fmax(r->first_error, 1))
        *ending = CDLAB_DIVERGED;
    else if (r->gap_is_met)
        *ending = CDLAB_CONVERGED;
    else if (fmax(error, 0) <= r->stop.below && (r->stop.below > 0 || r->request->gap == 0))
        *ending = r->error_bar > r->target ? CDLAB_STALLED : CDLAB_CONVERGED;
    else if (spent((double)r->cost.steps, r->stop.max_steps) ||
             spent((double)r->cost.columns, r->stop.max_passes * pass) ||
             spent(r->cost.seconds, r->stop.max_seconds))
        *ending = CDLAB_BUDGET;
    else if (stalled)
        *ending = CDLAB_STALLED;
    else
        return false;
    return true;
}

static void explain_stall(const run *r, bool stuck, cdlab_pool *scratch, cdlab_values *facts)
{
    const cdlab_problem *problem = r->prepared->problem;
    const problem_kind *kind = problem_kind_of(problem->kind);
    const double error = *error_in(r->point),
                 passes = (double)r->cost.columns / (double)problem->coordinates;
    if (!cdlab_get_text(facts, "why_stalled") && kind->explain_stall)
        kind->explain_stall(problem, r->prepared->method, r->prepared->method->point(r->state),
                            facts);
    if (cdlab_get_text(facts, "why_stalled"))
        return;
    const char *cause = stuck ? "No further step can change the point"
                              : pool_format(scratch, "The error has not fallen for %.3g passes",
                                            passes - r->wait.least_at);
    const char *cure = fmin(error, r->wait.least) <= slack(r)
                           ? "That is as near as rounding allows: raise stop.below."
                       : cdlab_get_number(r->prepared->settings, "perturbation") > 0
                           ? "The perturbation moves the minimiser: lower it."
                       : stuck ? "Try another start or method, or scale the columns."
                               : "Try a larger stop.patience, scaled columns, or another method.";
    cdlab_set_text(facts, "why_stalled",
                   pool_format(scratch, "%s, at an error of %.2g. %s", cause, error, cure));
}

static void explain(const run *r, cdlab_ending ending, bool stuck, cdlab_pool *scratch,
                    cdlab_values *facts)
{
    const char *uncertified =
        r->error_bar > r->target && !r->gap_is_met
            ? pool_format(scratch,
                          "The optimum is known only to %.1e, so an error of %.3g cannot be "
                          "confirmed. Raise stop.below, or centre and scale the data.",
                          r->error_bar, r->target)
            : NULL;
    if (r->request->relative > 0 ||
        (r->request->default_target && !target_is_usual(r->first_error)))
        cdlab_set_number(facts, "below", r->target);
    if (uncertified)
        cdlab_set_text(facts, "uncertified", uncertified);
    if (r->distrusted)
        cdlab_add_note(
            facts, "The method's own error was too low, so its point was measured from scratch.");
    if (ending != CDLAB_STALLED)
        json_object_del(facts, "why_stalled");
    else if (uncertified && *error_in(r->point) <= r->error_bar)
        cdlab_set_text(facts, "why_stalled", uncertified);
    else
        explain_stall(r, stuck, scratch, facts);
}

/* ---- The loop ------------------------------------------------------------------------------ */

static int64_t within(int64_t count, double budget)
{
    return budget > 0 && budget < (double)count ? (int64_t)ceil(budget) : count;
}

static cdlab_progress advance_on_clock(run *r, const cdlab_goal *goal)
{
    const cdlab_cost before = r->cost;
    const double began = machine_thread_seconds();
    const cdlab_progress progress = r->prepared->method->advance(r->state, goal, &r->cost);
    if (r->cost.seconds == before.seconds) /* or else the method keeps its own time */
        r->cost.seconds += machine_thread_seconds() - began;
    return progress == CDLAB_MOVING && r->cost.steps == before.steps ? CDLAB_STUCK : progress;
}

/* `record.every` may put the next measurement far beyond `max_seconds`. So the way there is taken
 * in legs, each of as many steps as there is time left for, and of no more than were timed. */
static cdlab_progress advance_in_legs(run *r, const cdlab_goal *goal)
{
    for (;;) {
        const double share = fmin(r->stop.max_seconds / r->cost.seconds - 1, 1);
        const double steps = (double)r->cost.steps;
        cdlab_goal leg = *goal;
        leg.steps = within(goal->steps, steps + fmax(share * steps, 1));
        const cdlab_progress progress = advance_on_clock(r, &leg);
        if (progress != CDLAB_MOVING || cdlab_short_of(&leg, &r->cost) ||
            !cdlab_short_of(goal, &r->cost) || spent(r->cost.seconds, r->stop.max_seconds))
            return progress;
    }
}

static cdlab_progress advance(run *r)
{
    const double pass = (double)r->prepared->problem->coordinates;
    cdlab_goal goal = recorder_goal(r->curve);
    goal.steps = within(goal.steps, r->stop.max_steps);
    goal.columns = within(goal.columns, r->stop.max_passes * pass);
    goal.error = r->distrusted ? -INFINITY : fmax(goal.error, r->stop.below);
    return r->stop.max_seconds > 0 && r->request->record.every > 0 ? advance_in_legs(r, &goal)
                                                                   : advance_on_clock(r, &goal);
}

/* Where columns depend on each other but for their rounding, the reference ignores that rounding
 * and a method may fit it. This is how far below the optimum that can take the method's point. */
static double rounding_of_data(const run *r)
{
    const cdlab_problem *problem = r->prepared->problem;
    if (!problem->source->labels || problem->kind == CDLAB_EIGEN)
        return 0;
    SCOPED cdlab_pool *scratch = cdlab_pool_create();
    iterate it;
    const bool begun =
        iterate_begin(&it, scratch, model_of(problem), r->prepared->method->point(r->state));
    return begun ? columns_uncertainty(&it) : 0;
}

/* No run ends, and no optimum is doubted, on a method's own word. */
static bool loop(run *r, cdlab_pool *scratch, cdlab_result *result, cdlab_error *error)
{
    const cdlab_method *method = r->prepared->method;
    double *reached = error_in(r->point);
    for (cdlab_progress progress = CDLAB_MOVING; progress != CDLAB_BROKE; progress = advance(r)) {
        measure(r);
        const bool stalled = has_lost_patience(r) || progress == CDLAB_STUCK;
        if (method->measure && !r->distrusted && isfinite(*reached) &&
            (has_ended(r, stalled, &result->ending) || *reached < -slack(r))) {
            measure_afresh(r, true);
            r->wait.least = r->distrusted ? INFINITY : r->wait.least;
        }
        if (*reached < -slack(r) && *reached < -slack(r) - rounding_of_data(r))
            return cdlab_fail(error, CDLAB_NUMERICAL,
                              "%s reached an error of %.3g, below the reference optimum and its "
                              "error bar of %.1e, "
                              "so that optimum is wrong. Centring and scaling the data may mend it",
                              method->name, *reached, r->error_bar);
        *reached = *reached < 0 ? 0 : *reached;
        const bool ended = has_ended(r, stalled, &result->ending);
        if (r->error_bar > r->target) /* no error is known to be below the bar */
            *reached = *reached < r->error_bar ? r->error_bar : *reached;
        double *kept = recorder_offer(r->curve, r->point, ended);
        if (kept)
            complete(r, kept, ended);
        if (ended) {
            explain(r, result->ending, progress == CDLAB_STUCK, scratch,
                    (cdlab_values *)result->facts);
            return true;
        }
    }
    return false;
}

static void add_series(run *r, cdlab_pool *scratch, const char *const *names)
{
    const cdlab_problem *problem = r->prepared->problem;
    const size_t first = SERIES_MEASURES + count_names(problem_kind_of(problem->kind)->measures) +
                         count_names(r->prepared->method->measures);
    const int asked = r->request->record.duality_gap;
    r->gap_series = find_name(names, first, "duality_gap");
    r->support_series = find_name(names, first, "support");
    r->gap_throughout = asked ? asked > 0 : matrix_shape(problem->matrix).nonzeros <= CHEAP_GAP;
    r->own_gap_series = r->gap_series ? 0 : find_name(names, 0, "duality_gap");
    r->dual_series = find_name(names, 0, "dual_error");
    if (r->gap_series || r->request->gap > 0)
        iterate_begin(&r->at_point, scratch, model_of(problem), NULL);
    if (r->request->gap > 0)
        r->gap_unit = duality_gap_unit(model_of(problem));
}

static bool begin(run *r, cdlab_pool *scratch, cdlab_values *facts, size_t series,
                  cdlab_error *error)
{
    const cdlab_problem *problem = r->prepared->problem;
    const cdlab_method *method = r->prepared->method;
    if (r->stop.max_steps <= 0 && r->stop.max_passes <= 0 && r->stop.max_seconds <= 0)
        r->stop.max_passes = DEFAULT_PASSES;
    const size_t rows = r->stop.max_steps > 0 ? cdlab_get_count(facts, "dual_coordinates") : 0;
    const size_t pass = rows ? rows : problem->coordinates; /* in what the grid is laid on */
    r->curve = recorder_create(scratch, &r->request->record, &r->stop, pass,
                               method->tracks_error && method->measure, series);
    r->reader = cdlab_reader_create(scratch, problem->matrix);
    r->work = cdlab_vector(scratch, problem_work(problem));
    r->origin = cdlab_vector(scratch, problem->coordinates);
    r->point = cdlab_vector(scratch, series);
    r->afresh = cdlab_vector(scratch, series);
    cdlab_random *random = cdlab_take(scratch, 1, sizeof *random);
    cdlab_setup *setup = cdlab_take(scratch, 1, sizeof *setup);
    if (!cdlab_pool_ok(scratch, error))
        return false;
    random->state = r->request->seed;
    *setup = (cdlab_setup){
        problem, r->prepared->settings, r->prepared->shared, random, scratch, facts, r->stop.below,
        &r->stop};
    r->setup = setup;
    if (r->request->default_target ||
        r->request->relative > 0) /* a method may read it as it is created */
        set_target(r, error_at(r, problem->start));

    cdlab_fail(error, CDLAB_NUMERICAL, "%s gave up without saying why", method->name);
    const double began = machine_thread_seconds();
    r->state = method->create(setup, method->variant, error);
    r->cost.seconds =
        machine_thread_seconds() - began + cdlab_get_number(r->prepared->facts, "setup_seconds");
    return cdlab_pool_ok(scratch, error) && r->state;
}

static bool finish(const run *r, cdlab_pool *pool, cdlab_result *result, cdlab_error *error)
{
    result->cost = r->cost;
    result->error = r->point[SERIES_MEASURES + CDLAB_ERROR];
    result->objective = r->point[SERIES_MEASURES + CDLAB_OBJECTIVE];
    result->x =
        cdlab_copy(pool, r->prepared->method->point(r->state), r->prepared->problem->coordinates);
    if (cdlab_get_flag(result->facts, "uncounted"))
        recorder_forget(r->curve, SERIES_COLUMNS);
    recorder_finish(r->curve, pool, result);
    return cdlab_pool_ok(pool, error);
}

const cdlab_result *runner_run(cdlab_pool *pool, const prepared_method *prepared,
                               const run_request *request, cdlab_error *error)
{
    cdlab_result *result = cdlab_take(pool, 1, sizeof *result);
    json_t *facts = pool_json(pool, json_deep_copy(prepared->facts));
    const char **names = series_of_method(pool, prepared->method, prepared->problem->kind);
    if (!cdlab_pool_ok(pool, error))
        return NULL;
    *result = (cdlab_result){.facts = facts, .names = names, .series = count_names(names)};

    SCOPED cdlab_pool *scratch = cdlab_pool_create();
    run r = {.prepared = prepared,
             .request = request,
             .stop = request->stop,
             .error_bar = fmax(cdlab_get_number(prepared->problem->facts, "optimum_error"), 0),
             .wait = {request->stop.patience, INFINITY},
             .dual_wait = {request->stop.patience, INFINITY}};
    add_series(&r, scratch, names);
    const bool ok = begin(&r, scratch, facts, result->series, error) &&
                    loop(&r, scratch, result, error) && finish(&r, pool, result, error);
    return ok ? result : NULL;
}
