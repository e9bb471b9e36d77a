#include "report/typeset/labels.h"
#include "plan/labels.h"
#include "report/expressions/expression.h"
#include "report/typeset/symbols.h"

#include <math.h>
#include <string.h>

static const char *const quantities[][2] = {
    {"f - f*", "$f - f^\\star$"},
    {"F - F*", "$F - F^\\star$"},
    {"sqrt((f - f*) / f*)", "$\\sqrt{(f - f^\\star) / f^\\star}$"},
    {"eps_obj", "$\\epsilon_\\mathrm{obj}$"},
    {"eps_energy", "$\\epsilon_\\mathrm{energy}$"},
    {"eps_tan", "$\\epsilon_\\mathrm{tan}$"},
    {"mu", "$\\mu$"},
};

/* ---- One setting ---------------------------------------------------------------------------- */

/* The swept value that each text such as "mu 0.1235" stands for; null if several do. */
static const json_t *roundings(const summary *results)
{
    json_t *known = summary_memo(results, "rounded values");
    const bool is_filled = json_object_size(known);
    for (scope at = {results}; !is_filled && scope_next(&at);) {
        SCOPED cdlab_pool *pool = cdlab_pool_create();
        json_t *swept = flatten_settings(pool, at.instance->plan.axes);
        json_object_update(swept, flatten_settings(pool, at.method ? at.method->plan.axes : NULL));
        for (member it = {swept}; member_next(&it);) {
            const char *text = phrase(pool, "%s %.4g", it.key, json_number_value(it.value));
            const json_t *other = json_object_get(known, text);
            json_object_set(known, text,
                            !other || json_equal(other, it.value) ? it.value : json_null());
        }
    }
    cdlab_set_flag(known, "", true);
    return known;
}

/* The values of a range have many digits. Four are shown, if they tell the sweep's values apart. */
static const char *shortened(cdlab_pool *pool, const summary *results, const char *key,
                             const json_t *value)
{
    enum { MOST_DIGITS = 7 };
    const char *text = label_value(pool, value);
    const double number = json_number_value(value);
    const bool is_long = strspn(text + strspn(text, "-0."), "0123456789.") > MOST_DIGITS;
    if (number == floor(number) || !is_long ||
        json_is_null(json_object_get(roundings(results), phrase(pool, "%s %.4g", key, number))))
        return text;
    return phrase(pool, "%.4g", number);
}

static bool is_number(const json_t *value)
{
    return json_is_number(value) || isinf(value_as_number(value));
}

const char *label_of_value(cdlab_pool *pool, const summary *results, const char *key,
                           const json_t *value)
{
    const char *text = shortened(pool, results, key, value);
    return is_number(value) && strpbrk(text, "ei-") ? phrase(pool, "$%s$", text) : text;
}

const char *label_of_key(cdlab_pool *pool, const char *key)
{
    return symbol_named(pool, key).class == LETTER ? phrase(pool, "$\\%s$", key) : key;
}

const char *label_of_setting(cdlab_pool *pool, const summary *results, const char *key,
                             const json_t *value)
{
    const char *slash = symbol_named(pool, key).class == LETTER ? "\\" : "";
    if (!*slash && strlen(key) > 1)
        return phrase(pool, "%s = %s", key, label_of_value(pool, results, key, value));
    return phrase(pool, is_number(value) ? "$%s%s = %s$" : "$%s%s$ = %s", slash, key,
                  shortened(pool, results, key, value));
}

/* ---- Whole labels --------------------------------------------------------------------------- */

const char *label_print(cdlab_pool *pool, const summary *results, const json_t *parts,
                        const json_t *settings)
{
    const char *label = or_empty(cdlab_get_text(parts, "pattern"));
    const bool is_ours = results && !json_object_get(parts, "usual") && strchr(label, '{');
    json_t *shown = is_ours ? pool_object(pool) : NULL;
    for (member it = {is_ours ? settings : NULL}; member_next(&it);)
        if (strstr(label, it.key))
            cdlab_set_text(shown, it.key, label_of_value(pool, results, it.key, it.value));
    label = label_fill(pool, label, is_ours ? shown : settings);
    for (member it = members_at(parts, "added"); member_next(&it);) {
        const char *part = results
                               ? label_of_setting(pool, results, it.key, it.value)
                               : pool_format(pool, "%s = %s", it.key, label_value(pool, it.value));
        label = texts_joined(pool, label, ", ", or_empty(part));
    }
    return label;
}

json_t *label_settings(cdlab_pool *pool, const summary_method *method)
{
    json_t *settings = flatten_settings(pool, method->plan.settings);
    json_object_update_missing(settings, (json_t *)method->plan.axes);
    return settings;
}

/* What follows the parts, such as "(best of 3)", stays as it is. */
static void note_label(const summary *results, json_t *known, const char *label,
                       const json_t *planned, const summary_method *method)
{
    if (json_object_get(known, label))
        return;
    SCOPED cdlab_pool *pool = cdlab_pool_create();
    json_t *parts = pool_json(pool, json_deep_copy(planned));
    json_object_update(json_object_get(parts, "added"), json_object_get(parts, "telling"));
    const json_t *settings = method ? label_settings(pool, method) : NULL;
    const char *plain = label_print(pool, NULL, parts, settings);
    if (strncmp(label, plain, strlen(plain)) == 0)
        cdlab_set_text(known, label,
                       pool_format(pool, "%s%s", label_print(pool, results, parts, settings),
                                   label + strlen(plain)));
}

const char *label_typeset(const summary *results, const char *label)
{
    for (size_t q = 0; q < LENGTH(quantities); q++)
        if (strcmp(label, quantities[q][0]) == 0)
            return quantities[q][1];
    json_t *known = results ? summary_memo(results, "typeset labels") : NULL;
    const bool is_filled = !known || json_object_size(known);
    for (scope at = {results}; !is_filled && scope_next(&at);) {
        note_label(results, known, at.instance->plan.label, at.instance->plan.parts, NULL);
        if (at.method)
            note_label(results, known, at.method->plan.label, at.method->plan.parts, at.method);
    }
    return cdlab_get_text(known, label) ? cdlab_get_text(known, label) : label;
}

/* "CPM({k})" becomes "CPM(k)", and "Ours, k = {k}" or "Ours (k = {k})" becomes "Ours". NULL if the
 * key is in no such clause. */
static const char *pattern_without(cdlab_pool *pool, const char *pattern, const char *key)
{
    const char *place = phrase(pool, "{%s}", key), *at = strstr(pattern, place);
    if (!at)
        return pattern;
    const char *start = at, *end = at + strlen(place);
    if (at > pattern && at[-1] == '(' && *end == ')')
        return pool_format(pool, "%.*s%s%s", (int)(at - pattern), pattern, key, end);
    while (start > pattern && strncmp(start, ", ", 2) != 0 && strncmp(start, " (", 2) != 0)
        start--;
    end += strcspn(end, *start == ',' ? ",)" : ")");
    end += *start == ' ' && *end;
    size_t dollars = 0;
    for (const char *c = start; c < end; c++)
        dollars += *c == '$';
    if (start == pattern || dollars % 2)
        return NULL;
    return pool_format(pool, "%.*s%s", (int)(start - pattern), pattern, end);
}

void label_leave_out(cdlab_pool *pool, json_t *parts, const char *key)
{
    const char *pattern = pattern_without(pool, or_empty(cdlab_get_text(parts, "pattern")), key);
    if (!pattern)
        pattern = pattern_without(pool, or_empty(cdlab_get_text(parts, "usual")), key);
    if (pattern)
        cdlab_set_text(parts, "pattern", pattern);
    json_object_del(json_object_get(parts, "added"), key);
}
