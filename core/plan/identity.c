#include "base/provenance.h"
#include "plan/planner.h"

#include <string.h>

static json_t *stated_or_program(planning *state, const char *revision)
{
    if (revision)
        return value_from_text(revision);
    if (!*state->program.text)
        state->program = digest_program();
    return json_string(state->program.text);
}

json_t *revision_of(planning *state, const void *descriptor)
{
    const cdlab_driver *owner = catalogue_owner(state->how->drivers, descriptor);
    return stated_or_program(state, owner ? owner->revision : this_build.numerical_code);
}

json_t *revision_of_parts(planning *state, const json_t *settings)
{
    catalogue own = state->how->drivers;
    return catalogue_extends(own, settings) ? stated_or_program(state, own->revision) : NULL;
}

json_t *key_of(json_t *identity)
{
    json_t *key = identity ? json_string(digest_json(identity).text) : NULL;
    json_decref(identity);
    return key;
}

/* The profile is part of it, or the sizes of one profile would pass for those of another. */
json_t *pin_of(const planning *state, json_t *identity)
{
    json_t *key = key_of(json_pack("[so]", state->profile, identity));
    json_t *pin = key ? json_stringn(json_string_value(key), PIN_LENGTH) : NULL;
    json_decref(key);
    return pin;
}

json_t *seed_mixed(const char *purpose, const json_t *seed, double with)
{
    const digest both = digest_format("%s %.0f %.0f", purpose, json_number_value(seed), with);
    return json_is_number(seed) ? json_integer((json_int_t)(both.low >> 33)) : NULL;
}

/* This and `mark` go through a list of cases, and the methods of each. */
static void collect(const json_t *items, json_t *pins)
{
    for (member it = {items}; member_next(&it);) {
        cdlab_set_flag(pins, cdlab_get_text(it.value, "pin"), true);
        cdlab_set_flag(pins, cdlab_get_text(json_object_get(it.value, "source"), "pin"), true);
        collect(json_object_get(it.value, "methods"), pins);
    }
}

const char *pins_of_plans(cdlab_pool *pool, const json_t *const *plans, size_t count)
{
    json_t *pins = pool_object(pool);
    for (size_t k = 0; k < count; k++)
        collect(json_object_get(plans[k], "cases"), pins);
    return all_joined(pool, pins, " ");
}

static void mark(json_t *items, const json_t *pins)
{
    for (member it = {items}; member_next(&it);) {
        const bool is_pinned = cdlab_get_flag(pins, cdlab_get_text(it.value, "pin"));
        cdlab_set_flag(it.value, "edited", pins && !is_pinned);
        mark(json_object_get(it.value, "methods"), pins);
    }
}

void pins_mark_edits(json_t *cases, const char *pinned)
{
    SCOPED cdlab_pool *scratch = cdlab_pool_create();
    json_t *pins = pinned ? pool_object(scratch) : NULL;
    for (char *rest = pool_format(scratch, "%s", or_empty(pinned)); rest;)
        cdlab_set_flag(pins, strsep(&rest, " "), true);
    mark(cases, pins);
}
