#include "run/replay.h"
#include "base/os/machine.h"
#include "base/sorted.h"
#include "run/tasks.h"

#include <math.h>

#define SHORTEST_LEG 1e-4 /* seconds between two readings of the clock */

/* The next point at which the clock is read. An external solver's own is read at every one. */
static size_t end_of_leg(const replay *what, size_t from)
{
    const double *seconds = run_series(what->run, SERIES_SECONDS);
    size_t to = from + 1;
    while (!what->method->folder && to + 1 < what->run->points &&
           seconds[to] - seconds[from] < SHORTEST_LEG)
        to++;
    return to;
}

/* `clock` has the last reading. A method that changes `seconds` keeps its own time. */
static cdlab_progress run_leg(const cdlab_method *method, void *state, double steps,
                              cdlab_cost *cost, double *clock)
{
    const cdlab_goal goal = {(int64_t)steps, INT64_MAX, -INFINITY};
    const double seconds = cost->seconds, began = *clock;
    cdlab_progress progress = CDLAB_MOVING;
    for (int64_t before = -1;
         progress == CDLAB_MOVING && cost->steps > before && cost->steps < goal.steps;) {
        before = cost->steps;
        progress = method->advance(state, &goal, cost);
    }
    *clock = machine_thread_seconds();
    if (cost->seconds == seconds)
        cost->seconds += *clock - began;
    return progress;
}

/* Adds the seconds of each point to `sums`. Within a leg they go with the steps. */
static bool run_legs(const replay *what, const prepared_method *prepared, const cdlab_setup *setup,
                     double *sums, cdlab_error *error)
{
    const cdlab_method *method = prepared->method;
    const double *steps = run_series(what->run, SERIES_STEPS);
    const double shared = cdlab_get_number(prepared->facts, "setup_seconds");
    const double began = machine_thread_seconds();
    void *state = method->create(setup, method->variant, error);
    double clock = machine_thread_seconds();
    cdlab_cost cost = {.seconds = shared + clock - began};
    cdlab_progress progress =
        cdlab_pool_ok(setup->pool, error) && state ? CDLAB_MOVING : CDLAB_BROKE;
    sums[0] += cost.seconds;
    for (size_t from = 0, to; from + 1 < what->run->points; from = to) {
        const double before = cost.seconds;
        to = end_of_leg(what, from);
        if (progress == CDLAB_MOVING)
            progress = run_leg(method, state, steps[to], &cost, &clock);
        for (size_t p = from + 1; p <= to; p++) {
            const double share =
                steps[p] < steps[to] ? (steps[p] - steps[from]) / (steps[to] - steps[from]) : 1;
            sums[p] += interpolate(before, cost.seconds, share, false);
        }
    }
    return progress != CDLAB_BROKE;
}

static bool add_once(const replay *what, timed_round *total, double *sums, cdlab_error *error)
{
    SCOPED cdlab_pool *scratch = cdlab_pool_create();
    cdlab_random random = {task_seed(what->method, what->run->repeat)};
    cdlab_stop stop = what->method->limits;
    const double chosen = cdlab_get_number(what->run->facts, "below");
    stop.below = isnan(chosen) ? stop.below : chosen;
    cdlab_fail(error, CDLAB_NUMERICAL, "it gave up without saying why");

    prepared_method prepared;
    const double began = machine_wall_seconds();
    if (!task_prepare(scratch, what->drivers, what->problem, what->method, &prepared, error))
        return false;
    const cdlab_setup setup = {what->problem,   prepared.settings,
                               prepared.shared, &random,
                               scratch,         (cdlab_values *)prepared.facts,
                               stop.below,      &stop};
    const bool ok = run_legs(what, &prepared, &setup, sums, error);
    total->wall_seconds += machine_wall_seconds() - began;
    total->setup_seconds += cdlab_get_number(prepared.facts, "setup_seconds");
    return ok;
}

bool replay_time(cdlab_pool *pool, const replay *what, timed_round *taken, cdlab_error *error)
{
    const size_t points = what->run->points;
    double *sums = cdlab_vector(pool, points), count = 0;
    timed_round total = {0};
    for (; total.wall_seconds < SHORTEST_TIMING; count++)
        if (!cdlab_pool_ok(pool, error) || !add_once(what, &total, sums, error))
            return false;
    for (size_t p = 0; p < points; p++)
        sums[p] /= count;
    *taken = (timed_round){total.setup_seconds / count, total.wall_seconds / count, sums};
    return true;
}
