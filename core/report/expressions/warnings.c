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

/* Whether the program or the library has declared a fact of the name that was typed. */
static bool offer_facts(spelling *guess, const summary *outline)
{
    SCOPED cdlab_pool *scratch = cdlab_pool_create();
    const char *own = outline->plan.own_facts;
    const char *name = strrchr(guess->typed, '.') ? strrchr(guess->typed, '.') + 1 : guess->typed;
    bool known = own && word_among(name, own);
    spelling_offer_all(guess, own);
    for (const fact_names *facts = catalogue_facts; facts->names; facts++) {
        cdlab_error ignored;
        const selector *cases = selector_parse(scratch, facts->cases, &ignored);
        if (!selector_next(cases, &(scope){outline}))
            continue;
        spelling_offer_all(guess, facts->names);
        known |= word_among(name, facts->names);
    }
    return known;
}

static void warn_of_name(const char *name, const summary *outline, const variable *variables,
                         const char *place)
{
    spelling guess = {.typed = name};
    for (scope at = {outline, .variables = variables}; scope_next(&at);)
        if (names_offer(&guess, &at))
            return;
    cdlab_error text;
    if (!offer_facts(&guess, outline))
        summary_warn(outline, "%s: unknown name \"%s\"%s", place, name, near_miss(&guess, &text));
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
