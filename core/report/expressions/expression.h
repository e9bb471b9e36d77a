/* Expressions and selectors over a summary; docs/claims.md describes both languages. */
#ifndef CDLAB_REPORT_EXPRESSION_H
#define CDLAB_REPORT_EXPRESSION_H

#include "spec/expression.h"
#include "store/summary.h"

/* A list of these ends at a NULL name. */
typedef struct {
    const char *name;
    double value;
} variable;

/* Which of a method's runs count. The number wraps round, so that a case with one instance, or a
 * method with one run, stands beside every draw of another. */
typedef struct {
    enum { ALL_RUNS, ONE_DRAW, ONE_RUN } kind;
    size_t number;
} run_subset;

/* Where names are looked up. Each of the first five needs those before it, and may be NULL. */
typedef struct {
    const summary *results;
    const summary_case *instance;
    const summary_method *method;
    const summary_run *run;
    bool at_point; /* measures are those of `point` of the run, and not its last */
    size_t point;
    const variable *variables; /* optional; these hide all other names */
    run_subset subset;

    /* Only an evaluation sets these, on its way. */
    bool at_steps; /* runs are read at `steps`, and not at their end */
    double steps;
    const selector *several;  /* what left `method` open, because it matches more than one */
    bool several_edited;      /* any of those */
    const timed_round *round; /* whose seconds are read, or NULL for the medians */
} scope;

/* Moves `at`, which starts with only its `results`, to the next place: a method on a case, or a
 * case that has no methods. False after the last. */
bool scope_next(scope *at);
/* The run of the scope's method and subset that follows `run`, or with NULL the first. */
const summary_run *scope_next_run(const scope *at, const summary_run *run);

/* What an evaluation touched; it only ever adds to these. */
typedef struct {
    bool edited, incomplete; /* a case or method that was edited, or that lacks runs or facts */
    bool timed, rough;       /* it read seconds, and some of them were rough */
    bool resampled;          /* it took an interval */
    const char *stand_in;
    const char *unmatched; /* the first selector that matches nothing, or NULL */
    /* A selector that led to another case or method than it asked for, this one having no match. */
    const char *strayed;
} dependencies;

void dependencies_include(dependencies *all, const dependencies *one);

/* Facts are numbers, flags or text; a bare name that stands for text gives it through `text`.
 * `text` and `seen` may be NULL. Fails on an unknown name or an ambiguous selector. Where runs or
 * facts are absent, as in an outline, the value is NaN and `seen` says so. */
bool expression_value(const expression *formula, const scope *where, double *value,
                      const char **text, dependencies *seen, cdlab_error *error);
/* The same, but a name that only other cases or methods have, or that an edit may have removed,
 * gives NaN. */
bool expression_optional(const expression *formula, const scope *where, double *value,
                         const char **text, dependencies *seen, cdlab_error *error);
/* That value alone, or NaN where it would fail. */
double expression_number(const expression *formula, const scope *where);
/* interval_low and interval_high of an expression that can be evaluated. */
confidence expression_interval(const expression *formula, const scope *where);
/* That of the median of some values in seconds, one for each draw. */
confidence interval_of_median_seconds(cdlab_pool *pool, const double *values, size_t draws);
/* Whether it is, or is made from, the cost of runs that ended before their target. */
bool expression_falls_short(const expression *formula, const scope *where);

/* How far a condition is from turning, by the two sides of its deciding comparison. */
typedef struct {
    double gap;   /* negative where it fails */
    double ratio; /* the larger side over the smaller; NaN unless they have one sign */
} check_margin;

check_margin margin_between(double a, double b, bool met);
check_margin expression_margin(const expression *condition, const scope *where);

/* Refuses a lone name that no method measures, which an outline can tell without the facts. An
 * edit may have removed the method that did. */
bool expression_check_measure(const expression *formula, const summary *results,
                              cdlab_error *error);
/* Warns of each name that nothing in the spec has or could give as a fact, and of each selector in
 * brackets that matches nothing. `variables` may be NULL; `place` is as "tables[0].columns[1]". */
void expression_warn_unknown(const expression *formula, const summary *outline,
                             const variable *variables, const char *place);
/* Refuses a key that is no setting of any case or method. `guess` has it, and may hold offers. */
bool setting_check(const summary *results, spelling *guess, cdlab_error *error);
/* The method's, or else the case's, or NULL. Either may be NULL. */
const json_t *setting_of(const summary_case *instance, const summary_method *method,
                         const char *key);

/* With `method` NULL: whether the case, or any method on it, matches. */
bool selector_matches(const selector *chosen, const summary_case *instance,
                      const summary_method *method);
/* Whether the case matches without the help of any method. */
bool selector_matches_case(const selector *chosen, const summary_case *instance);
/* scope_next to the next place that matches, and likewise on one case; with NULL, on any. */
bool selector_next(const selector *chosen, scope *at);
bool selector_next_on(const selector *chosen, const summary_case *instance, scope *at);
/* Warns if the selector matches nothing, with the nearest word that would. False if it warned. */
bool selector_warn_unmatched(const selector *chosen, const summary *outline, const char *place);

/* Whether anything was edited or --set, or has no results, and the first stand-in. */
dependencies dependencies_of_spec(const summary *results);

#endif
