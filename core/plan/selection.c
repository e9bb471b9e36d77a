#include "plan/selection.h"
#include "base/digest.h"

#include <math.h>

enum { FEW = 16 }; /* places, which are quicker to try than to look up */

/* The index has a place as one number: that of its case times this, plus that of its method. */
static const double PER_CASE = 0x1p24;

/* "penalty.lasso.of_max" */
static const json_t *at_path(const json_t *object, const char *path)
{
    const json_t *value = json_object_get(object, path);
    const size_t length = strcspn(path, ".");
    if (value || !path[length])
        return value;
    for (member inner = {object}; member_next(&inner);)
        if (strlen(inner.key) == length && strncmp(inner.key, path, length) == 0)
            return at_path(inner.value, path + length + 1);
    return NULL;
}

/* Of three objects, the first that has the key hides the others. {"name": "huber", "delta": 1}
 * stands for its name, as if written "huber". */
static const json_t *setting_in(const json_t *a, const json_t *b, const json_t *c, const char *key)
{
    const json_t *value = at_path(a, key);
    value = value ? value : at_path(b, key);
    value = value ? value : at_path(c, key);
    return json_object_get(value, "name") ? json_object_get(value, "name") : value;
}

const json_t *plan_setting(const planned_case *instance, const planned_method *method,
                           const char *key)
{
    const json_t *own =
        method ? setting_in(method->settings, method->stop, method->axes, key) : NULL;
    if (own || !instance)
        return own;
    return setting_in(instance->settings, instance->axes, instance->draws->settings, key);
}

static bool choice_matches(const selector_choice *wanted, const planned_case *instance,
                           const planned_method *method)
{
    const char *word = wanted->text;
    if (!wanted->key)
        return (method && (same_text(method->name, word) || same_text(method->id, word))) ||
               (instance && (same_text(instance->kind, word) || same_text(instance->id, word)));
    const json_t *value = plan_setting(instance, method, wanted->key);
    return same_text(json_string_value(value), word) || value_as_number(value) == wanted->number ||
           json_equal(value, wanted->list);
}

bool plan_selects(const selector *chosen, const planned_case *instance,
                  const planned_method *method)
{
    for (size_t k = 0; chosen && k < chosen->count; k++) {
        const selector_term *t = chosen->terms + k;
        bool any = false;
        for (size_t c = 0; c < t->count && !any; c++)
            any = choice_matches(&t->choices[c], instance, method);
        if (any == t->negated)
            return false;
    }
    return true;
}

size_t place_method(const plan_place *at)
{
    return at->method ? (size_t)(at->method - at->instance->methods) : 0;
}

static bool move_to(plan_place *at, const planned_case *instance, size_t method)
{
    if (instance == at->plan->cases + at->plan->case_count ||
        (at->within && instance != at->within))
        return false;
    at->instance = instance;
    at->method = instance->method_count ? &instance->methods[method] : NULL;
    return true;
}

static bool move_on(plan_place *at)
{
    if (!at->instance)
        return move_to(at, at->within ? at->within : at->plan->cases, 0);
    const size_t next = place_method(at) + 1;
    return at->method && next < at->instance->method_count ? move_to(at, at->instance, next)
                                                           : move_to(at, at->instance + 1, 0);
}

/* ---- The index ---- */

static double number_of(const plan_place *at)
{
    return (double)(at->instance - at->plan->cases) * PER_CASE + (double)place_method(at);
}

static digest number_tag(double number)
{
    return digest_format("%a", number + 0.0); /* -0 + 0 is 0 */
}

static void file_under(json_t *index, const char *tag, const plan_place *at)
{
    json_array_append_new(value_member(index, or_empty(tag), json_array), json_real(number_of(at)));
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

/* Moves past the places that the index rules out. False if those are all that are left. */
static bool skip_ahead(plan_place *at, const selector *chosen)
{
    double place = number_of(at);
    for (size_t t = 0; chosen && at->plan->index && t < chosen->count; t++)
        if (!chosen->terms[t].negated)
            place = first_to_meet(&chosen->terms[t], at->plan, place);
    return isfinite(place) &&
           move_to(at, at->plan->cases + (size_t)(place / PER_CASE), (size_t)fmod(place, PER_CASE));
}

bool plan_next(plan_place *at, const selector *chosen)
{
    for (size_t tried = 1; move_on(at) && (tried % FEW || skip_ahead(at, chosen)); tried++)
        if (plan_selects(chosen, at->instance, at->method))
            return true;
    return false;
}
