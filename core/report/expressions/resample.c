/* The interval of any expression: it is evaluated again on resampled draws, runs or rounds. */
#include "base/sorted.h"
#include "report/expressions/tree.h"

#include <math.h>
#include <stdlib.h>

size_t resample_observations(evaluation *state, observation *sample, size_t count, size_t units)
{
    resampling *again = state->again;
    size_t *times = evaluation_take(state, units, sizeof *times), kept = 0;
    again->fewest_units = units < again->fewest_units ? units : again->fewest_units;
    if (!times)
        return count;
    resample_units(again->number, units, times);
    for (const observation *it = sample; it < sample + count; it++) {
        const double taken = (double)times[it->unit];
        if (taken > 0)
            sample[kept++] =
                (observation){it->value, taken * it->weight, it->unit, taken * it->runs};
    }
    free(times);
    return kept;
}

static bool may_change_sign(const expression *formula)
{
    const char *name = formula->applies ? formula->applies->name : "";
    bool may = word_among(name, "-|log|log10|cos|sin|slope");
    for (size_t k = 0; k < MOST_OPERANDS && formula->operands[k]; k++)
        may |= may_change_sign(formula->operands[k]);
    return may;
}

static confidence interval_about(evaluation *state, const expression *formula, const position *at,
                                 double estimate)
{
    resampling again = {.of = at->in.subset, .fewest_units = SIZE_MAX, .kept = *at->in.results};
    double resampled[RESAMPLES];
    const size_t work = state->work;
    state->again = &again;
    do {
        again.kept.memo = json_object();
        state->work = work;
        resampled[again.number] = expression_evaluate(state, formula, at).number;
        json_decref(again.kept.memo);
    } while (++again.number < RESAMPLES && again.fewest_units >= FEWEST_UNITS &&
             again.fewest_units < SIZE_MAX);
    state->again = NULL;
    if (again.fewest_units == SIZE_MAX) /* nothing in it is left to chance */
        return (confidence){estimate, estimate};
    if (again.number < RESAMPLES)
        return (confidence){NAN, NAN, NAN};
    return bootstrap_interval(estimate, resampled, again.fewest_units, !may_change_sign(formula));
}

confidence expression_resampled(evaluation *state, const expression *formula, const position *at)
{
    position whole = {at->in, at->at_steps, at->steps, at->several};
    whole.in.run = NULL;
    whole.in.at_point = false;
    dependencies seen = {0}, *outer = state->seen;
    state->seen = &seen;
    const double estimate = expression_evaluate(state, formula, &whole).number;
    if (seen.resampled && !state->failed) {
        state->failed = true;
        cdlab_fail(state->error, CDLAB_BAD_INPUT, "an interval cannot hold another");
    }
    const bool has_one = !isnan(estimate) && !seen.rough && !state->failed && at->in.results;
    const confidence found =
        has_one ? interval_about(state, formula, &whole, estimate) : (confidence){NAN, NAN, NAN};
    seen.resampled = true;
    dependencies_include(outer, &seen);
    state->seen = outer;
    return seen.timed ? confidence_of_seconds(found, estimate) : found;
}

confidence expression_interval(const expression *formula, const scope *where)
{
    cdlab_error ignored;
    evaluation state = {&(dependencies){0}, &ignored, .optional = true};
    return expression_resampled(&state, formula, &(position){*where});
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
