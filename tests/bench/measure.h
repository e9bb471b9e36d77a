/* Timing for the benchmarks. Machines are noisy, so every figure is a ratio of two things timed in
 * shuffled rounds in one process, with its interval. */
#ifndef CDLAB_BENCH_MEASURE_H
#define CDLAB_BENCH_MEASURE_H

#include "base/pool.h"
#include "base/statistics.h"

/* Does its work once and returns the seconds to be compared. */
typedef struct {
    double (*time)(void *context);
    void *context;
} contender;

typedef struct {
    double ours, theirs; /* the median seconds of each */
    confidence ratio;    /* the 95% interval of ours / theirs */
} timing;

/* After a warm-up: at least `rounds`, and more while the ratio is uncertain and time allows. */
timing time_in_turn(contender ours, contender theirs, int rounds);

/* A run's seconds without those of `prepare`, for the cost of a step. */
double stepping_seconds(const cdlab_result *result);

typedef struct {
    const cdlab_problem *problem;
    const char *method, *settings;
    double steps;
} stepping;

/* The `time` of a contender whose context is a `stepping`. */
double time_a_step(void *context);

/* Print one row of the table. A missed target is reported, and is no failure. */
void report_at_most(const char *work, const char *limit, timing t, double most_times);
void report_faster(const char *work, const char *peer, timing t, double least_times);
void report_skipped(const char *work, const char *why);

/* Ends the benchmark with the error's text unless `ok`. */
void must(bool ok, const cdlab_error *error);
/* A problem on a generator's output; `driver` may be NULL. Settings are JSON. */
const cdlab_problem *bench_problem(cdlab_pool *pool, const cdlab_driver *driver, const char *kind,
                                   const char *generator, const char *generator_settings,
                                   const char *settings);

#endif
