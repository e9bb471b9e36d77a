/* The interval of any expression: it is evaluated again on resampled draws, runs or rounds. */
#include "base/sorted.h"
#include "report/expressions/tree.h"

#include <math.h>

static bool may_change_sign(const expression *formula)
{
    const char *name = formula->applies ? formula->applies->name : "";
    bool may = word_among(name, "-|log|log10|cos|sin|slope");
    for (size_t k = 0; k < MOST_OPERANDS && formula->operands[k]; k++)
        may |= may_change_sign(formula->operands[k]);
    return may;
}

static confidence interval_about(evaluation *state, const expression *formula, const scope *at,
                                 double estimate)
{
    resampling again = {.of = at->subset, .kept = *at->results};
    double resampled[RESAMPLES];
    const size_t work = state->work, *units = &state->read.fewest_units;
    state->again = &again;
    do {
        again.kept.memo = json_object();
        state->work = work;
        resampled[again.number] = expression_evaluate(state, formula, at).number;
        json_decref(again.kept.memo);
    } while (++again.number < RESAMPLES && *units >= FEWEST_UNITS);
    state->again = NULL;
    if (!*units) /* nothing in it is left to chance */
        return (confidence){estimate, estimate};
    if (again.number < RESAMPLES)
        return (confidence){NAN, NAN, NAN};
    return bootstrap_interval(estimate, resampled, *units, !may_change_sign(formula));
}

confidence expression_resampled(evaluation *state, const expression *formula, scope at)
{
    at.run = NULL;
    at.at_point = false;
    at.round = NULL;
    const reading outer = state->read;
    state->read = (reading){0};
    const double estimate = expression_evaluate(state, formula, &at).number;
    const dependencies seen = state->read.seen;
    if (seen.resampled && !state->failed)
        REFUSE(state, "an interval cannot hold another");
    const bool has_one = !isnan(estimate) && !seen.rough && !state->failed && at.results;
    const confidence found =
        has_one ? interval_about(state, formula, &at, estimate) : (confidence){NAN, NAN, NAN};
    const reading inner = state->read;
    state->read = outer;
    reading_include(&state->read, &inner);
    state->read.seen.resampled = true;
    return seen.timed ? confidence_of_seconds(found, estimate) : found;
}

confidence expression_interval(const expression *formula, const scope *where)
{
    return expression_resampled(&(evaluation){IGNORE_ERROR, .optional = true}, formula, *where);
}

confidence interval_of_median_seconds(cdlab_pool *pool, const double *values, size_t draws)
{
    double medians[RESAMPLES], *taken = cdlab_copy(pool, values, draws);
    size_t *times = cdlab_take(pool, draws, sizeof *times);
    if (!taken || !times)
        return (confidence){NAN, NAN, NAN};
    const double median = quantile(taken, draws, 0.5);
    const bool positive = taken[0] > 0;
    for (size_t k = 0; k < RESAMPLES; k++) {
        resample_units(k, draws, times);
        for (size_t d = 0, count = 0; d < draws; d++)
            for (size_t again = 0; again < times[d]; again++)
                taken[count++] = values[d];
        medians[k] = quantile(taken, draws, 0.5);
    }
    return confidence_of_seconds(bootstrap_interval(median, medians, draws, positive), median);
}
