/* What the files of the expression language share. */
#ifndef CDLAB_REPORT_EXPRESSION_TREE_H
#define CDLAB_REPORT_EXPRESSION_TREE_H

#include "base/spelling.h"
#include "report/expressions/expression.h"

/* A scope, and the step count at which the runs are read if it is not their last. */
typedef struct {
    scope in;
    bool at_steps;
    double steps;
    const selector *several;  /* what left `in.method` open, because it matches more than one */
    const timed_round *round; /* whose seconds are read, or NULL for the medians */
} position;

/* So few cases, methods or runs are quicker to go through again than to look up in the memo. */
enum { FEW = 16 };

/* The state of a bootstrap. */
typedef struct {
    size_t number;       /* of the present resample */
    run_subset of;       /* what lies within one of its draws is taken whole */
    size_t fewest_units; /* of any sample so far */
    summary kept;        /* its memo lasts for one resample */
} resampling;

typedef struct {
    dependencies *seen;
    cdlab_error *error;
    bool optional;          /* see expression_optional */
    bool failed;            /* `error` is filled, and every later value is NaN */
    bool beyond;            /* a run was read past the end of its budget */
    size_t work, most_runs; /* nodes evaluated, and the runs of the largest method met */
    resampling *again;      /* or NULL */
} evaluation;

/* The caller frees it. */
void *evaluation_take(evaluation *state, size_t count, size_t size);

/* Where there is text, the number is NaN. */
typedef struct {
    double number;
    const char *text;
} datum;

datum expression_evaluate(evaluation *state, const expression *formula, const position *at);
datum expression_name(evaluation *state, const char *name, const position *at);
/* The statistic over the method's runs, and first, last, peak or slope along their curves. */
double expression_over_runs(evaluation *state, const expression *formula, statistic *reduce,
                            double p, const position *at);
double expression_along(evaluation *state, const expression *formula, const position *at);
/* The median `cost` of reaching the least error that all the runs reach: theirs over ours. */
double expression_speedup(evaluation *state, const expression *cost, const position *ours,
                          const position *theirs);

confidence expression_resampled(evaluation *state, const expression *formula, const position *at);
/* Replaces a sample by the present resample of its units, and returns how many values are left. */
size_t resample_observations(evaluation *state, observation *sample, size_t count, size_t units);

/* The median of a fact over the draws of a case. */
double expression_over_draws(evaluation *state, const char *name, const scope *in);

/* A series of `at`'s run: at its point, at its step count, or else at the end. */
double position_series(evaluation *state, const position *at, size_t series);
/* No fewer than the runs of the scope's method and subset. */
size_t scope_most_runs(const scope *in);
/* Note that the case, the method and its runs were read. */
void dependencies_of_runs(dependencies *seen, const scope *in);

/* The method's, or else the case's, or NULL. Either may be NULL. */
const json_t *setting_of(const summary_case *instance, const summary_method *method,
                         const char *key);

/* selector_matches, but a NULL method is no method. */
bool selector_matches_exactly(const selector *chosen, const summary_case *instance,
                              const summary_method *method);
/* selector_next for a selector that matches everything. */
bool scope_next(scope *at);
/* Offers the names of a case's or a method's settings, those inside objects included. */
void settings_offer(spelling *guess, const json_t *settings);
/* Offers every name that the scope has, and says whether `guess->typed` is one. */
bool names_offer(spelling *guess, const scope *in);

/* The match most like `here`. Equals on one case leave `method` NULL. */
typedef struct {
    const summary_case *instance; /* NULL if nothing matches */
    const summary_method *method;
    const summary_case *rival; /* another case that is as near */
    bool tied, edited;         /* whether there are equals, and whether any of them was edited */
} nearest_match;

nearest_match selector_nearest(const selector *chosen, const scope *here);
/* Whether `there` is another case, or a method of another name, though the selector allows ours. */
bool selector_strays(const selector *chosen, const scope *here, const scope *there);

#endif
