/* Names and words that are not there: whether that is a mistake, and what was meant. */
#include "methods/catalogue.h"
#include "plan/selection.h"
#include "report/expressions/tree.h"

#include <string.h>

/* Those of a case and its methods, or with NULL of the whole spec. Each row and point may ask. */
static const json_t *names_on(const summary *results, const summary_case *instance)
{
    json_t *names = summary_memo(results, "names on %p", (void *)instance);
    if (!json_object_size(names))
        for (scope at = {results}; selector_next_on(&(selector){""}, instance, &at);)
            names_gather(names, &at);
    return names;
}

bool name_is_measure(const summary *results, const char *name)
{
    return cdlab_text_is(names_on(results, NULL), name, A_MEASURE);
}

static bool is_a_setting(const summary *results, const char *key)
{
    const json_t *index = places_by(&results->plan, key);
    return json_object_size(index) > 1 || !json_object_get(index, "");
}

static bool is_a_name(const summary *results, const char *name)
{
    name = name_of_case(name);
    return json_object_get(names_on(results, NULL), name) || is_a_setting(results, name);
}

/* ---- In an evaluation ----------------------------------------------------------------------- */

static bool may_be_known_elsewhere(const summary *results, const char *name)
{
    const dependencies spec = dependencies_of_spec(results);
    return spec.incomplete || spec.edited || spec.stand_in || is_a_name(results, name);
}

/* Before the facts are known, only a measure is certain not to be one of them. */
static bool needs_a_method(const scope *at, const char *name)
{
    const json_t *names = names_on(at->results, at->instance);
    return scope_lacks_results(at) ? cdlab_text_is(names, name, A_MEASURE)
                                   : json_object_get(names, name) != NULL;
}

/* An edit may have added the second match. */
static void ask_for_one_match(evaluation *state, const scope *here)
{
    const char *labels[2] = {"", ""};
    scope at = {here->results};
    for (size_t k = 0; k < LENGTH(labels) && selector_next_on(here->several, here->instance, &at);
         k++)
        labels[k] = at.method->plan.label;
    state->read.seen.edited |= here->several_edited;
    if (!here->several_edited)
        REFUSE(state, "[%s] is ambiguous: it matches \"%s\" and \"%s\"", here->several->text,
               labels[0], labels[1]);
}

static bool refuse_name(const char *name, const scope *at, cdlab_error *error)
{
    json_t *names = json_object();
    spelling guess = {.typed = name};
    names_gather(names, at);
    keys_offer(&guess, names);
    json_decref(names);
    return spelling_refuse(&guess, "name", error);
}

void name_explain_absence(evaluation *state, const char *name, const scope *at)
{
    if (at->method)
        dependencies_of_runs(&state->read.seen, at);
    const bool is_of_a_method = at->instance && !at->method && needs_a_method(at, name);
    if (is_of_a_method && at->several)
        ask_for_one_match(state, at);
    else if (is_of_a_method)
        REFUSE(state, "\"%s\" needs a method here, as in %s[%s]", name, name,
               at->instance->methods->plan.name);
    else if (at->instance && scope_lacks_results(at))
        state->read.seen.incomplete = true;
    else if (!state->optional || !at->results || !may_be_known_elsewhere(at->results, name))
        state->failed = !refuse_name(name, at, state->error);
}

/* ---- Before anything has run ---------------------------------------------------------------- */

bool expression_check_measure(const expression *formula, const summary *results, cdlab_error *error)
{
    if (formula->kind != NODE_NAME || dependencies_of_spec(results).edited ||
        name_is_measure(results, formula->name))
        return true;
    spelling guess = {.typed = formula->name};
    for (member name = {names_on(results, NULL)}; member_next(&name);)
        if (name_is_measure(results, name.key))
            spelling_offer(&guess, name.key);
    return !*guess.known || spelling_refuse(&guess, "measure", error);
}

bool setting_check(const summary *results, spelling *guess, cdlab_error *error)
{
    if (is_a_setting(results, guess->typed))
        return true;
    for (scope at = {results}; scope_next(&at);) {
        keys_offer(guess, at.instance->plan.axes);
        keys_offer(guess, at.method ? at.method->plan.axes : NULL);
    }
    return spelling_refuse(guess, "key", error);
}

/* The list of all that is known would repeat itself for every case, so only a near miss is told. */
static const char *near_miss(const spelling *guess, cdlab_error *text)
{
    spelling_refuse(guess, "name", text);
    return or_empty(strstr(text->text, "; did you mean"));
}

/* A guess at the first word, or key, that nothing in the spec has; without `typed` if none is. */
static spelling first_unknown(const selector *chosen, const summary *outline)
{
    spelling guess = {0};
    for (const selector_term *t = chosen->terms; t < chosen->terms + chosen->count; t++) {
        for (const selector_choice *c = t->choices; c < t->choices + t->count; c++) {
            if (c->key ? is_a_setting(outline, c->key)
                       : json_object_get(places_by(&outline->plan, NULL), c->text) != NULL)
                continue;
            guess.typed = c->key ? c->key : c->text;
            keys_offer(&guess, c->key ? NULL : places_by(&outline->plan, NULL));
            for (scope at = {outline}; c->key && scope_next(&at);) {
                keys_offer(&guess, at.instance->plan.settings);
                keys_offer(&guess, at.method ? at.method->plan.settings : NULL);
            }
            return guess;
        }
    }
    return guess;
}

bool selector_warn_unmatched(const selector *chosen, const summary *outline, const char *place)
{
    cdlab_error text;
    const spelling guess = first_unknown(chosen, outline);
    const char *hint = guess.typed ? near_miss(&guess, &text) : "";
    if (!selector_next(chosen, &(scope){outline})) {
        summary_warn(outline, "%s: \"%s\" matches nothing%s", place, chosen->text, hint);
        return false;
    }
    /* A profile may leave out one of several alternatives, but not one that is misspelt. */
    if (*hint && guess.distance < strlen(guess.typed) / 2)
        summary_warn(outline, "%s: \"%s\" in \"%s\" matches nothing%s", place, guess.typed,
                     chosen->text, hint);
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
static bool offer_facts(spelling *guess, const summary *outline, const fact_names *facts,
                        const fact_names **lacking)
{
    SCOPED cdlab_pool *scratch = cdlab_pool_create();
    const char *dot = strrchr(guess->typed, '.'), *name = dot ? dot + 1 : guess->typed;
    for (; facts && facts->names; facts++) {
        const selector *cases = selector_parse(scratch, facts->cases, IGNORE_ERROR);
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

/* Why the name will have no value, or "" if it will. */
static const char *doubt_about(cdlab_pool *pool, const char *name, const summary *outline,
                               const variable *variables)
{
    spelling guess = {.typed = name};
    bool known = is_a_name(outline, name);
    for (const variable *v = variables; v && v->name; v++)
        known |= spelling_offer_all(&guess, v->name);
    keys_offer(&guess, names_on(outline, NULL));
    const fact_names own[] = {{outline->plan.own_facts}, {0}}, *lacking = NULL;
    const fact_names *const lists[] = {own, catalogue_facts, outline->plan.papers_facts};
    for (size_t k = 0; !known && k < LENGTH(lists); k++)
        known = offer_facts(&guess, outline, lists[k], &lacking);
    if (known)
        return "";
    if (!lacking)
        return pool_format(pool, "unknown name \"%s\"%s", name,
                           near_miss(&guess, &(cdlab_error){0}));
    if (lacking->analysis)
        return pool_format(pool,
                           "\"%s\" has no value unless the problem has \"analyses\": [\"%s\"]",
                           name, lacking->analysis);
    return pool_format(pool, "\"%s\" has no value without the %s %s", name,
                       lacking->generator ? "generator" : "method",
                       lacking->generator ? lacking->generator : lacking->methods);
}

/* Each row of a claim has the same names. */
static void warn_of_name(const char *name, const summary *outline, const variable *variables,
                         const char *place)
{
    SCOPED cdlab_pool *pool = cdlab_pool_create();
    json_t *doubts = summary_memo(outline, "doubts beside %s", variables ? variables->name : "");
    if (!json_object_get(doubts, name))
        cdlab_set_text(doubts, name, doubt_about(pool, name, outline, variables));
    if (*or_empty(cdlab_get_text(doubts, name)))
        summary_warn(outline, "%s: %s", place, cdlab_get_text(doubts, name));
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
