/* The functions that range over a method's runs, and over the points of their curves. */
#include "base/sorted.h"
#include "report/expressions/tree.h"

#include <math.h>
#include <stdlib.h>

static int by_repeat(const void *repeat, const void *run)
{
    const size_t wanted = *(const size_t *)repeat, own = ((const summary_run *)run)->repeat;
    return (wanted > own) - (wanted < own);
}

/* Repeats take the draws in turn, and any of them may be missing. */
const summary_run *scope_next_run(const scope *at, const summary_run *run)
{
    const summary_method *method = at->method;
    if (!method->run_count)
        return NULL;
    if (at->subset.kind == ONE_RUN)
        return run ? NULL : &method->runs[at->subset.number % method->run_count];
    if (at->subset.kind == ALL_RUNS) {
        run = run ? run + 1 : method->runs;
        return run < method->runs + method->run_count ? run : NULL;
    }
    const size_t draws = at->instance->plan.instances;
    size_t repeat = run ? run->repeat + draws : at->subset.number % draws;
    for (run = NULL; !run && repeat < method->plan.repeats; repeat += draws)
        run = bsearch(&repeat, method->runs, method->run_count, sizeof *run, by_repeat);
    return run;
}

size_t scope_most_runs(const scope *at)
{
    if (at->subset.kind == ONE_DRAW)
        return at->method->plan.repeats / at->instance->plan.instances + 1;
    return at->subset.kind == ONE_RUN ? 1 : at->method->run_count;
}

static size_t point_from(const summary_run *run, double steps)
{
    return first_at_least(run_series(run, SERIES_STEPS), run->points, steps);
}

/* Where a budget cut a run off, nothing is known of what came next. Any other end is final. */
static bool holds_its_end(const summary_run *run, double steps)
{
    return steps > run_last(run, SERIES_STEPS) && run->ending != CDLAB_BUDGET;
}

double scope_series(evaluation *state, const scope *at, size_t series)
{
    const summary_run *run = at->run;
    const double *values =
        series == SERIES_SECONDS && at->round ? at->round->seconds : run_series(run, series);
    if (at->at_point || !at->at_steps)
        return values[at->at_point ? at->point : run->points - 1];
    if (at->steps > run_last(run, SERIES_STEPS) && !holds_its_end(run, at->steps)) {
        state->read.beyond = true;
        return NAN;
    }
    if (series == SERIES_STEPS)
        return at->steps;
    const double *steps = run_series(run, SERIES_STEPS);
    const size_t next = point_from(run, at->steps);
    if (!next || steps[next] <= at->steps)
        return values[next];
    /* Costs grow linearly between two points, and errors fall geometrically. */
    const double share = (at->steps - steps[next - 1]) / (steps[next] - steps[next - 1]);
    return interpolate(values[next - 1], values[next], share, series >= SERIES_MEASURES);
}

/* With no runs to follow, the operands are still evaluated once, for their errors. */
static bool has_runs(evaluation *state, const scope *at)
{
    if (!at->method) {
        if (!state->failed)
            expression_name(state, "steps", at); /* says that a method is needed */
        return false;
    }
    dependencies_of_runs(&state->read.seen, at);
    if (at->method->run_count > state->most_runs)
        state->most_runs = at->method->run_count;
    return scope_next_run(at, NULL);
}

static void *take(evaluation *state, size_t count, size_t size)
{
    void *block = malloc(count ? count * size : 1);
    state->failed |= !block && !cdlab_fail(state->error, CDLAB_NO_MEMORY, "out of memory");
    return block;
}

/* What a statistic is taken of. Its units are draws, else runs. */
typedef struct {
    observation *values;
    size_t count, units;
    bool by_draw;
    bool timed_only; /* seconds are read, which the runs that no round came to do not have */
    bool by_round;   /* there are too few runs to show how seconds vary, so rounds are the units */
} sample;

static sample sample_for(const expression *formula, const scope *at)
{
    size_t timed = 0;
    if (at->method->rounds && expression_reads_seconds(formula))
        for (const summary_run *run = NULL; (run = scope_next_run(at, run));)
            timed += run->round_count > 0;
    const bool by_draw = at->subset.kind == ALL_RUNS && at->instance->plan.instances > 1;
    return (sample){.by_draw = by_draw,
                    .timed_only = timed > 0,
                    .by_round = !by_draw && timed > 0 && timed < FEWEST_UNITS};
}

static void observe_run(evaluation *state, const expression *formula, scope each, sample *to)
{
    const summary_run *run = each.run;
    const size_t count = to->by_round ? run->round_count : !to->timed_only || run->round_count;
    for (size_t k = 0; k < count; k++) {
        each.round = to->by_round ? &run->rounds[k] : NULL;
        const double value = expression_evaluate(state, formula, &each).number;
        const double share = 1 / (double)count;
        to->values[to->count++] = (observation){value, share, to->units, share};
        to->units += !to->by_draw;
    }
}

/* Each draw weighs the same, however many runs fell on it. */
static void observe(evaluation *state, const expression *formula, const scope *at, sample *to)
{
    scope each = *at;
    each.at_point = false;
    for (size_t d = 0; d < (to->by_draw ? at->instance->plan.instances : 1); d++) {
        scope part = *at;
        part.subset = to->by_draw ? (run_subset){ONE_DRAW, d} : part.subset;
        const size_t first = to->count;
        for (each.run = NULL; (each.run = scope_next_run(&part, each.run));)
            observe_run(state, formula, each, to);
        for (size_t k = first; k < to->count; k++)
            to->values[k].weight /= (double)(to->count - first);
        to->units += to->by_draw && to->count > first;
    }
}

/* Replaces the sample by the present resample of its units. */
static void resample(evaluation *state, sample *s)
{
    size_t *times = take(state, s->units, sizeof *times), kept = 0;
    if (!times)
        return;
    reading_include(&state->read, &(reading){.fewest_units = s->units});
    resample_units(state->again->number, s->units, times);
    for (const observation *it = s->values; it < s->values + s->count; it++) {
        const double taken = (double)times[it->unit];
        if (taken > 0)
            s->values[kept++] =
                (observation){it->value, taken * it->weight, it->unit, taken * it->runs};
    }
    s->count = kept;
    free(times);
}

/* Frees the values. */
static double sum_up(evaluation *state, const scope *at, sample s, statistic *reduce, double p)
{
    const bool varies = s.by_draw || s.by_round || at->method->plan.random;
    sample_normalise(s.values, s.count);
    if (!state->failed && state->again && varies && at->subset.kind == state->again->of.kind)
        resample(state, &s);
    const double result = state->failed ? NAN : reduce(s.values, s.count, p);
    free(s.values);
    return result;
}

double expression_over_runs(evaluation *state, const expression *formula, statistic *reduce,
                            double p, const scope *at)
{
    if (!has_runs(state, at)) {
        expression_evaluate(state, formula, at);
        return NAN;
    }
    sample s = sample_for(formula, at);
    const size_t most = s.by_round ? at->method->rounds : scope_most_runs(at);
    if (!(s.values = take(state, most, sizeof *s.values)))
        return NAN;
    observe(state, formula, at, &s);
    return sum_up(state, at, s, reduce, p);
}

double expression_over_draws(evaluation *state, const char *name, const scope *at)
{
    const size_t draws = at->instance->plan.instances;
    const sample s = {take(state, draws, sizeof *s.values), draws, draws, true};
    for (size_t d = 0; s.values && d < draws; d++) {
        const json_t *facts = at->instance->draw_facts[d];
        state->read.seen.incomplete |= !json_object_size(facts);
        s.values[d] = (observation){value_as_number(json_object_get(facts, name)), 1, d, 1};
    }
    return s.values ? sum_up(state, at, s, sample_quantile, 0.5) : NAN;
}

static const summary_run *longest_run(const scope *at)
{
    const summary_run *longest = scope_next_run(at, NULL);
    for (const summary_run *run = longest; (run = scope_next_run(at, run));)
        if (run_last(run, SERIES_STEPS) > run_last(longest, SERIES_STEPS))
            longest = run;
    return longest;
}

static bool is_shared(evaluation *state, const scope *at, double steps)
{
    for (const summary_run *run = NULL; (run = scope_next_run(at, run)); state->work++)
        if (!holds_its_end(run, steps) &&
            run_series(run, SERIES_STEPS)[point_from(run, steps)] != steps)
            return false;
    return true;
}

static bool takes_one_point(const expression *formula)
{
    return formula->kind == NODE_FIRST || formula->kind == NODE_LAST;
}

/* Whether this point counts for the function, and if so the values there of the operands before its
 * condition. A point does not count where a selector reads past the end of another method's budget.
 */
static bool values_at(evaluation *state, const expression *formula, const scope *at, double *values)
{
    const bool outer = state->read.beyond;
    state->read.beyond = false;
    const size_t operands = formula->kind == NODE_SLOPE ? 2 : 1;
    const expression *condition = formula->operands[operands];
    const double holds = condition ? expression_evaluate(state, condition, at).number : 1;
    bool counts = isnan(holds) ? !takes_one_point(formula) : holds != 0;
    for (size_t k = 0; k < operands; k++)
        values[k] =
            fabs(holds) > 0 ? expression_evaluate(state, formula->operands[k], at).number : NAN;
    counts = counts && !state->read.beyond;
    state->read.beyond = outer;
    return counts;
}

/* The sums of a least-squares line, about the running means as in Welford's method. */
typedef struct {
    double count, x, y, xx, xy;
} line_fit;

static void fit_point(line_fit *line, double x, double y)
{
    const double step = x - line->x;
    line->count++;
    line->x += step / line->count;
    line->y += (y - line->y) / line->count;
    line->xx += step * (x - line->x);
    line->xy += step * (y - line->y);
}

double expression_along(evaluation *state, const expression *formula, const scope *at)
{
    if (!has_runs(state, at)) {
        for (size_t k = 0; k < MOST_OPERANDS && formula->operands[k]; k++)
            expression_evaluate(state, formula->operands[k], at);
        return NAN;
    }
    const summary_run *guide = at->run ? at->run : longest_run(at);
    scope here = *at;
    here.at_steps = true;
    here.at_point = at->run;
    double values[2] = {0}, peak = -INFINITY;
    line_fit line = {0};
    size_t shared = 0;
    for (size_t k = 0; k < guide->points && !state->failed; k++) {
        here.point = formula->kind == NODE_LAST ? guide->points - 1 - k : k;
        here.steps = run_series(guide, SERIES_STEPS)[here.point];
        if (!at->run && !is_shared(state, at, here.steps))
            continue;
        shared++;
        if (!values_at(state, formula, &here, values))
            continue;
        if (takes_one_point(formula) || isnan(values[0]))
            return values[0];
        peak = fmax(peak, values[0]);
        fit_point(&line, values[1], values[0]);
    }
    if (formula->kind == NODE_SLOPE)
        return line.xx > 0 ? line.xy / line.xx : NAN;
    /* A peak over no points, or over the start alone, would pass any upper bound. */
    if (formula->kind == NODE_PEAK)
        return line.count > 0 && (shared > 1 || guide->points == 1) ? peak : NAN;
    return INFINITY;
}

/* The least error that every run reached, and not under the target, which is as far as they had
 * to go. NaN if some run never improved on its start. */
static double level_reached(const scope *at)
{
    double level = fmax(cdlab_get_number(at->method->plan.stop, "below"), -INFINITY);
    for (const summary_run *run = NULL; (run = scope_next_run(at, run));) {
        double least = INFINITY;
        for (size_t p = 1; p < run->points; p++)
            least = fmin(least, run_series(run, SERIES_ERROR)[p]);
        if (!(least < run_series(run, SERIES_ERROR)[0]))
            return NAN;
        level = fmax(level, least);
    }
    return level;
}

static double reaches(double error, double level)
{
    return error <= level;
}

/* median(first(cost, error <= level)) */
static double cost_of_level(evaluation *state, const expression *cost, double level,
                            const scope *at)
{
    const operation at_most = {.binary = reaches};
    const expression error = {NODE_NAME, .name = "error"}, bound = {NODE_NUMBER, level};
    const expression reached = {NODE_COMPARISON, .applies = &at_most, .operands = {&error, &bound}};
    const expression first = {NODE_FIRST, .operands = {cost, &reached}};
    return expression_over_runs(state, &first, sample_quantile, 0.5, at);
}

double expression_speedup(evaluation *state, const expression *cost, const scope *ours,
                          const scope *theirs)
{
    const double a = has_runs(state, ours) ? level_reached(ours) : NAN;
    const double b = has_runs(state, theirs) ? level_reached(theirs) : NAN;
    if (isnan(a) || isnan(b))
        return NAN;
    const double our_cost = cost_of_level(state, cost, fmax(a, b), ours);
    return cost_of_level(state, cost, fmax(a, b), theirs) / our_cost;
}
