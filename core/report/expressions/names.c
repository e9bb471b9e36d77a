/* What a name stands for: something of the run, else of the method, else of the case. */
#include "base/sorted.h"
#include "base/spelling.h"
#include "report/expressions/tree.h"

#include <math.h>
#include <string.h>

#define CASE_PREFIX "case."

/* What a run has besides its series and its facts. */
enum { PASSES, RELATIVE, WALL_SECONDS, CONVERGED, STALLED, DIVERGED, DERIVED_NAMES };
static const char *const derived_names[] = {"passes",    "relative", "wall_seconds",
                                            "converged", "stalled",  "diverged"};

static size_t index_in(const char *const *names, size_t count, const char *name)
{
    for (size_t k = 0; k < count; k++)
        if (*names[k] == *name && strcmp(names[k], name) == 0)
            return k;
    return SIZE_MAX;
}

/* The series come first, then the derived names. SIZE_MAX if it is neither. */
static size_t measure_index(const summary_method *method, const char *name)
{
    const size_t series = index_in(method->plan.names, method->plan.series, name);
    if (series != SIZE_MAX)
        return series;
    const size_t derived = index_in(derived_names, DERIVED_NAMES, name);
    return derived == SIZE_MAX ? SIZE_MAX : method->plan.series + derived;
}

/* The wall's clock is read only at the end of a run. On the way it keeps step with the CPU's. */
static double wall_seconds(evaluation *state, const position *at)
{
    const summary_run *run = at->in.run;
    const double wall = at->round ? at->round->wall_seconds : run->wall_seconds;
    const double cpu =
        at->round ? at->round->seconds[run->points - 1] : run_last(run, SERIES_SECONDS);
    return wall > 0 ? wall * (position_series(state, at, SERIES_SECONDS) / cpu) : NAN;
}

static double measure_of_run(evaluation *state, const position *at, size_t index)
{
    const summary_run *run = at->in.run;
    if (index < at->in.method->plan.series)
        return run_shown(run, index, position_series(state, at, index));
    switch (index - at->in.method->plan.series) {
    case PASSES:
        return position_series(state, at, SERIES_COLUMNS) /
               (double)at->in.instance->plan.coordinates;
    case RELATIVE:
        return position_series(state, at, SERIES_ERROR) / run_series(run, SERIES_ERROR)[0];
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

void dependencies_of_runs(dependencies *seen, const scope *in)
{
    dependencies_of_case(seen, in->instance);
    seen->edited |= in->method->plan.edited;
    seen->incomplete |= in->method->run_count < in->method->plan.repeats;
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

dependencies dependencies_of_spec(const summary *results)
{
    dependencies seen = {.edited = results->plan.changed};
    for (size_t c = 0; c < results->case_count; c++) {
        dependencies_of_case(&seen, &results->cases[c]);
        for (size_t m = 0; m < results->cases[c].method_count; m++)
            seen.edited |= results->cases[c].methods[m].plan.edited;
    }
    return seen;
}

static bool read_run(evaluation *state, const char *name, const position *at, datum *found)
{
    const summary_method *method = at->in.method;
    const summary_run *run = at->in.run ? at->in.run : scope_next_run(&at->in, NULL);
    const size_t index = measure_index(method, name);
    const json_t *fact = index == SIZE_MAX && run ? json_object_get(run->facts, name) : NULL;
    /* `support` is both a measure and a fact of the case. Outside a run it means the fact. */
    if (index == SIZE_MAX ? !fact
                          : !at->in.run && !at->at_steps && strcmp(name, "support") == 0 &&
                                json_object_get(at->in.instance->facts, name))
        return false;
    dependencies_of_runs(state->seen, &at->in);
    const bool timed = name_is_seconds(name);
    state->seen->timed |= timed;
    state->seen->rough |= timed && run && seconds_are_rough(method);
    if (!run) {
        *found = (datum){NAN};
    } else if (fact && timed && at->round) {
        *found = (datum){at->round->setup_seconds};
    } else if (fact && (at->in.run || json_is_string(fact))) {
        *found = datum_of(fact);
    } else if (at->in.run) {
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

static const char *without_prefix(const char *name)
{
    return name + (strncmp(name, CASE_PREFIX, strlen(CASE_PREFIX)) ? 0 : strlen(CASE_PREFIX));
}

static bool read_case(const summary_case *instance, const char *name, datum *found)
{
    name = without_prefix(name);
    const json_t *value = json_object_get(instance->facts, name);
    value = value ? value : setting_of(instance, NULL, name);
    if (value)
        *found = datum_of(value);
    else if (strcmp(name, "rows") == 0)
        *found = (datum){(double)instance->plan.rows};
    else if (strcmp(name, "coordinates") == 0)
        *found = (datum){(double)instance->plan.coordinates};
    else if (strcmp(name, "instances") == 0)
        *found = (datum){(double)instance->plan.instances};
    else
        return false;
    return true;
}

/* A fact of the draw in scope, or else its median over the draws. */
static bool read_drawn_fact(evaluation *state, const char *name, const scope *in, datum *found)
{
    const summary_case *instance = in->instance;
    name = without_prefix(name);
    const json_t *fact = json_object_get(instance->facts, name);
    if (instance->plan.instances < 2 || !fact)
        return false;
    if (in->run || in->subset.kind != ALL_RUNS) {
        const size_t draw = in->run ? in->run->draw : in->subset.number % instance->plan.instances;
        state->seen->incomplete |= !json_object_size(instance->draw_facts[draw]);
        *found = datum_of(json_object_get(instance->draw_facts[draw], name));
    } else {
        *found = datum_of(fact);
        if (!found->text)
            found->number = expression_over_draws(state, name, in);
    }
    return true;
}

static bool method_knows(const summary_method *method, const char *name)
{
    datum ignored;
    bool known = measure_index(method, name) != SIZE_MAX || read_method(method, name, &ignored);
    for (size_t r = 0; r < method->run_count && !known; r++)
        known = json_object_get(method->runs[r].facts, name);
    return known;
}

/* Missing runs and missing facts could have held any name. */
static bool may_be_known_elsewhere(const scope *in, const char *name)
{
    datum ignored;
    for (scope at = {in->results}; scope_next(&at);) {
        if (read_case(at.instance, name, &ignored) || !json_object_size(at.instance->facts))
            return true;
        if (at.method && (method_knows(at.method, name) || !at.method->run_count))
            return true;
    }
    const dependencies changes = dependencies_of_spec(in->results);
    return changes.edited || changes.stand_in;
}

void settings_offer(spelling *guess, const json_t *settings)
{
    const char *key;
    json_t *value;
    json_object_foreach ((json_t *)settings, key, value) {
        spelling_offer(guess, key);
        settings_offer(guess, value);
    }
}

static void offer_measures(spelling *guess, const summary_method *method)
{
    for (size_t s = 0; s < method->plan.series; s++)
        spelling_offer(guess, method->plan.names[s]);
    for (size_t k = 0; k < DERIVED_NAMES; k++)
        spelling_offer(guess, derived_names[k]);
}

bool names_offer(spelling *guess, const scope *in)
{
    datum ignored;
    bool known = (in->method && method_knows(in->method, guess->typed)) ||
                 (in->instance && read_case(in->instance, guess->typed, &ignored));
    for (const variable *v = in->variables; v && v->name; v++) {
        spelling_offer(guess, v->name);
        known |= strcmp(v->name, guess->typed) == 0;
    }
    if (in->method) {
        offer_measures(guess, in->method);
        settings_offer(guess, in->method->run_count ? in->method->runs->facts : NULL);
        settings_offer(guess, in->method->plan.settings);
        settings_offer(guess, in->method->plan.stop);
        spelling_offer(guess, "repeats");
    }
    if (in->instance) {
        settings_offer(guess, in->instance->facts);
        settings_offer(guess, in->instance->plan.settings);
        spelling_offer(guess, "coordinates");
    }
    return known;
}

bool expression_check_measure(const expression *formula, const summary *results, cdlab_error *error)
{
    const summary_method *last = NULL;
    if (formula->kind != NODE_NAME || dependencies_of_spec(results).edited)
        return true;
    for (const summary_case *it = results->cases; it < results->cases + results->case_count; it++) {
        for (size_t m = 0; m < it->method_count; m++) {
            last = &it->methods[m];
            if (measure_index(last, formula->name) != SIZE_MAX)
                return true;
        }
    }
    if (!last)
        return true;
    spelling guess = {.typed = formula->name};
    offer_measures(&guess, last);
    return spelling_refuse(&guess, "measure", error);
}

/* Before the facts are known, only a measure is certain not to be one of them. */
static bool needs_a_method(const scope *in, const char *name)
{
    const summary_case *instance = in->instance;
    for (size_t m = 0; m < instance->method_count; m++)
        if (json_object_size(instance->facts)
                ? method_knows(&instance->methods[m], name)
                : measure_index(&instance->methods[m], name) != SIZE_MAX)
            return true;
    return false;
}

static void ask_for_a_method(evaluation *state, const char *name, const position *at)
{
    const summary_case *instance = at->in.instance;
    const char *labels[2] = {"", ""};
    bool edited = false;
    for (size_t m = 0, count = 0; at->several && m < instance->method_count; m++) {
        if (!selector_matches(at->several, instance, &instance->methods[m]))
            continue;
        edited |= instance->plan.edited || instance->methods[m].plan.edited;
        if (count < 2)
            labels[count++] = instance->methods[m].plan.label;
    }
    state->seen->edited |= edited;
    state->failed = !edited;
    if (at->several)
        cdlab_fail(state->error, CDLAB_BAD_INPUT, "[%s] is ambiguous: it matches \"%s\" and \"%s\"",
                   selector_text(at->several), labels[0], labels[1]);
    else
        cdlab_fail(state->error, CDLAB_BAD_INPUT, "\"%s\" needs a method here, as in %s[%s]", name,
                   name, instance->methods->plan.name);
}

/* Each row and point that lacks a name asks the same. The answer is one for all of `about`. */
static bool ask_once(bool question(const scope *, const char *), const scope *in, const void *about,
                     const char *name)
{
    json_t *answers = summary_memo(in->results, "names in %p", about);
    if (!json_object_get(answers, name))
        cdlab_set_flag(answers, name, question(in, name));
    return cdlab_get_flag(answers, name);
}

static void explain_absence(evaluation *state, const char *name, const position *at)
{
    const scope *in = &at->in;
    if (in->instance && !in->method && ask_once(needs_a_method, in, in->instance, name)) {
        ask_for_a_method(state, name, at);
        return;
    }
    if (in->instance && in->method)
        dependencies_of_runs(state->seen, in);
    if (in->instance &&
        (!json_object_size(in->instance->facts) || (in->method && !in->method->run_count))) {
        state->seen->incomplete = true;
        return;
    }
    if (!state->optional || !in->results || !ask_once(may_be_known_elsewhere, in, NULL, name)) {
        spelling guess = {.typed = name};
        names_offer(&guess, in);
        state->failed = !spelling_refuse(&guess, "name", state->error);
    }
}

datum expression_name(evaluation *state, const char *name, const position *at)
{
    const scope *in = &at->in;
    for (const variable *v = in->variables; v && v->name; v++)
        if (strcmp(v->name, name) == 0)
            return (datum){v->value};
    datum found;
    if (in->method && read_run(state, name, at, &found))
        return found;
    if (in->instance) {
        dependencies_of_case(state->seen, in->instance);
        if (in->method && read_method(in->method, name, &found)) {
            state->seen->edited |= in->method->plan.edited;
            return found;
        }
        if (read_drawn_fact(state, name, in, &found) || read_case(in->instance, name, &found))
            return found;
    }
    explain_absence(state, name, at);
    return (datum){NAN};
}
