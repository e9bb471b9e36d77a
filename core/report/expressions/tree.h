/* What the files of the expression language share. */
#ifndef CDLAB_REPORT_EXPRESSION_TREE_H
#define CDLAB_REPORT_EXPRESSION_TREE_H

#include "base/spelling.h"
#include "report/expressions/expression.h"

typedef enum {
    NODE_NUMBER,
    NODE_NAME,
    NODE_UNARY,
    NODE_NOT,
    NODE_BINARY,
    NODE_COMPARISON,
    NODE_AND,
    NODE_OR,
    NODE_IF,
    NODE_OVER_RUNS,
    NODE_FIRST,
    NODE_LAST,
    NODE_PEAK,
    NODE_SPEEDUP,
    NODE_ELSEWHERE
} node_kind;

/* Of at least one value, which it may reorder. Only a quantile reads `p`. */
typedef double statistic(double *values, size_t count, double p);

/* An operator or a function. */
typedef struct {
    const char *name;
    node_kind kind;
    size_t least, most; /* operands */
    double (*unary)(double);
    double (*binary)(double, double);
    statistic *over_runs;
    int precedence; /* of an infix operator; the higher binds tighter */
} operation;

enum { PRECEDENCE_OF_POWER = 6, MOST_OPERANDS = 3 };

/* Each ends at a NULL name. Of two operators that start alike, the longer comes first. */
extern const operation prefix_operations[], infix_operations[], function_operations[];

struct expression {
    node_kind kind;
    double number;
    const char *name;
    const operation *applies;
    const selector *chosen;
    const expression *operands[MOST_OPERANDS];
};

/* A scope, and the step count at which the runs are read if it is not their last. */
typedef struct {
    scope in;
    bool at_steps;
    double steps;
    const selector *several; /* what left `in.method` open, because it matches more than one */
} position;

typedef struct {
    dependencies *seen;
    cdlab_error *error;
    bool optional; /* see expression_optional */
    bool failed;   /* `error` is filled, and every later value is NaN */
    bool beyond;   /* a run was read past the end of its budget */
    size_t work;
} evaluation;

/* Where there is text, the number is NaN. */
typedef struct {
    double number;
    const char *text;
} datum;

datum expression_evaluate(evaluation *state, const expression *formula, const position *at);
datum expression_name(evaluation *state, const char *name, const position *at);
/* The statistic over the method's runs, and first, last or peak along their curves. */
double expression_over_runs(evaluation *state, const expression *formula, statistic *reduce,
                            double p, const position *at);
double expression_along(evaluation *state, const expression *formula, const position *at);
/* The median `cost` of reaching the least error that all the runs reach: theirs over ours. */
double expression_speedup(evaluation *state, const expression *cost, const position *ours,
                          const position *theirs);

/* The median of a fact over the draws of a case. */
double expression_over_draws(evaluation *state, const char *name, const summary_case *instance);

/* A series of `at`'s run: at its point, at its step count, or else at the end. */
double position_series(evaluation *state, const position *at, size_t series);
/* Note that the case, the method and its runs were read. */
void dependencies_of_runs(dependencies *seen, const scope *in);

/* NULL if there is none. A case's may lie inside its `loss` or `penalty`. */
const json_t *setting_of_method(const summary_method *method, const char *name);
const json_t *setting_of_case(const summary_case *instance, const char *name);

/* selector_next for a selector that matches everything. */
bool scope_next(scope *at);
/* Offers the names of a case's or a method's settings, those inside objects included. */
void settings_offer(spelling *guess, const json_t *settings);
/* The first word, or key, of the selector that nothing in the spec has; NULL if there is none. */
const char *selector_unknown_word(const selector *chosen, const summary *results, bool *is_key);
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
