#include "report/typeset/labels.h"
#include "base/files.h"
#include "report/typeset/symbols.h"
#include "report/typeset/wording.h"

#include <ctype.h>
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

/* ---- The parts that labels are made of ------------------------------------------------------- */

/* The plan prints a setting as "mu = 1e-07" or as "(1e-07)". Each is set here from its key and its
 * value, and found again by that text, in a plan of any release. */
typedef struct {
    cdlab_pool *pool;
    json_t *markup;      /* by the printed text; "mu = " alone stands for any other value */
    json_t *rounded;     /* the swept value that "mu 0.1235" stands for; null if several do */
    const char *spelled; /* the spec's own labels and titles, which stay as they are */
} glossary;

static void write_spelled(FILE *out, const json_t *part)
{
    const char *key;
    json_t *inner;
    size_t index;
    json_array_foreach (part, index, inner)
        write_spelled(out, inner);
    json_object_foreach ((json_t *)part, key, inner) {
        if (json_is_string(inner) && (strstr(key, "label") || strcmp(key, "title") == 0))
            fprintf(out, "\n %s", json_string_value(inner));
        write_spelled(out, inner);
    }
}

static const char *rounded_name(const glossary *g, const char *key, const json_t *value)
{
    return pool_format(g->pool, "%s %.4g", key, json_number_value(value));
}

static bool rounds_alone(const glossary *g, const char *key, const json_t *value)
{
    const double same = 1e-9; /* labels print ten digits */
    const json_t *other = json_object_get(g->rounded, rounded_name(g, key, value));
    return !other || fabs(value_as_number(other) / json_number_value(value) - 1) <= same;
}

static void note_rounding(const glossary *g, const char *key, json_t *value)
{
    if (json_is_number(value))
        json_object_set(g->rounded, rounded_name(g, key, value),
                        rounds_alone(g, key, value) ? value : json_null());
}

/* The values of a range have many digits. Four are shown, if they tell the sweep's values apart. */
static const char *shortened(const glossary *g, const char *key, const json_t *value)
{
    enum { MOST_DIGITS = 7 };
    const char *text = value_show(g->pool, value);
    const double number = json_number_value(value);
    const bool is_long = strspn(text + strspn(text, "-0."), "0123456789.") > MOST_DIGITS;
    if (number == floor(number) || !is_long || !rounds_alone(g, key, value))
        return text;
    return or_empty(pool_format(g->pool, "%.4g", number));
}

static void add_named(const glossary *g, const char *key, const char *written, const json_t *value)
{
    cdlab_pool *pool = g->pool;
    const char *start = or_empty(pool_format(pool, " %s = ", written));
    if (strstr(g->spelled, start))
        return;
    const symbol letter = symbol_named(pool, key);
    const bool is_greek = letter.text && letter.class == LETTER;
    const bool is_symbol = is_greek || strlen(key) == 1;
    const char *slash = is_greek ? "\\" : "";
    if (is_symbol)
        cdlab_set_text(g->markup, start + 1, pool_format(pool, "$%s%s$ = ", slash, key));
    if (!json_is_number(value) && !isinf(value_as_number(value)))
        return;
    const char *printed = pool_format(pool, "%s = %s", written, value_show(pool, value));
    const char *number = shortened(g, key, value), *dollar = strpbrk(number, "ei-") ? "$" : "";
    cdlab_set_text(g->markup, printed,
                   is_symbol ? pool_format(pool, "$%s%s = %s$", slash, key, number)
                             : pool_format(pool, "%s = %s%s%s", key, dollar, number, dollar));
}

static void add_setting(const glossary *g, const char *key, json_t *value)
{
    add_named(g, key, key, value);
    if (label_symbol(key) != key)
        add_named(g, key, label_symbol(key), value);
    if (!json_is_number(value) && !isinf(value_as_number(value)))
        return;
    const char *number = value_show(g->pool, value);
    const char *argument = or_empty(pool_format(g->pool, "(%s)", number));
    if (strpbrk(number, "ei") && !strstr(g->spelled, argument))
        cdlab_set_text(g->markup, argument, pool_format(g->pool, "($%s$)", number));
}

typedef void setting_visitor(const glossary *g, const char *key, json_t *value);

/* `last` has each key's latest value, since most are the same throughout. */
static void visit(glossary g, const json_t *settings, json_t *last, setting_visitor *take)
{
    const char *key;
    json_t *value;
    g.pool = cdlab_pool_create();
    json_object_foreach ((json_t *)settings, key, value)
        if (json_is_object(value))
            visit(g, value, NULL, take);
        else if (!json_equal(value, json_object_get(last, key)))
            take(&g, key, value);
    json_object_update(last, (json_t *)settings);
    cdlab_pool_destroy(g.pool);
}

static void visit_all(glossary g, const summary *results, bool swept, setting_visitor *take)
{
    json_t *last = pool_json(g.pool, json_object());
    for (const summary_case *c = results->cases; c < results->cases + results->case_count; c++) {
        visit(g, swept ? c->plan.axes : c->plan.settings, last, take);
        for (const summary_method *m = c->methods; m < c->methods + c->method_count; m++)
            visit(g, swept ? m->plan.axes : m->plan.settings, last, take);
    }
}

static const json_t *markup_of_parts(const summary *results)
{
    json_t *markup = summary_memo(results, "parts of labels");
    if (json_object_size(markup))
        return markup;
    cdlab_error ignored;
    cdlab_pool *pool = cdlab_pool_create();
    draft *spelled = draft_create(pool, &ignored);
    if (spelled) {
        write_spelled(spelled->stream, results->plan.spec);
        const glossary g = {pool, markup, pool_json(pool, json_object()),
                            or_empty(draft_text(spelled))};
        visit_all(g, results, true, note_rounding);
        visit_all(g, results, true, add_setting);
        visit_all(g, results, false, add_setting);
        cdlab_set_text(markup, "", "");
    }
    cdlab_pool_destroy(pool);
    return markup;
}

/* ---- Labels ---------------------------------------------------------------------------------- */

/* The markup of the longest known part that `text` begins with; `length` is that of the part. */
static const char *known_part(cdlab_pool *pool, const json_t *parts, const char *text,
                              size_t *length)
{
    const size_t word = strcspn(text, " ,(");
    const bool is_named = strncmp(text + word, " = ", 3) == 0;
    if (!is_named && *text != '(')
        return NULL;
    const size_t start = is_named ? word + 3 : strcspn(text + 1, "()") + 1;
    const size_t whole = start + (is_named ? strcspn(text + start, " ,") : text[start] == ')');
    const char *markup = cdlab_get_text(parts, pool_format(pool, "%.*s", (int)whole, text));
    *length = markup ? whole : start;
    return markup ? markup : cdlab_get_text(parts, pool_format(pool, "%.*s", (int)start, text));
}

const char *label_typeset(cdlab_pool *pool, const summary *results, const char *label)
{
    for (size_t q = 0; q < LENGTH(quantities); q++)
        if (strcmp(label, quantities[q][0]) == 0)
            return quantities[q][1];
    cdlab_error ignored;
    cdlab_pool *scratch = cdlab_pool_create();
    draft *done = results && strpbrk(label, "=(") ? draft_create(scratch, &ignored) : NULL;
    const json_t *parts = done ? markup_of_parts(results) : NULL;
    bool in_formula = false;
    for (size_t at = 0, length; done && label[at]; at += length) {
        const bool begins =
            !at || label[at] == '(' || (at > 1 && strncmp(label + at - 2, ", ", 2) == 0);
        const char *markup =
            begins && !in_formula ? known_part(scratch, parts, label + at, &length) : NULL;
        if (markup) {
            fputs(markup, done->stream);
        } else {
            fputc(label[at], done->stream);
            in_formula ^= label[at] == '$';
            length = 1;
        }
    }
    const char *set = done && draft_text(done) ? pool_format(pool, "%s", draft_text(done)) : NULL;
    cdlab_pool_destroy(scratch);
    return set ? set : label;
}

const char *label_for_latex(cdlab_pool *pool, const char *kind, const summary *results,
                            const char *name)
{
    const char *experiment = results && results->plan.experiment ? results->plan.experiment : "";
    const char *spec = results && strcmp(results->plan.name, name) != 0 ? results->plan.name : "";
    char *label = pool_format(pool, "%s:%s%s%s%s%s", kind, experiment, *experiment ? "-" : "", spec,
                              *spec ? "-" : "", name);
    for (char *c = label ? label + strlen(kind) + 1 : NULL; c && *c; c++)
        *c = (unsigned char)*c < 128 && isalnum((unsigned char)*c) ? *c : '-';
    return label ? label : "";
}
