/* The mistakes in an expression or a selector that show before anything has run. */
#include "methods/catalogue.h"
#include "report/expressions/tree.h"

#include <string.h>

static bool is_known(selector_choice *wanted, const summary *outline)
{
    const selector alone = {"", 1, &(selector_term){.count = 1, .choices = wanted}};
    for (scope at = {outline}; wanted->key && scope_next(&at);)
        if (setting_of(at.instance, at.method, wanted->key))
            return true;
    return !wanted->key && selector_next(&alone, &(scope){outline});
}

/* The first whose word, or key, nothing in the spec has. */
static selector_choice unknown_choice(const selector *chosen, const summary *outline)
{
    for (const selector_term *t = chosen->terms; t < chosen->terms + chosen->count; t++)
        for (size_t c = 0; c < t->count; c++)
            if (!is_known(&t->choices[c], outline))
                return t->choices[c];
    return (selector_choice){0};
}

static void offer_if_given(spelling *guess, const char *word)
{
    if (word)
        spelling_offer(guess, word);
}

static void offer_selectable(spelling *guess, const summary *outline, bool keys)
{
    for (scope at = {outline}; scope_next(&at);) {
        if (keys) {
            settings_offer(guess, at.instance->plan.settings);
            settings_offer(guess, at.method ? at.method->plan.settings : NULL);
        } else {
            offer_if_given(guess, at.instance->plan.id);
            offer_if_given(guess, at.instance->plan.kind);
            offer_if_given(guess, at.method ? at.method->plan.name : NULL);
            offer_if_given(guess, at.method ? at.method->plan.id : NULL);
        }
    }
}

/* The list of all that is known would repeat itself for every case, so only a near miss is told. */
static const char *near_miss(const spelling *guess, cdlab_error *text)
{
    spelling_refuse(guess, "name", text);
    const char *hint = strstr(text->text, "; did you mean");
    return hint ? hint : "";
}

bool selector_warn_unmatched(const selector *chosen, const summary *outline, const char *place)
{
    const selector_choice unknown = unknown_choice(chosen, outline);
    cdlab_error text;
    spelling guess = {.typed = unknown.key ? unknown.key : unknown.text};
    if (guess.typed)
        offer_selectable(&guess, outline, unknown.key);
    const char *hint = guess.typed ? near_miss(&guess, &text) : "";
    if (!selector_next(chosen, &(scope){outline})) {
        summary_warn(outline, "%s: \"%s\" matches nothing%s", place, selector_text(chosen), hint);
        return false;
    }
    /* A profile may leave out one of several alternatives, but not one that is misspelt. */
    if (*hint && guess.distance < strlen(guess.typed) / 2)
        summary_warn(outline, "%s: \"%s\" in \"%s\" matches nothing%s", place, guess.typed,
                     selector_text(chosen), hint);
    return true;
}

static bool gives(const scope *at, const fact_names *facts)
{
    const planned_case *it = &at->instance->plan;
    for (size_t k = 0; facts->analysis && k < json_array_size(it->analyses); k++)
        if (word_among(json_string_value(json_array_get(it->analyses, k)), facts->analysis))
            return true;
    if (facts->generator)
        return word_among(or_empty(it->draws->source.generator), facts->generator);
    if (facts->methods)
        return at->method && word_among(at->method->plan.name, facts->methods);
    return !facts->analysis;
}

/* Whether the spec will give a fact of this name. If it only could, `lacking` says with what. */
static bool offer_facts(spelling *guess, const char *name, const summary *outline,
                        const fact_names *facts, const fact_names **lacking)
{
    SCOPED cdlab_pool *scratch = cdlab_pool_create();
    for (; facts && facts->names; facts++) {
        cdlab_error ignored;
        const selector *cases = selector_parse(scratch, facts->cases, &ignored);
        if (selector_next(cases, &(scope){outline}))
            spelling_offer_all(guess, facts->names);
        for (scope at = {outline}; word_among(name, facts->names) && selector_next(cases, &at);) {
            if (gives(&at, facts))
                return true;
            *lacking = *lacking ? *lacking : facts;
        }
    }
    return false;
}

static void warn_of_name(const char *name, const summary *outline, const variable *variables,
                         const char *place)
{
    spelling guess = {.typed = name};
    for (scope at = {outline, .variables = variables}; scope_next(&at);)
        if (names_offer(&guess, &at))
            return;
    const char *fact = strrchr(name, '.') ? strrchr(name, '.') + 1 : name;
    const fact_names own[] = {{outline->plan.own_facts}, {0}}, *lacking = NULL;
    const fact_names *const lists[] = {own, catalogue_facts, outline->plan.papers_facts};
    for (size_t k = 0; k < LENGTH(lists); k++)
        if (offer_facts(&guess, fact, outline, lists[k], &lacking))
            return;
    cdlab_error text;
    if (!lacking)
        summary_warn(outline, "%s: unknown name \"%s\"%s", place, name, near_miss(&guess, &text));
    else if (lacking->analysis)
        summary_warn(outline,
                     "%s: \"%s\" has no value unless the problem has \"analyses\": [\"%s\"]", place,
                     name, lacking->analysis);
    else
        summary_warn(outline, "%s: \"%s\" has no value without the %s %s", place, name,
                     lacking->generator ? "generator" : "method",
                     lacking->generator ? lacking->generator : lacking->methods);
}

void expression_warn_unknown(const expression *formula, const summary *outline,
                             const variable *variables, const char *place)
{
    if (formula->kind == NODE_NAME)
        warn_of_name(formula->name, outline, variables, place);
    if (formula->kind == NODE_ELSEWHERE)
        selector_warn_unmatched(formula->chosen, outline, place);
    for (size_t k = 0; k < MOST_OPERANDS && formula->operands[k]; k++)
        expression_warn_unknown(formula->operands[k], outline, variables, place);
}
