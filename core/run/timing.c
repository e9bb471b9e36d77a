#include "run/timing.h"
#include "base/os/blas.h"
#include "base/os/machine.h"
#include "base/sorted.h"
#include "plan/planned.h"
#include "run/replay.h"
#include "run/tasks.h"
#include "store/timings.h"

#include <math.h>

/* The effort that nobody asked for. The cases of a larger spec share the budget of so many. */
#define SECONDS_A_CASE 20.0
#define CASES_AT_FULL_BUDGET 3.0
#define OVERRUN 3.0    /* times the budget, if it takes that to have an interval of any use */
#define PRECISION 0.02 /* of each median, so that a ratio of two is known to 3% */
#define LEAST_PRECISION 0.025 /* and to under 5%, with the doubt that rounds cannot show */
#define WARMS_ITSELF 0.1      /* seconds of a run that needs no warm-up */
enum { TRUSTED_ROUNDS = 20, MOST_ROUNDS = 100 };

typedef struct {
    size_t fewest, most; /* rounds, if the budget allows */
    double seconds, most_seconds;
} effort;

typedef struct {
    const timing_options *options;
    const spec_plan *plan;
    const summary_case *it;
    timing_tally *done;
    effort allowed;

    size_t count, *order; /* the methods to be timed */
    cdlab_random random;  /* which differs from command to command */
    cdlab_pool *instance_pool;
    const cdlab_problem *problem;
    json_t *rounds;     /* a list for each method of the case */
    double *log_ratios; /* allowed.most for each: of its seconds to those that its run had */
} session;

static effort effort_for(const timing_request *request, const session *s)
{
    effort allowed = {request->rounds, request->rounds, request->max_seconds, request->max_seconds};
    if (!request->rounds) {
        allowed.fewest = TRUSTED_ROUNDS;
        for (size_t k = 0; k < s->count; k++)
            allowed.fewest =
                (size_t)fmax((double)allowed.fewest, (double)s->it->methods[s->order[k]].run_count);
        allowed.most = allowed.fewest > MOST_ROUNDS ? allowed.fewest : MOST_ROUNDS;
    }
    if (request->max_seconds == 0) {
        const double share = fmin(CASES_AT_FULL_BUDGET / (double)s->plan->case_count, 1);
        allowed.seconds = request->rounds ? INFINITY : share * SECONDS_A_CASE;
        allowed.most_seconds = OVERRUN * allowed.seconds;
    }
    return allowed;
}

/* Of the least known median, by the notches of a box plot: McGill, Tukey and Larsen (1978). */
static double doubt_after(const session *s, size_t rounds)
{
    const double notch = 1.58;
    double doubt = 0;
    for (size_t k = 0; k < s->count; k++) {
        double *ratios = s->log_ratios + s->order[k] * s->allowed.most;
        const double spread = quantile(ratios, rounds, 0.75) - quantile(ratios, rounds, 0.25);
        doubt = fmax(doubt, notch * spread / sqrt((double)rounds));
    }
    return doubt;
}

/* Long runs get few rounds within the budget. If those disagree, they get more. */
static bool deserves_another_round(const session *s, size_t done, double spent, double a_round)
{
    if (done < FEWEST_UNITS)
        return spent + (double)(FEWEST_UNITS - done) * a_round <= s->allowed.most_seconds;
    const double doubt = doubt_after(s, done);
    if (doubt <= PRECISION && done >= s->allowed.fewest)
        return false;
    const bool overruns = doubt > (done < TRUSTED_ROUNDS ? PRECISION : LEAST_PRECISION);
    return spent + a_round <= (overruns ? s->allowed.most_seconds : s->allowed.seconds);
}

/* Rounds take the draws in turn, and on each draw the runs. */
static const summary_run *run_in_round(const summary_method *method, size_t draws, size_t round)
{
    const size_t draw = round % draws, on_draw = (method->run_count - draw - 1) / draws + 1;
    return &method->runs[draw + draws * (round / draws % on_draw)];
}

static bool build_draw(session *s, size_t round, cdlab_error *error)
{
    if (s->problem && s->it->plan.instances == 1)
        return true;
    cdlab_pool_destroy(s->instance_pool);
    s->instance_pool = cdlab_pool_create();
    s->problem =
        task_build(s->instance_pool, s->options->drivers,
                   s->it->plan.draws + round % s->it->plan.instances, NULL, s->options->out, error);
    return s->problem;
}

static bool time_method(session *s, size_t m, size_t round, bool warm_up, cdlab_error *error)
{
    SCOPED cdlab_pool *scratch = cdlab_pool_create();
    const summary_method *method = &s->it->methods[m];
    const summary_run *run = run_in_round(method, s->it->plan.instances, round);
    const double before = run_last(run, SERIES_SECONDS);
    if (warm_up && (before > WARMS_ITSELF || method->plan.folder)) /* a solver starts anew */
        return true;
    s->done->round = round;
    s->options->progress(s->options->observer, s->plan, *s->done);
    timed_round taken;
    if (!replay_time(scratch, &(replay){s->options->drivers, s->problem, &method->plan, run},
                     &taken, error))
        return cdlab_blame(error, "%s", method->plan.label);
    s->log_ratios[m * s->allowed.most + round] = log(taken.seconds[run->points - 1] / before);
    return warm_up || timings_add(s->rounds, m, run, &taken, error);
}

static bool time_round(session *s, size_t round, bool warm_up, cdlab_error *error)
{
    cdlab_random_shuffle(&s->random, s->order, s->count);
    for (size_t k = 0; k < s->count; k++)
        if (!time_method(s, s->order[k], round, warm_up, error))
            return false;
    return true;
}

static bool time_rounds(session *s, cdlab_error *error)
{
    if (!build_draw(s, 0, error) || !time_round(s, 0, true, error))
        return false;
    const double began = machine_wall_seconds();
    for (size_t done = 1; time_round(s, done - 1, false, error); done++) {
        const double spent = machine_wall_seconds() - began;
        if (done == s->allowed.most)
            return true;
        if (!deserves_another_round(s, done, spent, spent / (double)done)) {
            s->done->too_long += done < FEWEST_UNITS;
            return true;
        }
        if (!build_draw(s, done, error))
            return false;
    }
    return false;
}

/* If any of this changes, the case is timed again. */
static json_t *conditions_of(cdlab_pool *pool, const session *s)
{
    static const char *const machine[] = {"processor", "kernels", "blas", "blas_kernel",
                                          "compiler"};
    json_t *conditions = pool_object(pool);
    for (size_t k = 0; k < LENGTH(machine); k++)
        json_object_set(conditions, machine[k], json_object_get(s->plan->provenance, machine[k]));
    json_object_set(conditions, "asked", json_object_get(s->plan->spec, "timing"));
    for (size_t k = 0; k < s->count; k++)
        indices_add(conditions, "methods", s->order[k]);
    return conditions;
}

static bool time_case(session *s, const timing_request *request, cdlab_error *error)
{
    SCOPED cdlab_pool *pool = cdlab_pool_create();
    const summary_case *it = s->it;
    double a_round = 0;
    s->order = cdlab_take(pool, it->method_count, sizeof *s->order);
    for (size_t m = 0; s->order && m < it->method_count; m++) {
        const summary_method *method = &it->methods[m];
        if (method->run_count < method->plan.repeats || !request->timed[s->done->next_case][m])
            continue;
        s->order[s->count++] = m;
        a_round += fmax(run_last(method->runs, SERIES_SECONDS), SHORTEST_TIMING);
    }
    json_t *conditions = conditions_of(pool, s);
    if (!s->count || (!s->options->afresh && timings_are_under(it, conditions)))
        return cdlab_pool_ok(pool, error);
    s->allowed = effort_for(request, s);
    if (!deserves_another_round(s, 0, 0, a_round)) {
        s->done->too_long++;
        return true;
    }
    s->random.state = (uint64_t)(1e9 * machine_wall_seconds());
    s->rounds = pool_object(pool);
    s->log_ratios = cdlab_vector(pool, it->method_count * s->allowed.most);
    if (!cdlab_pool_ok(pool, error) || !blas_use_one_thread(pool, error))
        return false;
    cdlab_error cause;
    const bool timed = time_rounds(s, &cause);
    cdlab_pool_destroy(s->instance_pool);
    if (!timed) {
        cdlab_blame(&cause, "%s: %s: while timing", s->plan->path, it->plan.label);
        s->options->broke(s->options->observer, &cause);
    }
    s->done->cases += timed;
    return !timed || timings_write(s->options->out, s->plan, it, conditions, s->rounds, error);
}

bool timing_run(const timing_options *options, const spec_plan *plan, timing_tally *done,
                cdlab_error *error)
{
    SCOPED cdlab_pool *pool = cdlab_pool_create();
    const timing_request request = timing_requested(pool, plan);
    if (!request.any)
        return cdlab_pool_ok(pool, error);
    const summary *results = summary_load(pool, plan, options->out, error);
    for (size_t c = 0; results && c < results->case_count; c++) {
        done->next_case = c;
        if (!time_case(&(session){options, plan, results->cases + c, done}, &request, error))
            return false;
    }
    return results;
}
