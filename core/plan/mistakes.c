#include "plan/mistakes.h"
#include "base/parameters.h"
#include "base/spelling.h"
#include "spec/sweep.h"

#include <string.h>

/* ---- Nulls ---- */

typedef struct {
    cdlab_pool *pool;
    catalogue drivers;
    json_t *warnings;
} null_search;

/* The table that describes `object`, as far as it can be told without planning it. */
static const cdlab_parameter *parameters_of(catalogue drivers, const json_t *object)
{
    const problem_kind *kind;
    const cdlab_generator *generator;
    const cdlab_method *method;
    for (size_t k = 0; (kind = problem_kind_at(k)); k++)
        if (cdlab_text_is(object, "kind", kind->name))
            return kind->parameters;
    for (size_t k = 0; (generator = catalogue_generator_at(drivers, k)); k++)
        if (cdlab_text_is(object, "generator", generator->name))
            return generator->parameters;
    for (size_t k = 0; (method = catalogue_method_at(drivers, k)); k++)
        if (cdlab_text_is(object, "name", method->name))
            return method->parameters;
    return json_object_get(object, "problem") ? spec_parameters : NULL;
}

static void warn_of_null(const null_search *search, const char *place, const cdlab_parameter *p)
{
    const json_t *fallback = p ? parameter_default(search->pool, p) : NULL;
    sentences_add(search->warnings, "%s: null counts as left out, so its default%s%s%s is used",
                  place, fallback ? ", " : "", fallback ? value_show(search->pool, fallback) : "",
                  fallback ? "," : "");
}

static bool holds_null(const json_t *value)
{
    const json_t *choices = sweep_choices(value);
    bool found = json_is_null(value);
    for (size_t i = 0; !found && i < json_array_size(choices); i++)
        found = holds_null(json_array_get(choices, i));
    return found;
}

/* In the `stop` or `record` of a problem or a method a null lifts an outer limit, and what it means
 * among a solver's own `settings` is for that solver to say. */
static bool gives_null_a_meaning(const char *key)
{
    return word_among(key, "stop|record|settings");
}

static void search_within(const null_search *search, const json_t *value, const char *place)
{
    const char *key;
    json_t *item;
    json_object_foreach ((json_t *)value, key, item) {
        if (*place ? gives_null_a_meaning(key) : !is_swept_key(key))
            continue;
        const char *inner = pool_format(search->pool, "%s%s%s", place, *place ? "." : "", key);
        if (inner && holds_null(item))
            warn_of_null(search, inner, parameter_find(parameters_of(search->drivers, value), key));
        if (inner)
            search_within(search, item, inner);
    }
    for (size_t i = 0; i < json_array_size(value); i++) {
        item = json_array_get(value, i);
        const char *inner =
            json_is_object(item) ? pool_format(search->pool, "%s[%zu]", place, i) : NULL;
        if (inner)
            search_within(search, item, inner);
    }
}

/* The profile is left out: there, as in --set stop.KEY, a null is the way to take a key away. */
void warn_of_nulls(cdlab_pool *pool, catalogue drivers, const json_t *written,
                   const spec_request *request, json_t *warnings)
{
    json_t *spec = pool_json(pool, json_deep_copy(written));
    cdlab_error ignored; /* a change may need what only the profile adds */
    spec_apply_changes(pool, spec, request->changes, &ignored);
    json_object_del(spec, "stop");
    json_object_set(spec, "stop", json_object_get(written, "stop"));
    search_within(&(null_search){pool, drivers, warnings}, spec, "");
}

/* ---- Backslashes ---- */

/* JSON reads the \t of "$\tau$" as a tab. Outside a formula, a tab or a new line may be meant. */
static bool check_text(const char *text, cdlab_error *error)
{
    static const char controls[] = "\b\f\n\r\t", letters[] = "bfnrt";
    bool in_formula = false;
    for (const char *at = text; *at; at++) {
        in_formula ^= *at == '$';
        const char *control = strchr(controls, *at);
        const int length = control ? (int)strspn(at + 1, "abcdefghijklmnopqrstuvwxyz") : 0;
        if (length && ((in_formula && strchr(at, '$')) || strchr("\b\f", *at)))
            return cdlab_fail(error, CDLAB_BAD_INPUT,
                              "JSON reads a single backslash here as a control character; type it "
                              "twice, as in \\\\%c%.*s",
                              letters[control - controls], length, at + 1);
    }
    return true;
}

bool check_backslashes(const json_t *value, cdlab_error *error)
{
    const char *key;
    json_t *item;
    json_object_foreach ((json_t *)value, key, item) {
        if (word_among(key, "command|settings|profiles"))
            continue;
        for (size_t i = 0; i < json_array_size(item); i++)
            if (!check_backslashes(json_array_get(item, i), error))
                return parameters_blame_item(error, key, i);
        if (!check_backslashes(item, error))
            return parameters_blame(error, key);
    }
    return !json_is_string(value) || check_text(json_string_value(value), error);
}

/* ---- Cases and methods ---- */

static void warn_of_items(cdlab_pool *pool, const json_t *items, const char *key, const char *place,
                          json_t *warnings)
{
    json_t *seen = pool_json(pool, json_object()), *item;
    size_t index;
    json_array_foreach (items, index, item) {
        const char *label = cdlab_get_text(item, "label");
        const char *identity =
            pool_format(pool, "%s %s %s %s", cdlab_get_text(item, key), cdlab_get_text(item, "pin"),
                        value_show(pool, json_object_get(item, "id")),
                        value_show(pool, json_object_get(item, "axes")));
        const char *earlier = cdlab_get_text(seen, identity);
        if (earlier && strncmp(label, earlier, strlen(earlier)) == 0)
            sentences_add(warnings, "%s: %s is listed twice, with the same settings", place,
                          earlier);
        else
            cdlab_set_text(seen, identity, label);
    }
}

void warn_of_cases(cdlab_pool *pool, const json_t *cases, json_t *warnings)
{
    warn_of_items(pool, cases, "facts", "problem", warnings);
    for (size_t c = 0; c < json_array_size(cases); c++) {
        SCOPED cdlab_pool *scratch = cdlab_pool_create();
        warn_of_items(scratch, json_object_get(json_array_get(cases, c), "methods"), "key",
                      "methods", warnings);
    }
}
