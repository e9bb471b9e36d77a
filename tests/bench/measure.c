#include "bench/measure.h"
#include "support/drivers.h"

#include "base/os/machine.h"
#include "base/parameters.h"
#include "base/sorted.h"
#include "problems/problem.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#define PRECISION 0.03     /* of a ratio, each way */
#define SECONDS_A_ROW 10.0 /* after which no further round begins */

enum { MOST_ROUNDS = 100, TRUSTED_ROUNDS = 10 };

static double median(const double *seconds, const size_t *times, size_t rounds)
{
    double taken[MOST_ROUNDS];
    size_t count = 0;
    for (size_t round = 0; round < rounds; round++)
        for (size_t k = 0; k < (times ? times[round] : 1); k++)
            taken[count++] = seconds[round];
    return quantile(taken, count, 0.5);
}

static timing summarise(const double *ours, const double *theirs, size_t rounds)
{
    double ratios[RESAMPLES];
    size_t times[MOST_ROUNDS];
    for (size_t k = 0; k < RESAMPLES; k++) {
        resample_units(k, rounds, times);
        ratios[k] = median(ours, times, rounds) / median(theirs, times, rounds);
    }
    timing t = {median(ours, NULL, rounds), median(theirs, NULL, rounds)};
    const double ratio = t.ours / t.theirs;
    t.ratio = confidence_of_seconds(bootstrap_interval(ratio, ratios, rounds, true), ratio);
    return t;
}

double stepping_seconds(const cdlab_result *result)
{
    return result->cost.seconds - cdlab_get_number(result->facts, "setup_seconds");
}

double time_a_step(void *context)
{
    const stepping *run = context;
    const cdlab_stop stop = {.below = -1, .max_steps = run->steps};
    cdlab_error error;
    cdlab_pool *pool = cdlab_pool_create();
    const cdlab_result *result =
        cdlab_solve(pool, run->problem, run->method, run->settings, &stop, 1, &error);
    must(result, &error);
    const double seconds = stepping_seconds(result) / (double)result->cost.steps;
    cdlab_pool_destroy(pool);
    return seconds;
}

timing time_in_turn(contender ours, contender theirs, int rounds)
{
    const contender both[] = {ours, theirs};
    double seconds[2][MOST_ROUNDS];
    size_t order[] = {0, 1};
    cdlab_random random = {1};
    const double began = machine_wall_seconds();
    ours.time(ours.context);
    theirs.time(theirs.context);
    for (size_t done = 1;; done++) {
        cdlab_random_shuffle(&random, order, 2);
        for (size_t k = 0; k < 2; k++)
            seconds[order[k]][done - 1] = both[order[k]].time(both[order[k]].context);
        const timing t = summarise(seconds[0], seconds[1], done);
        const bool known =
            done >= TRUSTED_ROUNDS && t.ratio.high < t.ratio.low * (1 + 2 * PRECISION);
        const bool late = machine_wall_seconds() - began > SECONDS_A_ROW;
        if (done == MOST_ROUNDS || (done >= (size_t)rounds && (known || late)))
            return t;
    }
}

/* `margin` is the ratio's interval in units of the target, turned so that over 1 is good. */
static const char *verdict(confidence margin)
{
    return margin.low >= 1 ? "met" : margin.high < 1 ? "**missed**" : "too close to tell";
}

void report_at_most(const char *work, const char *limit, timing t, double most_times)
{
    printf("| %s | %.3g s | %s | %.3g s | costs %.2f times (%.2f to %.2f) | at most %g | %s |\n",
           work, t.ours, limit, t.theirs, t.ours / t.theirs, t.ratio.low, t.ratio.high, most_times,
           verdict((confidence){most_times / t.ratio.high, most_times / t.ratio.low}));
    fflush(stdout);
}

void report_faster(const char *work, const char *peer, timing t, double least_times)
{
    const confidence lead = {1 / t.ratio.high, 1 / t.ratio.low};
    printf("| %s | %.3g s | %s | %.3g s | %.2f times as fast (%.2f to %.2f) | at least %g | %s |\n",
           work, t.ours, peer, t.theirs, t.theirs / t.ours, lead.low, lead.high, least_times,
           verdict((confidence){lead.low / least_times, lead.high / least_times}));
    fflush(stdout);
}

void report_skipped(const char *work, const char *why)
{
    printf("| %s | | | | | | skipped: %s |\n", work, why);
}

void must(bool ok, const cdlab_error *error)
{
    if (ok)
        return;
    fprintf(stderr, "benchmark: %s\n", error->text);
    exit(1);
}

const cdlab_problem *bench_problem(cdlab_pool *pool, const cdlab_driver *driver, const char *kind,
                                   const char *generator, const char *generator_settings,
                                   const char *settings)
{
    cdlab_error error;
    catalogue drivers = CATALOGUE_OF(driver);
    const json_t *given = settings ? pool_json(pool, json_loads(settings, 0, NULL)) : NULL;
    const problem_kind *named = problem_kind_named(kind, given, &error);
    const cdlab_generator *found =
        named ? catalogue_generator(drivers, generator, named->role, &error) : NULL;
    json_t *checked =
        found ? parameters_parse(pool, found->parameters, generator_settings, &error) : NULL;
    if (checked && !json_object_get(checked, "seed"))
        cdlab_set_number(checked, "seed", 1);
    cdlab_source source = {.facts = pool_object(pool)};
    must(checked && found->build(checked, pool, &source, &error), &error);
    const cdlab_problem *problem = cdlab_define(pool, kind, &source, settings, &error);
    must(problem, &error);
    return problem;
}
