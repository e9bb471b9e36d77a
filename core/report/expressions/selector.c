/* Selectors: which cases and methods of a summary they name. A spec may have a selector for each of
 * its cases, so the way to the next match leads through an index of words and settings. */
#include "base/digest.h"
#include "plan/selection.h"
#include "report/expressions/tree.h"

#include <math.h>

/* The number of a place is that of its case times this, plus that of its method. */
static const double PER_CASE = 0x1p24;

const json_t *setting_of(const summary_case *instance, const summary_method *method,
                         const char *key)
{
    const selectable own = method_as_selectable(method ? &method->plan : NULL),
                     outer = case_as_selectable(instance ? &instance->plan : NULL);
    const json_t *value = selectable_setting(&own, key);
    return value ? value : selectable_setting(&outer, key);
}

bool selector_matches_case(const selector *chosen, const summary_case *instance)
{
    return plan_selects(chosen, instance ? &instance->plan : NULL, NULL);
}

bool selector_matches(const selector *chosen, const summary_case *instance,
                      const summary_method *method)
{
    if (method)
        return plan_selects(chosen, instance ? &instance->plan : NULL, &method->plan);
    bool any = selector_matches_case(chosen, instance);
    for (size_t m = 0; !any && m < instance->method_count; m++)
        any = selector_matches(chosen, instance, &instance->methods[m]);
    return any;
}

static bool move_to(scope *at, size_t instance, size_t method)
{
    if (instance >= at->results->case_count)
        return false;
    at->instance = &at->results->cases[instance];
    at->method = at->instance->method_count ? &at->instance->methods[method] : NULL;
    return true;
}

bool scope_next(scope *at)
{
    if (at->method && ++at->method < at->instance->methods + at->instance->method_count)
        return true;
    return move_to(at, at->instance ? (size_t)(at->instance - at->results->cases) + 1 : 0, 0);
}

/* ---- The index ------------------------------------------------------------------------------ */

static double place_of(const scope *at)
{
    const double method = at->method ? (double)(at->method - at->instance->methods) : 0;
    return (double)(at->instance - at->results->cases) * PER_CASE + method;
}

static digest number_tag(double number)
{
    return digest_format("%a", number + 0.0); /* -0 + 0 is 0 */
}

static void file_under(json_t *index, const char *tag, const scope *at)
{
    json_array_append_new(value_member(index, or_empty(tag), json_array), json_real(place_of(at)));
}

static void file_setting(json_t *index, const json_t *value, const scope *at)
{
    if (!isnan(value_as_number(value)))
        file_under(index, number_tag(value_as_number(value)).text, at);
    else if (!value || json_is_string(value))
        file_under(index, json_string_value(value), at);
    else
        file_under(index, digest_json(value).text, at);
}

const json_t *places_by(const summary *results, const char *key)
{
    json_t *index = summary_memo(results, "%p by %s", (void *)results->cases, or_empty(key));
    if (json_object_size(index))
        return index;
    for (scope at = {results}; scope_next(&at);) {
        const char *const words[] = {at.instance->plan.id, at.instance->plan.kind,
                                     at.method ? at.method->plan.name : NULL,
                                     at.method ? at.method->plan.id : NULL};
        if (key)
            file_setting(index, setting_of(at.instance, at.method, key), &at);
        for (size_t k = 0; !key && k < LENGTH(words); k++)
            file_under(index, words[k], &at);
    }
    return index;
}

/* The first of the ascending places that is not before `from`, or else infinity. */
static double first_from(const json_t *index, const char *tag, double from)
{
    size_t low = 0, high = cdlab_get_length(index, tag);
    while (low < high) {
        const size_t middle = low + (high - low) / 2;
        if (cdlab_get_item(index, tag, middle) < from)
            low = middle + 1;
        else
            high = middle;
    }
    return fmin(cdlab_get_item(index, tag, low), INFINITY);
}

static double first_to_meet(const selector_term *term, const summary *results, double from)
{
    double first = INFINITY;
    for (const selector_choice *c = term->choices; c < term->choices + term->count; c++) {
        const json_t *index = places_by(results, c->key);
        first = fmin(first, first_from(index, c->text, from));
        first = fmin(first, first_from(index, number_tag(c->number).text, from));
        if (c->list)
            first = fmin(first, first_from(index, digest_json(c->list).text, from));
    }
    return first;
}

/* Moves past the places that the index rules out. False if those are all that are left. */
static bool skip_ahead(const selector *chosen, scope *at)
{
    double place = place_of(at);
    for (const selector_term *t = chosen->terms; t < chosen->terms + chosen->count; t++)
        if (!t->negated && at->results->memo)
            place = first_to_meet(t, at->results, place);
    return isfinite(place) &&
           move_to(at, (size_t)(place / PER_CASE), (size_t)fmod(place, PER_CASE));
}

bool selector_next_on(const selector *chosen, const summary_case *instance, scope *at)
{
    if (instance && !at->instance && instance > at->results->cases)
        at->instance = instance - 1;
    for (size_t tried = 1; scope_next(at); tried++) {
        if (tried % FEW == 0 && !skip_ahead(chosen, at))
            return false;
        if (instance && at->instance != instance)
            return false;
        if (selector_matches(chosen, at->instance, at->method))
            return true;
    }
    return false;
}

bool selector_next(const selector *chosen, scope *at)
{
    return selector_next_on(chosen, NULL, at);
}
