/* Expressions and selectors over a summary; docs/claims.md describes both languages. */
#ifndef CDLAB_REPORT_EXPRESSION_H
#define CDLAB_REPORT_EXPRESSION_H

#include "report/summary.h"

/* Where names are looked up. Each field needs those before it, and may be NULL. */
typedef struct {
    const summary *results;
    const summary_case *instance;
    const summary_method *method;
    const summary_run *run;
    bool at_point; /* measures are those of `point` of the run, and not its last */
    size_t point;
} scope;

/* What an evaluation touched; it only ever adds to these. */
typedef struct {
    bool edited, incomplete; /* a case or method that was edited, or that lacks runs or facts */
    bool unmatched;          /* a selector that matches nothing */
    bool timed;              /* it read seconds */
    const char *stand_in;
} evidence;

typedef struct expression expression;

/* Errors give the character where the text went wrong. */
const expression *expression_parse(cdlab_pool *pool, const char *text, cdlab_error *error);
/* Facts are numbers, flags or text; a bare name that stands for text gives it through `text`.
 * `text` and `seen` may be NULL. Fails on an unknown name or an ambiguous selector. Where runs or
 * facts are absent, as in an outline, the value is NaN and `seen` says so. */
bool expression_value(const expression *formula, const scope *where, double *value,
                      const char **text, evidence *seen, cdlab_error *error);

typedef struct selector selector;

/* NULL or empty text selects everything. */
const selector *selector_parse(cdlab_pool *pool, const char *text, cdlab_error *error);
/* With `method` NULL: whether the case, or any method on it, matches. */
bool selector_matches(const selector *chosen, const summary_case *instance,
                      const summary_method *method);

/* The quantile p of `values`, which it reorders; interpolates, and counts NaN as +infinity. */
double quantile(double *values, size_t count, double p);

#endif
