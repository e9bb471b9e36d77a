#include "plan/changes.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

item item_at(cdlab_pool *pool, const plan_place *at, unsigned part)
{
    const planned_case *it = at->instance;
    const planned_method *method = at->method;
    const char *label = cdlab_get_text(part == OF_CASES ? it->written : method->written, "label");
    if (part == OF_CASES)
        return (item){part, it->kind, it->id, label, it->settings};
    json_t *effort = pool_json(pool, json_copy((json_t *)method->stop));
    cdlab_set_number(effort, "runs", (double)method->repeats);
    return (item){part, method->name, method->id, label, method->settings, effort};
}

bool item_next(plan_place *at, const selector *chosen, unsigned part)
{
    const planned_case *last = at->instance;
    while (plan_next(at, chosen))
        if (part == OF_CASES ? at->instance != last : at->method != NULL)
            return true;
    return false;
}

/* An item is compared with the closest of the original's: those with its name, id and label. */
enum { BY_LABEL, BY_ID, BY_NAME, KINSHIPS };

static const char *family(cdlab_pool *pool, const item *it, int kinship)
{
    return pool_format(pool, "%s\n%s\n%s", it->name, kinship < BY_NAME ? or_empty(it->id) : "",
                       kinship < BY_ID ? or_empty(it->label) : "");
}

/* Adds each member to the set under its key; if `deep`, their members too. */
static void note_values(json_t *sets, const json_t *value, const char *under, bool deep)
{
    SCOPED cdlab_pool *scratch = cdlab_pool_create();
    for (member it = {value, under}; member_next(&it);) {
        set_add(sets, it.key, value_show(scratch, it.value));
        if (deep)
            note_values(sets, it.value, it.key, true);
    }
}

comparison comparison_of(cdlab_pool *pool, const spec_plan *original, const spec_plan *now)
{
    if (!original)
        return (comparison){pool, now};
    const comparison c = {pool, now, pool_object(pool), pool_object(pool)};
    for (unsigned part = OF_CASES; part <= OF_METHODS; part++)
        for (plan_place at = {original}; item_next(&at, NULL, part);) {
            const item it = item_at(pool, &at, part);
            for (int k = 0; k < KINSHIPS; k++) {
                json_t *known = value_member(c.families, family(pool, &it, k), json_object);
                note_values(known, it.settings, NULL, false);
                note_values(known, it.effort, NULL, false);
            }
        }
    note_values(c.written, original->spec, "", true);
    return c;
}

void collect_numbers(const char *text, json_t *numbers)
{
    for (char *end, number[32]; (text = strpbrk(text, "0123456789")); text = end) {
        snprintf(number, sizeof number, "%g", strtod(text, &end));
        cdlab_set_flag(numbers, number, true);
    }
}

static void find_in_settings(const json_t *known, const json_t *settings, unsigned part,
                             changes *found)
{
    SCOPED cdlab_pool *scratch = cdlab_pool_create();
    for (member it = {settings}; member_next(&it);) {
        const char *shown = value_show(scratch, it.value);
        json_t *before = json_object_get(known, it.key);
        const bool is_telling = strcmp(it.key, "runs") != 0; /* any small number may be that too */
        if (is_telling)
            collect_numbers(shown, found->numbers);
        if (json_is_object(it.value) || json_object_get(before, shown))
            continue;
        const char *address = pool_format(scratch, "%p", (void *)before);
        cdlab_set_flag(found->news, pool_format(scratch, "%s = %.40s", it.key, shown), true);
        json_object_set(found->former, address, is_telling ? before : NULL);
        json_object_set(found->budgets, address, is_telling && part == OF_EFFORT ? before : NULL);
        if (part == OF_CASES)
            cdlab_set_flag(found->keys, it.key, true);
        found->parts |= part;
        found->in_kind |= json_is_string(it.value) || json_is_boolean(it.value);
    }
}

void find_in(const comparison *c, const item *it, changes *found)
{
    const json_t *known = NULL;
    for (int k = 0; !known && k < KINSHIPS; k++)
        known = json_object_get(c->families, family(c->pool, it, k));
    found->sampled |= cdlab_text_is(it->settings, "expectation", "none") &&
                      json_object_get(c->written, "expectation") &&
                      !json_object_get(json_object_get(known, "expectation"), "none");
    if (known) {
        find_in_settings(known, it->settings, it->part, found);
        find_in_settings(known, it->effort, OF_EFFORT, found);
    } else if (it->part == OF_METHODS) {
        cdlab_set_flag(found->news, pool_format(c->pool, "%s added", it->name), true);
    } else {
        cdlab_set_flag(found->news, pool_format(c->pool, "kind = %s", it->name), true);
        found->parts |= OF_CASES;
        found->in_kind = true;
    }
}

changes no_changes(cdlab_pool *pool)
{
    json_t *sets = pool_json(pool, json_pack("[{}{}{}{}{}]"));
    return (changes){json_array_get(sets, 0), json_array_get(sets, 1), json_array_get(sets, 2),
                     json_array_get(sets, 3), json_array_get(sets, 4)};
}

changes find_changes(const comparison *c, const json_t *shown)
{
    /* A bad selector is refused where it is read. */
    const selector *chosen = selector_parse(c->pool, cdlab_get_text(shown, "for"), IGNORE_ERROR);
    changes found = no_changes(c->pool);
    for (unsigned part = OF_CASES; part <= OF_METHODS; part++)
        for (plan_place at = {c->now}; item_next(&at, chosen, part);) {
            const item it = item_at(c->pool, &at, part);
            if (c->families) {
                find_in(c, &it, &found);
            } else if (part == OF_CASES ? at.instance->edited : at.method->edited) {
                cdlab_set_flag(found.news, "the pinned settings", true);
                found.parts = OF_ALL;
            }
        }
    return found;
}

const char *changes_in_words(cdlab_pool *pool, const changes *found)
{
    enum { MOST_TOLD = 5 };
    const char *text = "";
    for (member it = {found->news}; text && member_next(&it);) {
        if (it.index == MOST_TOLD)
            return pool_format(pool, "%s and more", text);
        text = pool_format(pool, "%s%s%s", text, it.index ? ", " : "", it.key);
    }
    return text;
}
