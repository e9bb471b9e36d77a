/* The cost of runs that ended before their target is only that of their budget. */
#include "report/expressions/tree.h"

#include <string.h>

/* What a value is made from: such a cost of this method or of another, or a measure of progress. */
enum { OURS = 1, ANOTHERS = 2, PROGRESS = 4 };

/* Whether the run in scope, or else most of the method's, ended before a target that they had. */
static bool falls_short(const scope *at)
{
    const planned_method *plan = &at->method->plan;
    const bool has_target =
        cdlab_get_number(plan->stop, "below") > 0 || plan->relative > 0 || plan->gap > 0;
    const summary_run *runs = at->run ? at->run : at->method->runs;
    const size_t count = at->run ? 1 : at->method->run_count;
    size_t short_runs = 0;
    for (const summary_run *run = runs; run < runs + count; run++)
        short_runs += has_target ? run->ending != CDLAB_CONVERGED : run->ending == CDLAB_DIVERGED;
    return short_runs && 2 * short_runs >= count;
}

static int shortfall(const expression *formula, const scope *at)
{
    const expression *left = formula->operands[0];
    switch (formula->kind) {
    case NODE_NAME:
        if (word_among(formula->name, "steps|columns|passes|epochs|seconds|wall_seconds"))
            return at->method && falls_short(at) ? OURS : 0;
        return name_is_measure(at->results, formula->name) ? PROGRESS : 0;
    case NODE_UNARY:
    case NODE_OVER_RUNS:
    case NODE_INTERVAL_LOW:
    case NODE_INTERVAL_HIGH:
        return shortfall(left, at);
    case NODE_ELSEWHERE: {
        const nearest_match match = selector_nearest(formula->chosen, at);
        const int theirs = shortfall(left, &(scope){at->results, match.instance, match.method});
        return theirs == OURS ? ANOTHERS : theirs;
    }
    case NODE_BINARY: {
        const int a = shortfall(left, at), b = shortfall(formula->operands[1], at);
        return a == OURS && b == OURS && strcmp(formula->applies->name, "/") == 0 ? 0 : a | b;
    }
    default:
        return 0;
    }
}

/* A rate, such as seconds / passes or steps / log(relative), is sound wherever the runs ended. */
bool expression_falls_short(const expression *formula, const scope *where)
{
    const int parts = shortfall(formula, where);
    return parts && !(parts & PROGRESS);
}
