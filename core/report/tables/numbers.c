#include "report/tables/numbers.h"
#include "base/spelling.h"

#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#define ROUNDING 1e-9    /* a spread under this share of its number is none */
#define ERRORS_APART 2.0 /* standard errors, by which two means can be told apart */

static bool sums_up_runs(const expression *formula)
{
    bool does = formula->kind == NODE_OVER_RUNS || formula->kind == NODE_SPEEDUP;
    for (size_t k = 0; k < MOST_OPERANDS && formula->operands[k]; k++)
        does |= sums_up_runs(formula->operands[k]);
    return does;
}

static bool is_cost(const expression *formula)
{
    const expression *left = formula->operands[0], *right = formula->operands[1];
    if (formula->kind == NODE_NAME)
        return word_among(formula->name, "steps|columns|passes|epochs|seconds|wall_seconds");
    if (formula->kind == NODE_BINARY)
        return (left->kind == NODE_NUMBER && is_cost(right)) ||
               (right->kind == NODE_NUMBER && is_cost(left));
    return (formula->kind == NODE_OVER_RUNS || formula->kind == NODE_UNARY) && is_cost(left);
}

/* The function over runs, of what `value` is for each run: `passes` in passes[gd] and in
 * mean(passes). NULL if there is no such thing, as in a speed-up. */
static const expression *over_runs(cdlab_pool *pool, const char *function, const expression *value)
{
    cdlab_error ignored;
    const expression *inner = value->kind == NODE_OVER_RUNS ? value->operands[0] : value;
    const expression *model = value;
    if (value->kind == NODE_ELSEWHERE)
        inner = over_runs(pool, function, value->operands[0]);
    else
        model = sums_up_runs(inner) ? NULL : expression_parse(pool, function, &ignored);
    expression *made = inner && model ? cdlab_take(pool, 1, sizeof *made) : NULL;
    if (made)
        *made = (expression){model->kind, .applies = model->applies, .chosen = model->chosen,
                             .operands = {inner, model->operands[1]}};
    return made;
}

bool estimate_read(cdlab_pool *pool, const expression *value, const char *spread, estimate *read,
                   cdlab_error *error)
{
    *read = (estimate){SPREAD_NONE, value, .is_cost = value && is_cost(value)};
    if (!value || !spread)
        return true;
    const bool of_each_run = !sums_up_runs(value);
    if (strcmp(spread, "stderr") == 0) {
        const bool is_mean = of_each_run || (value->kind == NODE_OVER_RUNS &&
                                             value->applies->over_runs == sample_mean);
        read->spread = SPREAD_STDERR;
        read->centre = of_each_run ? over_runs(pool, "mean(0)", value) : value;
        read->low = is_mean ? over_runs(pool, "stderr(0)", value) : NULL;
        read->in_words = is_mean ? "With ±: the mean and its standard error."
                                 : "After ±: the standard error, by the bootstrap.";
    } else if (strcmp(spread, "quartiles") == 0) {
        read->spread = SPREAD_QUARTILES;
        read->centre = of_each_run ? over_runs(pool, "median(0)", value) : value;
        read->low = over_runs(pool, "quantile(0, 0.25)", value);
        read->high = over_runs(pool, "quantile(0, 0.75)", value);
        read->in_words = "In brackets: the quartiles.";
    } else {
        read->spread = SPREAD_INTERVAL;
        read->centre = of_each_run ? over_runs(pool, "median(0)", value) : value;
        read->in_words = "In brackets: a 95% bootstrap interval.";
    }
    return cdlab_pool_ok(pool, error) &&
           (read->spread != SPREAD_QUARTILES || read->low ||
            cdlab_fail(error, CDLAB_BAD_INPUT,
                       "spread: quartiles need a value that each run has; use \"interval\""));
}

static double value_at(const expression *formula, const scope *at)
{
    double value;
    cdlab_error ignored; /* the centre has been evaluated, and has the same names */
    expression_optional(formula, at, &value, NULL, NULL, &ignored);
    return value;
}

/* Whether most of its runs ended before a target that they had. */
static bool falls_short(const summary_method *method)
{
    const planned_method *plan = &method->plan;
    const bool has_target = plan->limits.below > 0 || plan->relative > 0 || plan->gap > 0;
    size_t short_runs = 0;
    for (const summary_run *run = method->runs; run < method->runs + method->run_count; run++)
        short_runs += has_target ? run->ending != CDLAB_CONVERGED : run->ending == CDLAB_DIVERGED;
    return short_runs && 2 * short_runs >= method->run_count;
}

/* Seconds are compared by their interval even where it is not shown. */
void estimate_complete(const estimate *of, const scope *at, const dependencies *seen, bool compared,
                       table_cell *cell)
{
    cell->rough = seen->rough;
    cell->fell_short = compared && of->is_cost && at->method && falls_short(at->method);
    if (seen->rough)
        return;
    if (of->high)
        cell->spread = (confidence){value_at(of->low, at), value_at(of->high, at)};
    else if (of->low)
        cell->spread.error = value_at(of->low, at);
    else if (of->spread != SPREAD_NONE || (compared && seen->timed))
        cell->spread = expression_interval(of->centre, at);
}

/* ---- One format ---------------------------------------------------------------------------- */

enum { SCIENTIFIC = -1 };

static int exponent_of(double value, int digits)
{
    char text[64];
    snprintf(text, sizeof text, "%.*e", digits - 1, value);
    return (int)strtol(strchr(text, 'e') + 1, NULL, 10);
}

/* As many as give the smallest number its digits, unless that makes the largest too long. Counts
 * have none, and their medians one. */
static int decimals_for(const table_cell *cells, size_t count, int digits, bool with_error)
{
    enum { LEAST_EXPONENT = -3, SPARE_DIGITS = 5, LONGEST_COUNT = 12 };
    int least = INT_MAX, most = 0;
    bool whole = true, halves = true;
    for (const table_cell *cell = cells; cell < cells + count; cell++) {
        if (!isfinite(cell->number) || cell->number == 0)
            continue;
        const int exponent = exponent_of(cell->number, digits);
        least = exponent < least ? exponent : least;
        most = exponent > most ? exponent : most;
        halves &= fmod(cell->number, 0.5) == 0 && !(with_error && cell->spread.error > 0);
        whole &= halves && fmod(cell->number, 1) == 0;
    }
    if (whole)
        return most < LONGEST_COUNT ? 0 : SCIENTIFIC;
    const int wanted = digits - 1 > least ? digits - 1 - least : 0;
    const int decimals = halves && wanted > 1 ? 1 : wanted;
    return least >= LEAST_EXPONENT && most + 1 + decimals <= digits + SPARE_DIGITS ? decimals
                                                                                   : SCIENTIFIC;
}

static const char *formatted(cdlab_pool *pool, double value, int decimals, int digits)
{
    if (!isfinite(value) || (decimals == SCIENTIFIC && value == 0))
        return number_show(pool, value, digits);
    if (decimals != SCIENTIFIC)
        return or_empty(pool_format(pool, "%.*f", decimals, value + 0.0)); /* -0 + 0 is 0 */
    const char *text = or_empty(pool_format(pool, "%.*e", digits - 1, value));
    return or_empty(
        pool_format(pool, "%.*se%d", (int)strcspn(text, "e"), text, exponent_of(value, digits)));
}

/* It has the column's decimals, or as many more as keep it from looking like 0. */
static const char *formatted_error(cdlab_pool *pool, double error, int decimals)
{
    const int needed = -exponent_of(error, 1);
    return formatted(pool, error, decimals == SCIENTIFIC || decimals > needed ? decimals : needed,
                     2);
}

void numbers_format(cdlab_pool *pool, spread_kind spread, int digits, table_cell *cells,
                    size_t count)
{
    const int decimals = decimals_for(cells, count, digits, spread == SPREAD_STDERR);
    for (table_cell *cell = cells; cell < cells + count; cell++) {
        const confidence own = cell->spread;
        if (isnan(cell->number))
            continue;
        cell->text = formatted(pool, cell->number, decimals, digits);
        const double least = isfinite(cell->number) ? ROUNDING * fabs(cell->number) : 0;
        if (spread == SPREAD_STDERR && own.error > least && isfinite(own.error))
            cell->aside = pool_format(pool, "± %s", formatted_error(pool, own.error, decimals));
        else if (spread > SPREAD_STDERR && own.low + least < own.high)
            cell->aside = pool_format(pool, "[%s, %s]", formatted(pool, own.low, decimals, digits),
                                      formatted(pool, own.high, decimals, digits));
    }
}

/* ---- The best ------------------------------------------------------------------------------ */

/* How far the spread reaches from the number towards another; 0 if it has none. */
static double reach(spread_kind spread, const table_cell *cell, double towards)
{
    const double end = towards > cell->number ? cell->spread.high : cell->spread.low;
    return fmax(
        spread == SPREAD_STDERR ? ERRORS_APART * cell->spread.error : fabs(end - cell->number), 0);
}

/* Independent errors add in squares. Quartiles are no errors, and must overlap. */
static bool cannot_be_told_apart(spread_kind spread, const table_cell *a, const table_cell *b)
{
    const double ours = reach(spread, a, b->number), theirs = reach(spread, b, a->number);
    const double together = spread == SPREAD_QUARTILES ? ours + theirs : hypot(ours, theirs);
    return strcmp(a->text, b->text) == 0 || fabs(a->number - b->number) <= together;
}

static bool competes(const table_cell *cell)
{
    return isfinite(cell->number) && !cell->fell_short;
}

/* If any of the seconds are rough, the best is not known. */
void numbers_mark_best(spread_kind spread, double sign, table_cell *cells, size_t count,
                       size_t stride)
{
    const table_cell *best = NULL;
    for (size_t k = 0; k < count; k++) {
        const table_cell *cell = &cells[k * stride];
        if (cell->rough)
            return;
        if (competes(cell) && (!best || sign * cell->number < sign * best->number))
            best = cell;
    }
    for (size_t k = 0; best && k < count; k++) {
        table_cell *cell = &cells[k * stride];
        cell->bold = competes(cell) && cannot_be_told_apart(spread, cell, best);
    }
}
