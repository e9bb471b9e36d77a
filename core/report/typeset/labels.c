#include "report/typeset/labels.h"
#include "report/typeset/symbols.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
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

static const char *const letters[][2] = {{"delta", "δ"}, {"epsilon", "ε"}, {"kappa", "κ"},
                                         {"mu", "μ"},    {"omega", "ω"},   {"rho", "ρ"},
                                         {"tau", "τ"}};

const char *label_symbol(const char *key)
{
    for (size_t l = 0; l < LENGTH(letters); l++)
        if (strcmp(key, letters[l][0]) == 0)
            return letters[l][1];
    return key;
}

static const char *key_of_symbol(const char *text)
{
    for (size_t l = 0; l < LENGTH(letters); l++)
        if (strcmp(text, letters[l][1]) == 0)
            return letters[l][0];
    return text;
}

static bool has_phrase(const char *text, const char *phrase)
{
    for (const char *at = strstr(text, phrase); at; at = strstr(at + 1, phrase))
        if (at == text || at[-1] == ' ' || *phrase == '(')
            return true;
    return false;
}

static bool spec_spells(const json_t *part, const char *phrase)
{
    const char *key;
    json_t *inner;
    size_t index;
    json_array_foreach (part, index, inner)
        if (spec_spells(inner, phrase))
            return true;
    json_object_foreach ((json_t *)part, key, inner) {
        const bool shown = strstr(key, "label") || strcmp(key, "title") == 0;
        if (shown && json_is_string(inner) ? has_phrase(json_string_value(inner), phrase)
                                           : spec_spells(inner, phrase))
            return true;
    }
    return false;
}

static bool is_setting(const summary *results, const char *key)
{
    for (const summary_case *c = results->cases; c < results->cases + results->case_count; c++) {
        if (json_object_get(c->settings, key) || json_object_get(c->axes, key))
            return true;
        for (const summary_method *m = c->methods; m < c->methods + c->method_count; m++)
            if (json_object_get(m->settings, key) || json_object_get(m->axes, key))
                return true;
    }
    return false;
}

static bool rounds_alike(cdlab_pool *pool, const json_t *axes, const char *key, double value)
{
    const double other = cdlab_get_number(axes, key);
    const char *ours = pool_format(pool, "%.4g", value), *theirs = pool_format(pool, "%.4g", other);
    return !ours || !theirs || (fabs(other / value - 1) > 1e-9 && strcmp(ours, theirs) == 0);
}

/* The values of a range have many digits. Four are shown, if they tell the sweep's values apart. */
static const char *shortened(cdlab_pool *pool, const summary *results, const char *key,
                             const char *text)
{
    enum { MOST_DIGITS = 7 };
    char *end;
    const double value = strtod(text, &end);
    if (end == text || value == floor(value) || (*end && *end != ' ') ||
        strspn(text + strspn(text, "-0."), "0123456789.") <= MOST_DIGITS)
        return text;
    for (const summary_case *c = results->cases; c < results->cases + results->case_count; c++) {
        if (rounds_alike(pool, c->axes, key, value))
            return text;
        for (const summary_method *m = c->methods; m < c->methods + c->method_count; m++)
            if (rounds_alike(pool, m->axes, key, value))
                return text;
    }
    const char *rounded = pool_format(pool, "%.4g%s", value, end);
    return rounded ? rounded : text;
}

static bool is_number(const char *text)
{
    char *end;
    strtod(text, &end);
    return !*end && (strcmp(text, "inf") == 0 || isdigit((unsigned char)text[*text == '-']));
}

/* "SI-GSL(1e-3)" */
static const char *typeset_argument(cdlab_pool *pool, const summary *results, const char *part)
{
    const char *open = strchr(part, '('), *close = open ? strchr(open, ')') : NULL;
    const char *value = close ? pool_format(pool, "%.*s", (int)(close - open - 1), open + 1) : NULL;
    if (!value || !is_number(value) || !strpbrk(value, "ei") || spec_spells(results->spec, open))
        return part;
    return pool_format(pool, "%.*s($%s$%s", (int)(open - part), part, value, close);
}

static const char *typeset_part(cdlab_pool *pool, const summary *results, const char *part)
{
    const char *equals = strstr(part, " = ");
    if (!equals)
        return typeset_argument(pool, results, part);
    const char *written = pool_format(pool, "%.*s", (int)(equals - part), part);
    const char *phrase = pool_format(pool, "%.*s", (int)(equals + 3 - part), part);
    const char *key = written ? key_of_symbol(written) : NULL, *value = equals + 3;
    if (!key || !phrase || !is_setting(results, key) || spec_spells(results->spec, phrase))
        return part;
    value = shortened(pool, results, key, value);
    const char *remark = strstr(value, " (") ? strstr(value, " (") : ""; /* "(best of 4)" */
    if (!(value = pool_format(pool, "%.*s", (int)(strlen(value) - strlen(remark)), value)))
        return part;
    const symbol letter = symbol_named(pool, key);
    const char *name = letter.text && letter.class == LETTER ? pool_format(pool, "\\%s", key)
                       : strlen(key) == 1                    ? key
                                                             : NULL;
    if (!name)
        return pool_format(pool,
                           is_number(value) && strpbrk(value, "ei-") ? "%s = $%s$%s" : "%s = %s%s",
                           written, value, remark);
    return pool_format(pool, is_number(value) ? "$%s = %s$%s" : "$%s$ = %s%s", name, value, remark);
}

const char *label_typeset(cdlab_pool *pool, const summary *results, const char *label)
{
    for (size_t q = 0; q < LENGTH(quantities); q++)
        if (strcmp(label, quantities[q][0]) == 0)
            return quantities[q][1];
    if (!results || !strpbrk(label, "=("))
        return label;
    const char *done = "";
    size_t dollars = 0;
    for (const char *rest = label, *comma = label; comma; rest = comma ? comma + 2 : NULL) {
        comma = strstr(rest, ", ");
        const char *part = comma ? pool_format(pool, "%.*s", (int)(comma - rest), rest) : rest;
        for (const char *c = part; c && *c; c++)
            dollars += *c == '$';
        if (part && dollars % 2 == 0 && !strchr(part, '$'))
            part = typeset_part(pool, results, part);
        done = part ? pool_format(pool, "%s%s%s", done, part, comma ? ", " : "") : NULL;
        if (!done)
            return label;
    }
    return done;
}

const char *label_for_latex(cdlab_pool *pool, const char *kind, const summary *results,
                            const char *name)
{
    const char *experiment = results && results->experiment ? results->experiment : "";
    const char *spec = results && strcmp(results->name, name) != 0 ? results->name : "";
    char *label = pool_format(pool, "%s:%s%s%s%s%s", kind, experiment, *experiment ? "-" : "", spec,
                              *spec ? "-" : "", name);
    for (char *c = label ? label + strlen(kind) + 1 : NULL; c && *c; c++)
        *c = (unsigned char)*c < 128 && isalnum((unsigned char)*c) ? *c : '-';
    return label ? label : "";
}
