#include "base/parameters.h"
#include "base/members.h"

#include <float.h>
#include <math.h>
#include <string.h>

double setting_or(const cdlab_values *settings, const char *name, double otherwise)
{
    const double number = cdlab_get_number(settings, name);
    return isnan(number) ? otherwise : number;
}

const cdlab_parameter *parameter_find(const cdlab_parameter *parameters, const char *name)
{
    for (const cdlab_parameter *p = parameters; p && p->name; p++)
        if (strcmp(p->name, name) == 0)
            return p;
    return NULL;
}

/* One spelling for each value, so that equal settings get equal keys in the store. */
static json_t *canonical(const json_t *value)
{
    if (json_is_number(value))
        return value_from_number(json_number_value(value));
    if (!json_is_array(value))
        return json_deep_copy(value);
    json_t *list = json_array();
    for (size_t i = 0; i < json_array_size(value); i++)
        if (json_array_append_new(list, canonical(json_array_get(value, i))) != 0)
            return json_decref(list), NULL;
    return list;
}

json_t *parameter_default(cdlab_pool *pool, const cdlab_parameter *parameter)
{
    if (!parameter->fallback || strcmp(parameter->fallback, "null") == 0)
        return NULL;
    json_t *written = pool_json(pool, json_loads(parameter->fallback, JSON_DECODE_ANY, NULL));
    return pool_json(pool, canonical(written));
}

json_t *parameter_words(cdlab_pool *pool, const cdlab_parameter *parameter)
{
    json_t *words = pool_list(pool);
    for (const char *rest = parameter->words; rest && *rest; rest += *rest == '|') {
        const size_t length = strcspn(rest, "|");
        json_array_append_new(words, json_stringn(rest, length));
        rest += length;
    }
    return words;
}

static const char *range_in_words(cdlab_pool *pool, const cdlab_parameter *p)
{
    if (p->least == 0 && p->most == 0)
        return "";
    if (p->least == DBL_MIN)
        return isinf(p->most) ? " above 0" : pool_format(pool, " above 0 and up to %g", p->most);
    if (isinf(p->most))
        return pool_format(pool, " of at least %.10g", p->least);
    return pool_format(pool, " from %.10g to %.10g", p->least, p->most);
}

static const char *form_in_words(cdlab_pool *pool, const cdlab_parameter *p, unsigned form)
{
    const char *range = range_in_words(pool, p);
    const char *length = p->length ? pool_format(pool, "%zu ", p->length) : "";
    switch (form) {
    case CDLAB_NUMBER:
        return pool_format(pool, "a number%s", range);
    case CDLAB_INTEGER:
        return pool_format(pool, "a whole number%s", range);
    case CDLAB_NUMBERS:
        return pool_format(pool, "a list of %snumbers%s", length, range);
    case CDLAB_INTEGERS:
        return pool_format(pool, "a list of %swhole numbers%s", length, range);
    case CDLAB_WORD:
        return pool_format(pool, "%s%s", strchr(p->words, '|') ? "one of " : "", p->words);
    case CDLAB_FLAG:
        return "true or false";
    case CDLAB_TEXT:
        return "text";
    case CDLAB_LIST:
        return "a list";
    default:
        return "an object";
    }
}

const char *parameter_allowed(cdlab_pool *pool, const cdlab_parameter *parameter)
{
    const char *allowed = "";
    for (unsigned form = 1; form <= CDLAB_OBJECT; form *= 2)
        if (parameter->forms & form)
            allowed = texts_joined(pool, allowed, ", or ",
                                   or_empty(form_in_words(pool, parameter, form)));
    return allowed;
}

static bool number_fits(const cdlab_parameter *p, const json_t *value, bool whole)
{
    const double number = json_number_value(value);
    if (!json_is_number(value) || (whole && (number != floor(number) || fabs(number) > 0x1p53)))
        return false;
    return (p->least == 0 && p->most == 0) || (number >= p->least && number <= p->most);
}

static bool list_fits(const cdlab_parameter *p, const json_t *list)
{
    if (p->forms & CDLAB_LIST)
        return true;
    const size_t length = json_array_size(list);
    if (!(p->forms & (CDLAB_NUMBERS | CDLAB_INTEGERS)) || !length ||
        (p->length && length != p->length))
        return false;
    for (size_t i = 0; i < length; i++)
        if (!number_fits(p, json_array_get(list, i), !(p->forms & CDLAB_NUMBERS)))
            return false;
    return true;
}

static bool form_fits(const cdlab_parameter *p, const json_t *value)
{
    if (json_is_number(value))
        return p->forms & (CDLAB_NUMBER | CDLAB_INTEGER) &&
               number_fits(p, value, !(p->forms & CDLAB_NUMBER));
    if (json_is_array(value))
        return list_fits(p, value);
    return p->forms & (json_is_string(value)    ? CDLAB_TEXT
                       : json_is_boolean(value) ? CDLAB_FLAG
                                                : CDLAB_OBJECT);
}

static bool check_value(cdlab_pool *pool, const cdlab_parameter *p, const json_t *value,
                        cdlab_error *error)
{
    if (form_fits(p, value))
        return true;
    if (json_is_string(value) && p->forms & CDLAB_WORD) {
        spelling guess = {.typed = json_string_value(value)};
        return spelling_offer_all(&guess, p->words) || spelling_refuse(&guess, "value", error);
    }
    const char *quote = json_is_string(value) ? "\"" : "";
    return bad_input(error, "must be %s, not %s%.80s%s", parameter_allowed(pool, p), quote,
                     value_show(pool, value), quote);
}

static bool check_keys(const cdlab_parameter *parameters, const cdlab_parameter *more,
                       const json_t *given, cdlab_error *error)
{
    for (member it = {given}; member_next(&it);) {
        if (parameter_find(parameters, it.key) || parameter_find(more, it.key))
            continue;
        spelling guess = {.typed = it.key};
        for (const cdlab_parameter *p = parameters; p && p->name; p++)
            spelling_offer(&guess, p->name);
        for (const cdlab_parameter *p = more; p && p->name; p++)
            spelling_offer(&guess, p->name);
        /* Beside "loss", "lasso" is another word and no slip of the keys. */
        if (guess.distance > 1 && json_object_get(given, guess.nearest))
            *guess.nearest = '\0';
        return spelling_refuse(&guess, "key", error);
    }
    return true;
}

static bool resolve_into(cdlab_pool *pool, const cdlab_parameter *parameters, const json_t *given,
                         json_t *settings, cdlab_error *error)
{
    for (const cdlab_parameter *p = parameters; p && p->name; p++) {
        const json_t *value = json_object_get(given, p->name);
        if (value && !json_is_null(value)) {
            if (!check_value(pool, p, value, error))
                return cdlab_blame(error, "%s", p->name);
            value_put(pool, settings, p->name, pool_json(pool, canonical(value)));
        } else if (p->fallback) {
            value_put(pool, settings, p->name, parameter_default(pool, p));
        } else {
            return bad_input(error, "%s: missing; give %s (%s)", p->name,
                             parameter_allowed(pool, p), p->help);
        }
    }
    return true;
}

json_t *parameters_resolve(cdlab_pool *pool, const cdlab_parameter *parameters,
                           const cdlab_parameter *more, const json_t *given, cdlab_error *error)
{
    if (given && !json_is_object(given)) {
        bad_input(error, "must be an object, not %.80s", value_show(pool, given));
        return NULL;
    }
    json_t *settings = pool_object(pool);
    SCOPED cdlab_pool *scratch = cdlab_pool_create();
    const bool ok = check_keys(parameters, more, given, error) &&
                    resolve_into(scratch, parameters, given, settings, error) &&
                    resolve_into(scratch, more, given, settings, error) &&
                    cdlab_pool_ok(scratch, error) && cdlab_pool_ok(pool, error);
    return ok ? settings : NULL;
}

/* Short of memory, Jansson's parser can drop a character of a number and say nothing. */
json_t *parameters_parse(cdlab_pool *pool, const cdlab_parameter *parameters, const char *text,
                         cdlab_error *error)
{
    json_error_t syntax;
    json_t *given = json_loads(text ? text : "{}", JSON_REJECT_DUPLICATES, &syntax);
    json_t *again = json_loads(text ? text : "{}", 0, NULL), *settings = NULL;
    if (!given)
        bad_input(error, "settings, character %d: %s", syntax.position, syntax.text);
    else if (!json_equal(given, again))
        cdlab_fail(error, CDLAB_NO_MEMORY, "out of memory");
    else
        settings = parameters_resolve(pool, parameters, NULL, given, error);
    json_decref(given);
    json_decref(again);
    return settings;
}

json_t *parameters_changed(cdlab_pool *pool, const cdlab_parameter *parameters,
                           const json_t *settings)
{
    json_t *changed = pool_object(pool);
    for (const cdlab_parameter *p = parameters; p && p->name; p++) {
        json_t *value = json_object_get(settings, p->name);
        if (value && !json_equal(value, parameter_default(pool, p)))
            json_object_set(changed, p->name, value);
    }
    return changed;
}

void flatten_setting(json_t *flat, const char *key, const json_t *value)
{
    if (!json_is_object(value))
        json_object_set(flat, key, (json_t *)value);
    for (member it = {value}; json_is_object(value) && member_next(&it);)
        flatten_setting(flat, strcmp(it.key, "name") == 0 ? key : it.key, it.value);
}

json_t *flatten_settings(cdlab_pool *pool, const json_t *settings)
{
    json_t *flat = pool_object(pool);
    for (member entry = {settings}; member_next(&entry);)
        flatten_setting(flat, entry.key, entry.value);
    for (member it = {settings}; member_next(&it);)
        if (!json_is_object(it.value) || !json_object_get(flat, it.key))
            json_object_set(flat, it.key, it.value);
    return flat;
}

bool parameters_blame(cdlab_error *error, const char *outer)
{
    const cdlab_error inner = *error;
    const size_t key = strspn(inner.text, "abcdefghijklmnopqrstuvwxyz0123456789_.[]");
    const bool names_key = key > 0 && inner.text[key] == ':';
    return cdlab_fail(error, inner.fault, "%s%s%s", outer, names_key ? "." : ": ", inner.text);
}

bool parameters_blame_item(cdlab_error *error, const char *list, size_t index)
{
    char place[64];
    snprintf(place, sizeof place, "%s[%zu]", list, index);
    return parameters_blame(error, place);
}
