/* What the files of the expression language share. */
#ifndef CDLAB_REPORT_EXPRESSION_TREE_H
#define CDLAB_REPORT_EXPRESSION_TREE_H

#include "report/expressions/expression.h"

/* The state of a bootstrap. */
typedef struct {
    size_t number; /* of the present resample */
    run_subset of; /* what lies within one of its draws is taken whole */
    summary kept;  /* its memo lasts for one resample */
} resampling;

/* What has been read so far. */
typedef struct {
    dependencies seen;
    bool beyond;         /* a run, past the end of its budget */
    size_t fewest_units; /* of any sample that was resampled; 0 if none was */
} reading;

typedef struct {
    cdlab_error *error;
    bool optional; /* see expression_optional */
    bool failed;   /* `error` is filled, and every later value is NaN */
    reading read;
    size_t work, most_runs; /* nodes evaluated, and the runs of the largest method met */
    resampling *again;      /* or NULL */
} evaluation;

#define REFUSE(state, ...) ((state)->failed = !bad_input((state)->error, __VA_ARGS__))

/* Where there is text, the number is NaN. */
typedef struct {
    double number;
    const char *text;
} datum;

/* evaluate.c */
datum expression_evaluate(evaluation *state, const expression *formula, const scope *at);
void reading_include(reading *all, const reading *one);

/* selector.c. To the case and the method with these numbers; false if there is no such case. */
bool scope_move(scope *at, size_t instance, size_t method);

/* names.c */
datum expression_name(evaluation *state, const char *name, const scope *at);
/* "mu" of "case.mu" */
const char *name_of_case(const char *name);
/* Adds the scope's names to the keys of an object. Those of measures have the value A_MEASURE. */
void names_gather(json_t *names, const scope *at);
#define A_MEASURE "a measure"
/* Whether its facts or its runs are missing, which could have held any name. */
bool scope_lacks_results(const scope *at);
void dependencies_of_runs(dependencies *seen, const scope *at);

/* unknown.c. It fails, unless the scope lacks results or the name is optional. */
void name_explain_absence(evaluation *state, const char *name, const scope *at);
bool name_is_measure(const summary *results, const char *name);

/* runs.c. A series of the scope's run: at its point, at its step count, or else at the end. */
double scope_series(evaluation *state, const scope *at, size_t series);
/* No fewer than the runs of the scope's method and subset. */
size_t scope_most_runs(const scope *at);
/* The statistic over the method's runs, and first, last, peak or slope along their curves. */
double expression_over_runs(evaluation *state, const expression *formula, statistic *reduce,
                            double p, const scope *at);
double expression_along(evaluation *state, const expression *formula, const scope *at);
/* The median of a fact over the draws of a case. */
double expression_over_draws(evaluation *state, const char *name, const scope *at);
/* The median `cost` of reaching the least error that all the runs reach: theirs over ours. */
double expression_speedup(evaluation *state, const expression *cost, const scope *ours,
                          const scope *theirs);

/* resample.c */
confidence expression_resampled(evaluation *state, const expression *formula, scope at);

/* nearest.c. The match most like `here`. Equals on one case leave `method` NULL. */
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
