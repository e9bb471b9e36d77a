/* The stored runs of one spec, loaded for claims, tables and figures. Only the warnings and the
 * memo change after that, and all of it lives in one pool. */
#ifndef CDLAB_STORE_SUMMARY_H
#define CDLAB_STORE_SUMMARY_H

#include "base/values.h"
#include "methods/series.h"

#include <math.h>

typedef struct {
    cdlab_ending ending;
    const json_t *facts;
    const char *processor;
    size_t repeat, draw;          /* its number, and that of its instance; both from 0 */
    const json_t *instance_facts; /* of that draw */
    const char *x_path;           /* in the store, if the spec keeps its last x */
    size_t points;                /* at least 1: the start. The last is where the run ended */
    const double *curve; /* series s at point p is curve[s * points + p]; NaN if not finite */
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

/* One method, with one value of each setting, on one case. */
typedef struct {
    const char *name;
    const char *id;         /* the spec's own name for it, or NULL */
    const char *label;      /* "SCD-Grad-LS(2), k = 4" */
    const json_t *settings; /* every one, defaults included */
    const json_t *stop;     /* likewise */
    const json_t *axes;     /* the swept keys, with the values that they have here */
    bool random;
    bool edited; /* it is not a run that the claims were written for */
    bool beaten; /* the spec asked for the best of its sweep, and that is another */

    size_t series;
    const char *const *names; /* steps, columns, seconds, error, objective, other measures */
    size_t repeats;           /* planned, over all draws */
    size_t run_count;         /* found: fewer if runs broke or are still to come */
    const summary_run *runs;
} summary_method;

typedef struct {
    const char *kind;
    const char *id;         /* or NULL */
    const char *label;      /* the spec's, or else made from the axes or the source */
    const char *error_name; /* what `error` is: "f - f*" */
    const json_t *settings; /* the problem's and its source's, in one flat object */
    const json_t *nested;   /* the problem's, with a loss or a penalty still an object */
    const json_t *axes;
    const json_t *facts; /* with the list "notes", if any; empty if the instance was not built */
    size_t instances;    /* random draws of it; at least 1 */
    const json_t *const *draw_facts;   /* of each of them; the first is `facts` */
    const char *const *solution_paths; /* of each in the store, if the spec keeps them */
    size_t rows, coordinates;          /* an intercept is a coordinate */
    const char *stand_in; /* the missing data set that a generated one replaces, or NULL */
    bool edited;

    size_t method_count;
    const summary_method *methods;
} summary_case;

typedef struct {
    const char *name;       /* the spec's file name without .json */
    const char *experiment; /* or NULL */
    const char *path;       /* of the spec, which may be gone */
    const char *profile;
    const char *title;
    bool changed;     /* by --set */
    bool as_shipped;  /* a spec of this release's experiments, on its data, without --set: its pins
                         must match */
    bool redrawn;     /* by --seed, which leaves the claims to be judged */
    json_t *warnings; /* the plan's own list of likely mistakes in the spec */
    /* The whole spec with its profile and --set applied: notes, figures, tables, claims, seed. */
    const json_t *spec;
    /* Of the program that planned the runs; each value is text. */
    const json_t *provenance;
    json_t *memo; /* see summary_memo */

    size_t case_count;
    const summary_case *cases;
} summary;

/* Reads a plan's runs from the store under `out`. With `out` NULL it gives the outline: every case
 * and method, with no runs and no facts. */
const summary *summary_load(cdlab_pool *pool, const json_t *plan, const char *out,
                            cdlab_error *error);
/* Adds a likely mistake in the spec to the warnings, once. */
void summary_warn(const summary *results, const char *format, ...) CDLAB_PRINTF(2);
/* The object of this name, which is empty at first. It keeps what takes a pass over the cases,
 * methods or runs to find, so that the next row or point need not make that pass again. */
json_t *summary_memo(const summary *results, const char *format, ...) CDLAB_PRINTF(2);
/* summary.json, and beside it in vectors/ what the spec keeps. */
bool summary_write(const summary *results, const char *path, cdlab_error *error);

/* How a run ended, for a reader: a cdlab_ending, or a stall at a target that the optimum's error
 * bar cannot confirm. */
enum { RUN_UNCERTIFIED = CDLAB_DIVERGED + 1, RUN_OUTCOMES };
size_t summary_outcome(const summary_run *run);
const char *summary_outcome_name(size_t outcome);

#endif
