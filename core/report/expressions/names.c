/* What a name stands for: something of the run, else of the method, else of the case. */
#include "report/expressions/tree.h"

#include <math.h>
#include <string.h>

#define CASE_PREFIX "case."

/* What a run has besides its series and its facts. */
enum { PASSES, EPOCHS, RELATIVE, WALL_SECONDS, CONVERGED, STALLED, DIVERGED, DERIVED_NAMES };
static const char *const derived_names[] = {"passes",    "epochs",  "relative", "wall_seconds",
                                            "converged", "stalled", "diverged"};
/* And what a case has besides its settings and its facts. */
static const char *const size_names[] = {"rows", "coordinates", "instances"};

/* The series come first, then the derived names. SIZE_MAX if it is neither. */
static size_t measure_index(const summary_method *method, const char *name)
{
    const size_t series = name_index(method->plan.names, method->plan.series, name);
    if (series != SIZE_MAX)
        return series;
    const size_t derived = name_index(derived_names, DERIVED_NAMES, name);
    const bool is_setting = derived == EPOCHS && setting_of(NULL, method, name);
    return derived == SIZE_MAX || is_setting ? SIZE_MAX : method->plan.series + derived;
}

/* The wall's clock is read only at the end of a run. On the way it keeps step with the CPU's. */
static double wall_seconds(evaluation *state, const scope *at)
{
    const summary_run *run = at->run;
    const double wall = at->round ? at->round->wall_seconds : run->wall_seconds;
    const double cpu =
        at->round ? at->round->seconds[run->points - 1] : run_last(run, SERIES_SECONDS);
    return wall > 0 ? wall * (scope_series(state, at, SERIES_SECONDS) / cpu) : NAN;
}

static double measure_of_run(evaluation *state, const scope *at, size_t index)
{
    const summary_run *run = at->run;
    if (index < at->method->plan.series)
        return run_shown(run, index, scope_series(state, at, index));
    switch (index - at->method->plan.series) {
    case PASSES:
    case EPOCHS: /* of a method that does not count them */
        return scope_series(state, at, SERIES_COLUMNS) / (double)at->instance->plan.coordinates;
    case RELATIVE:
        return scope_series(state, at, SERIES_ERROR) / run_series(run, SERIES_ERROR)[0];
    case WALL_SECONDS:
        return wall_seconds(state, at);
    case CONVERGED:
        return run->ending == CDLAB_CONVERGED;
    case STALLED:
        return run->ending == CDLAB_STALLED;
    default:
        return run->ending == CDLAB_DIVERGED;
    }
}

static datum datum_of(const json_t *value)
{
    const double number = value_as_number(value);
    return (datum){number, isnan(number) ? json_string_value(value) : NULL};
}

static void dependencies_of_case(dependencies *seen, const summary_case *instance)
{
    seen->edited |= instance->plan.edited;
    seen->stand_in = seen->stand_in ? seen->stand_in : instance->plan.stand_in;
}

void dependencies_of_runs(dependencies *seen, const scope *at)
{
    dependencies_of_case(seen, at->instance);
    seen->edited |= at->method->plan.edited;
    seen->incomplete |= at->method->run_count < at->method->plan.repeats;
}

void dependencies_include(dependencies *all, const dependencies *one)
{
    all->edited |= one->edited;
    all->incomplete |= one->incomplete;
    all->timed |= one->timed;
    all->rough |= one->rough;
    all->resampled |= one->resampled;
    all->stand_in = all->stand_in ? all->stand_in : one->stand_in;
    all->unmatched = all->unmatched ? all->unmatched : one->unmatched;
    all->strayed = one->strayed ? one->strayed : all->strayed;
}

bool scope_lacks_results(const scope *at)
{
    return !json_object_size(at->instance->facts) || (at->method && !at->method->run_count);
}

/* Every claim asks. */
dependencies dependencies_of_spec(const summary *results)
{
    json_t *kept = summary_memo(results, "dependencies");
    dependencies seen = {.edited = results->plan.changed};
    if (memo_recall(kept, &seen, sizeof seen))
        return seen;
    for (scope at = {results}; scope_next(&at);) {
        dependencies_of_case(&seen, at.instance);
        seen.edited |= at.method && at.method->plan.edited;
        seen.incomplete |= scope_lacks_results(&at);
    }
    memo_keep(kept, &seen, sizeof seen);
    return seen;
}

/* `support` is both a measure and a fact of the case. Outside a run it means the fact. */
static bool means_the_case(const char *name, const scope *at)
{
    return !at->run && !at->at_steps && strcmp(name, "support") == 0 &&
           json_object_get(at->instance->facts, name);
}

static bool read_run(evaluation *state, const char *name, const scope *at, datum *found)
{
    const summary_method *method = at->method;
    const summary_run *run = at->run ? at->run : scope_next_run(at, NULL);
    const size_t index = measure_index(method, name);
    const json_t *fact = index == SIZE_MAX && run ? json_object_get(run->facts, name) : NULL;
    if ((index == SIZE_MAX && !fact) || means_the_case(name, at))
        return false;
    dependencies_of_runs(&state->read.seen, at);
    const bool timed = name_is_seconds(name);
    state->read.seen.timed |= timed;
    state->read.seen.rough |= timed && run && seconds_are_rough(method);
    if (!run) {
        *found = (datum){NAN};
    } else if (fact && timed && at->round) {
        *found = (datum){at->round->setup_seconds};
    } else if (fact && (at->run || json_is_string(fact))) {
        *found = datum_of(fact);
    } else if (at->run) {
        *found = (datum){measure_of_run(state, at, index)};
    } else {
        const expression same = {NODE_NAME, .name = name};
        *found = (datum){expression_over_runs(state, &same, sample_quantile, 0.5, at)};
    }
    return true;
}

static bool read_method(const summary_method *method, const char *name, datum *found)
{
    const json_t *value = setting_of(NULL, method, name);
    *found = value ? datum_of(value) : (datum){(double)method->plan.repeats};
    return value || strcmp(name, "repeats") == 0;
}

const char *name_of_case(const char *name)
{
    return name + (strncmp(name, CASE_PREFIX, strlen(CASE_PREFIX)) ? 0 : strlen(CASE_PREFIX));
}

/* A fact of the draw in scope, or else its median over the draws. */
static datum drawn_fact(evaluation *state, const char *name, const scope *at)
{
    const summary_case *instance = at->instance;
    if (!at->run && at->subset.kind == ALL_RUNS) {
        const datum first = datum_of(json_object_get(instance->facts, name));
        const bool varies = instance->plan.instances > 1 && !first.text;
        return varies ? (datum){expression_over_draws(state, name, at)} : first;
    }
    const size_t draw = at->run ? at->run->draw : at->subset.number % instance->plan.instances;
    state->read.seen.incomplete |= !json_object_size(instance->draw_facts[draw]);
    return datum_of(json_object_get(instance->draw_facts[draw], name));
}

static bool read_case(evaluation *state, const char *name, const scope *at, datum *found)
{
    const planned_case *plan = &at->instance->plan;
    const size_t sizes[] = {plan->rows, plan->coordinates, plan->instances};
    const size_t size = name_index(size_names, LENGTH(size_names), name);
    if (json_object_get(at->instance->facts, name))
        *found = drawn_fact(state, name, at);
    else if (setting_of(at->instance, NULL, name))
        *found = datum_of(setting_of(at->instance, NULL, name));
    else if (size != SIZE_MAX)
        *found = (datum){(double)sizes[size]};
    else
        return false;
    return true;
}

void names_gather(json_t *names, const scope *at)
{
    const summary_method *method = at->method;
    for (const variable *v = at->variables; v && v->name; v++)
        cdlab_set_flag(names, v->name, true);
    if (method) {
        for (size_t s = 0; s < method->plan.series; s++)
            cdlab_set_text(names, method->plan.names[s], A_MEASURE);
        for (size_t k = 0; k < DERIVED_NAMES; k++)
            cdlab_set_text(names, derived_names[k], A_MEASURE);
        for (size_t r = 0; r < method->run_count; r++)
            json_object_update_missing(names, (json_t *)method->runs[r].facts);
        json_object_update_missing(names, (json_t *)method->plan.settings);
        json_object_update_missing(names, (json_t *)method->plan.stop);
        cdlab_set_flag(names, "repeats", true);
    }
    if (at->instance) {
        json_object_update_missing(names, (json_t *)at->instance->facts);
        json_object_update_missing(names, (json_t *)at->instance->plan.settings);
        for (size_t k = 0; k < LENGTH(size_names); k++)
            cdlab_set_flag(names, size_names[k], true);
    }
}

datum expression_name(evaluation *state, const char *name, const scope *at)
{
    for (const variable *v = at->variables; v && v->name; v++)
        if (strcmp(v->name, name) == 0)
            return (datum){v->value};
    datum found;
    if (at->method && read_run(state, name, at, &found))
        return found;
    if (at->instance)
        dependencies_of_case(&state->read.seen, at->instance);
    if (at->method && read_method(at->method, name, &found)) {
        state->read.seen.edited |= at->method->plan.edited;
        return found;
    }
    if (at->instance && read_case(state, name_of_case(name), at, &found))
        return found;
    name_explain_absence(state, name, at);
    return (datum){NAN};
}
