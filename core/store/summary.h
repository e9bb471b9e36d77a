/* The stored runs of one spec, loaded for claims, tables and figures. Only the warnings and the
 * memo change after that, and all of it lives in one pool. */
#ifndef CDLAB_STORE_SUMMARY_H
#define CDLAB_STORE_SUMMARY_H

#include "base/statistics.h"
#include "plan/planned.h"

#include <math.h>

/* One timing of a run. */
typedef struct {
    double setup_seconds, wall_seconds;
    const double *seconds; /* at each of its points */
} timed_round;

typedef struct {
    cdlab_ending ending;
    const json_t *facts;
    const char *processor;
    size_t repeat, draw;          /* its number, and that of its instance; both from 0 */
    const json_t *instance_facts; /* of that draw */
    const char *x_path;           /* in the store, if the spec keeps its last x */
    size_t points;                /* at least 1: the start. The last is where the run ended */
    const double *curve; /* series s at point p is curve[s * points + p]; NaN if not finite */

    /* If its method was timed, the seconds above are the medians of these. */
    size_t round_count;
    const timed_round *rounds;
    double wall_seconds; /* at its end; 0 unless its method was timed */
} summary_run;

enum { SERIES_ERROR = SERIES_MEASURES + CDLAB_ERROR };

static inline const double *run_series(const summary_run *run, size_t series)
{
    return run->curve + series * run->points;
}

static inline double run_last(const summary_run *run, size_t series)
{
    return run_series(run, series)[run->points - 1];
}

/* A black box that does not count its work has no columns, and its steps only number its points. */
static inline bool run_is_counted(const summary_run *run)
{
    return !isnan(run_last(run, SERIES_COLUMNS));
}

/* A value of a series, as a reader gets it. */
static inline double run_shown(const summary_run *run, size_t series, double value)
{
    return series == SERIES_STEPS && !run_is_counted(run) ? NAN : value;
}

/* A planned method with its runs. The best of a sweep says so in its label, and a default target
 * is in its `stop`. */
typedef struct {
    planned_method plan;
    bool beaten;      /* the spec asked for the best of its sweep, and that is another */
    size_t rivals;    /* if it is that best, how many there were to choose from; else 0 */
    size_t run_count; /* found: fewer than planned if runs broke or are still to come */
    const summary_run *runs;
    size_t rounds; /* in which it was timed */
} summary_method;

/* Whether its seconds were taken too few times to be compared. */
static inline bool seconds_are_rough(const summary_method *method)
{
    return method->rounds < FEWEST_UNITS;
}

/* Each draw weighs the same, however many runs fell on it. `sample` has a value for each run. */
void summary_weigh_runs(const summary_method *method, size_t draws, observation *sample);

typedef struct {
    planned_case plan;
    const json_t *facts; /* with the list "notes", if any; empty if the instance was not built */
    const json_t *const *draw_facts;   /* of each draw; the first is `facts` */
    const char *const *solution_paths; /* of each in the store, if the spec keeps them */
    size_t method_count;
    const summary_method *methods;
    const json_t *timing; /* the `conditions` under which it was timed, or NULL */
} summary_case;

typedef struct {
    spec_plan plan;
    json_t *memo; /* see summary_memo */
    size_t case_count;
    const summary_case *cases;
} summary;

/* Reads a plan's runs from the store under `out`. With `out` NULL it gives the outline: every case
 * and method, with no runs and no facts. */
const summary *summary_load(cdlab_pool *pool, const spec_plan *plan, const char *out,
                            cdlab_error *error);
/* Adds a likely mistake in the spec to the warnings, once. */
#define summary_warn(results, ...) sentences_add((results)->plan.warnings, __VA_ARGS__)
/* The object of this name, which is empty at first. It keeps what takes a pass over the cases,
 * methods or runs to find, so that the next row or point need not make that pass again. */
json_t *summary_memo(const summary *results, const char *format, ...) CDLAB_PRINTF(2);
/* Keep the bytes of one struct in such an object, and get them back if it has them. */
void memo_keep(json_t *kept, const void *found, size_t size);
bool memo_recall(const json_t *kept, void *found, size_t size);
/* summary.json, and beside it in vectors/ what the spec keeps. */
bool summary_write(const summary *results, const char *path, cdlab_error *error);
/* Whether a file in vectors/ has a name that summary_write gives. */
bool vector_is_exported(const char *name);

/* How a run ended, for a reader: a cdlab_ending, or a stall at a target that the optimum's error
 * bar cannot confirm, or not at all. */
enum { RUN_UNCERTIFIED = CDLAB_DIVERGED + 1, RUN_MISSING, RUN_OUTCOMES };
size_t summary_outcome(const summary_run *run);
/* "8 converged, 2 stalled", from the runs with each outcome; or `bare`, "converged". */
const char *endings_in_words(cdlab_pool *pool, const size_t *runs, const char *missing, bool bare);

/* ---- placeholders.c ---- */

/* What a method on a case has for each key, with facts cut to a few digits. `method` may be NULL.
 */
json_t *placeholder_values(cdlab_pool *pool, const summary_case *instance,
                           const summary_method *method);
/* Fills those that the plan could not, and calls stand-in data so in each title that shows it. */
void placeholders_fill(cdlab_pool *pool, summary *results);

#endif
