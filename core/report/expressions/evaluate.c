/* Walks the tree. Conditions have three values: 1, 0, and NaN for "cannot be told". */
#include "report/expressions/tree.h"

#include <math.h>

/* Functions over runs and points multiply their work when they nest. MOST_WORK is about two
 * seconds, and each run adds enough for a long formula at every point of its curve. */
enum { MOST_WORK = 100000000, WORK_A_RUN = 10000 };
/* So few runs are quicker to go through again than to look up in the memo. */
enum { FEW = 16 };

static double operand(evaluation *state, const expression *formula, size_t k, const scope *at)
{
    return expression_evaluate(state, formula->operands[k], at).number;
}

/* `deciding` is the truth value that settles it from either side: true for ||, false for &&. */
static double connect(evaluation *state, const expression *formula, bool deciding, const scope *at)
{
    bool known = true;
    for (size_t k = 0; k < 2; k++) {
        const double side = operand(state, formula, k, at);
        if (isnan(side))
            known = false;
        else if ((side != 0) == deciding)
            return deciding;
    }
    return known ? (double)!deciding : NAN;
}

static datum choose(evaluation *state, const expression *formula, const scope *at)
{
    const double condition = operand(state, formula, 0, at);
    if (!isnan(condition))
        return expression_evaluate(state, formula->operands[condition != 0 ? 1 : 2], at);
    /* An outline must still check both branches. */
    operand(state, formula, 1, at);
    operand(state, formula, 2, at);
    return (datum){NAN};
}

/* Leaves a run for all of its method's runs on the same draw. */
static scope draw_of(const scope *at)
{
    scope whole = *at;
    if (at->run && at->instance->plan.instances > 1)
        whole.subset = (run_subset){ONE_DRAW, at->run->draw};
    whole.run = NULL;
    whole.at_point = false;
    whole.round = NULL;
    return whole;
}

/* Where the selector leads from `at`. If nowhere, the dependencies or the error say why. */
static bool follow(evaluation *state, const selector *chosen, const scope *at, scope *there)
{
    const nearest_match match = selector_nearest(chosen, at);
    dependencies *seen = &state->read.seen;
    if (!match.instance)
        seen->unmatched = seen->unmatched ? seen->unmatched : chosen->text;
    else if (match.rival && match.edited)
        seen->edited = true;
    else if (match.rival)
        REFUSE(state, "[%s] is ambiguous: it matches the cases \"%s\" and \"%s\" equally well",
               chosen->text, match.instance->plan.label, match.rival->plan.label);
    *there = draw_of(at);
    there->instance = match.instance;
    there->method = match.method;
    there->several = match.tied ? chosen : NULL;
    there->several_edited = match.edited;
    if (selector_strays(chosen, at, there))
        seen->strayed = chosen->text;
    return match.instance && !match.rival;
}

/* It compares methods, so in a run it is that of the run's draw. */
static double speedup(evaluation *state, const expression *formula, const scope *at)
{
    const expression *their_cost = formula->operands[0];
    scope there = draw_of(at);
    if (at->run)
        return expression_evaluate(state, formula, &there).number;
    if (!follow(state, their_cost->chosen, at, &there))
        return NAN;
    return expression_speedup(state, their_cost->operands[0], at, &there);
}

static double compute(evaluation *state, const expression *formula, const scope *at)
{
    switch (formula->kind) {
    case NODE_UNARY:
    case NODE_NOT:
        return formula->applies->unary(operand(state, formula, 0, at));
    case NODE_BINARY:
    case NODE_COMPARISON: {
        const double left = operand(state, formula, 0, at);
        return formula->applies->binary(left, operand(state, formula, 1, at));
    }
    case NODE_AND:
    case NODE_OR:
        return connect(state, formula, formula->kind == NODE_OR, at);
    case NODE_OVER_RUNS: {
        const double p = formula->operands[1] ? operand(state, formula, 1, at) : 0.5;
        return expression_over_runs(state, formula->operands[0], formula->applies->over_runs, p,
                                    at);
    }
    case NODE_FIRST:
    case NODE_LAST:
    case NODE_PEAK:
    case NODE_SLOPE:
        return expression_along(state, formula, at);
    case NODE_SPEEDUP:
        return speedup(state, formula, at);
    case NODE_INTERVAL_LOW:
        return expression_resampled(state, formula->operands[0], *at).low;
    case NODE_INTERVAL_HIGH:
        return expression_resampled(state, formula->operands[0], *at).high;
    default:
        return formula->number;
    }
}

static datum evaluate_afresh(evaluation *state, const expression *formula, const scope *at)
{
    scope there;
    switch (formula->kind) {
    case NODE_NAME:
        return expression_name(state, formula->name, at);
    case NODE_IF:
        return choose(state, formula, at);
    case NODE_ELSEWHERE:
        if (!follow(state, formula->chosen, at, &there))
            return (datum){NAN};
        return expression_evaluate(state, formula->operands[0], &there);
    default:
        return (datum){compute(state, formula, at)};
    }
}

/* Whether it sums up many runs, and comes out the same for whichever of them asks. */
static bool is_worth_keeping(const expression *formula, const scope *at)
{
    const node_kind kind = formula->kind;
    const bool resamples = kind == NODE_INTERVAL_LOW || kind == NODE_INTERVAL_HIGH;
    if (!at->method || !formula->source ||
        (!resamples && scope_most_runs(at) + at->method->rounds <= FEW))
        return false;
    const bool ranges = kind == NODE_NAME || (kind >= NODE_OVER_RUNS && kind <= NODE_SPEEDUP);
    const bool is_plain_statistic =
        kind == NODE_OVER_RUNS &&
        (!formula->operands[1] || !expression_reads(formula->operands[1], NULL));
    bool worth = resamples || (at->run ? is_plain_statistic : ranges);
    for (const variable *v = at->variables; worth && v && v->name; v++)
        worth = !expression_reads(formula, v->name);
    return worth;
}

/* A resample's values go with it, but for those of a method with so many runs that to keep all of
 * them takes little beside its curves. Every row that compares with it then shares them. */
static json_t *memo_of(const evaluation *state, const expression *formula, const scope *at)
{
    const resampling *again = state->again;
    const bool lasts = !again || (!at->at_steps && scope_most_runs(at) > RESAMPLES);
    return summary_memo(lasts ? at->results : &again->kept, "%zu %d %p %d %zu %d %a %d %d %s",
                        again ? again->number : RESAMPLES, again ? again->of.kind : ALL_RUNS,
                        (void *)at->method, at->subset.kind, at->subset.number, at->at_steps,
                        at->steps, state->optional, formula->serial, formula->source);
}

void reading_include(reading *all, const reading *one)
{
    dependencies_include(&all->seen, &one->seen);
    all->beyond |= one->beyond;
    if (one->fewest_units && (!all->fewest_units || one->fewest_units < all->fewest_units))
        all->fewest_units = one->fewest_units;
}

/* In median(steps / steps[gd]) every run asks for the median of all of gd's. */
static datum evaluate_once(evaluation *state, const expression *formula, const scope *at)
{
    json_t *memo = memo_of(state, formula, at);
    struct {
        datum value;
        reading read;
    } found = {0};
    if (!memo_recall(memo, &found, sizeof found)) {
        const reading outer = state->read;
        state->read = (reading){0};
        found.value = evaluate_afresh(state, formula, at);
        found.read = state->read;
        state->read = outer;
        /* The text of a selector may not live as long as the summary. */
        if (!state->failed && !found.read.seen.unmatched && !found.read.seen.strayed)
            memo_keep(memo, &found, sizeof found);
    }
    reading_include(&state->read, &found.read);
    return found.value;
}

datum expression_evaluate(evaluation *state, const expression *formula, const scope *at)
{
    if (!state->failed && ++state->work > MOST_WORK + WORK_A_RUN * state->most_runs)
        REFUSE(state, "too much work: nest fewer functions over runs and points");
    if (state->failed)
        return (datum){NAN};
    return (is_worth_keeping(formula, at) ? evaluate_once : evaluate_afresh)(state, formula, at);
}

static bool evaluate_in(evaluation state, const expression *formula, scope at, double *value,
                        const char **text, dependencies *seen)
{
    at.at_steps = at.run && at.at_point;
    if (at.at_steps)
        at.steps = run_series(at.run, SERIES_STEPS)[at.point];
    const datum result = expression_evaluate(&state, formula, &at);
    *value = state.failed ? NAN : result.number;
    if (text)
        *text = state.failed ? NULL : result.text;
    if (seen)
        dependencies_include(seen, &state.read.seen);
    return !state.failed;
}

bool expression_value(const expression *formula, const scope *where, double *value,
                      const char **text, dependencies *seen, cdlab_error *error)
{
    return evaluate_in((evaluation){error}, formula, *where, value, text, seen);
}

bool expression_optional(const expression *formula, const scope *where, double *value,
                         const char **text, dependencies *seen, cdlab_error *error)
{
    return evaluate_in((evaluation){error, .optional = true}, formula, *where, value, text, seen);
}

double expression_number(const expression *formula, const scope *where)
{
    double value;
    expression_optional(formula, where, &value, NULL, NULL, IGNORE_ERROR);
    return value;
}

check_margin margin_between(double a, double b, bool met)
{
    return (check_margin){(met ? 1 : -1) * fabs(a - b), a / b > 0 ? fmax(a / b, b / a) : NAN};
}

check_margin expression_margin(const expression *condition, const scope *where)
{
    const expression *left = condition->operands[0], *right = condition->operands[1];
    if (condition->kind == NODE_NOT) {
        const check_margin inner = expression_margin(left, where);
        return (check_margin){-inner.gap, inner.ratio};
    }
    if (condition->kind == NODE_AND || condition->kind == NODE_OR) {
        const check_margin a = expression_margin(left, where), b = expression_margin(right, where);
        return isnan(b.gap) || (condition->kind == NODE_AND ? a.gap <= b.gap : a.gap >= b.gap) ? a
                                                                                               : b;
    }
    const bool met = fabs(expression_number(condition, where)) > 0;
    if (condition->kind != NODE_COMPARISON)
        return (check_margin){met ? 1 : -1, NAN};
    return margin_between(expression_number(left, where), expression_number(right, where), met);
}
