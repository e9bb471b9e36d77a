#include "plan/selection.h"
#include "base/digest.h"
#include "base/spelling.h"

#include <math.h>

enum { FEW = 16 }; /* places, which are quicker to try than to look up */

/* The index has a place as one number: that of its case times this, plus that of its method. */
static const double PER_CASE = 0x1p24;

static selectable case_as_selectable(const planned_case *it)
{
    return it ? (selectable){it->kind, it->id, {it->settings, it->axes, it->draws->settings}}
              : (selectable){0};
}

static selectable method_as_selectable(const planned_method *it)
{
    return it ? (selectable){it->name, it->id, {it->settings, it->stop, it->axes}}
              : (selectable){0};
}

bool plan_selects(const selector *chosen, const planned_case *instance,
                  const planned_method *method)
{
    const selectable own = method_as_selectable(method), outer = case_as_selectable(instance);
    return !chosen || selector_accepts(chosen, &outer, &own);
}

const json_t *plan_setting(const planned_case *instance, const planned_method *method,
                           const char *key)
{
    const selectable own = method_as_selectable(method), outer = case_as_selectable(instance);
    const json_t *value = selectable_setting(&own, key);
    return value ? value : selectable_setting(&outer, key);
}

place_number place_of(const plan_place *at)
{
    return (place_number){at->instance - at->plan->cases,
                          at->method ? at->method - at->instance->methods : 0};
}

static bool move_to(plan_place *at, place_number place)
{
    if (place.instance >= at->plan->case_count)
        return false;
    at->instance = &at->plan->cases[place.instance];
    at->method = at->instance->method_count ? &at->instance->methods[place.method] : NULL;
    return true;
}

static bool move_on(plan_place *at)
{
    if (at->method && ++at->method < at->instance->methods + at->instance->method_count)
        return true;
    return move_to(at, (place_number){at->instance ? place_of(at).instance + 1 : 0});
}

bool plan_next(plan_place *at, const selector *chosen)
{
    for (size_t tried = 1; move_on(at); tried++) {
        if (chosen && tried % FEW == 0 &&
            !move_to(at, plan_skip_ahead(at->plan, chosen, place_of(at))))
            return false;
        if (plan_selects(chosen, at->instance, at->method))
            return true;
    }
    return false;
}

/* ---- The index ---- */

static double packed(place_number place)
{
    return (double)place.instance * PER_CASE + (double)place.method;
}

static digest number_tag(double number)
{
    return digest_format("%a", number + 0.0); /* -0 + 0 is 0 */
}

static void file_under(json_t *index, const char *tag, const plan_place *at)
{
    json_array_append_new(value_member(index, or_empty(tag), json_array),
                          json_real(packed(place_of(at))));
}

static void file_setting(json_t *index, const json_t *value, const plan_place *at)
{
    if (!isnan(value_as_number(value)))
        file_under(index, number_tag(value_as_number(value)).text, at);
    else if (!value || json_is_string(value))
        file_under(index, json_string_value(value), at);
    else
        file_under(index, digest_json(value).text, at);
}

const json_t *places_by(const spec_plan *plan, const char *key)
{
    json_t *index = value_member(plan->index, or_empty(key), json_object);
    if (json_object_size(index))
        return index;
    for (plan_place at = {plan}; move_on(&at);) {
        const char *const words[] = {at.instance->id, at.instance->kind,
                                     at.method ? at.method->name : NULL,
                                     at.method ? at.method->id : NULL};
        if (key)
            file_setting(index, plan_setting(at.instance, at.method, key), &at);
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

static double first_to_meet(const selector_term *term, const spec_plan *plan, double from)
{
    double first = INFINITY;
    for (const selector_choice *c = term->choices; c < term->choices + term->count; c++) {
        const json_t *index = places_by(plan, c->key);
        first = fmin(first, first_from(index, c->text, from));
        first = fmin(first, first_from(index, number_tag(c->number).text, from));
        if (c->list)
            first = fmin(first, first_from(index, digest_json(c->list).text, from));
    }
    return first;
}

place_number plan_skip_ahead(const spec_plan *plan, const selector *chosen, place_number from)
{
    double place = packed(from);
    for (size_t t = 0; plan->index && t < chosen->count; t++)
        if (!chosen->terms[t].negated)
            place = first_to_meet(&chosen->terms[t], plan, place);
    return isfinite(place)
               ? (place_number){(size_t)(place / PER_CASE), (size_t)fmod(place, PER_CASE)}
               : (place_number){plan->case_count};
}
