#include "plan/identity.h"
#include "base/digest.h"
#include "base/files.h"
#include "base/os/system.h"
#include "base/provenance.h"

#include <string.h>

static json_t *stated_or_program(planning *state, const char *revision)
{
    if (revision)
        return value_from_text(revision);
    if (!*state->program.text) {
        SCOPED cdlab_pool *scratch = cdlab_pool_create();
        const char *path = system_program(scratch);
        cdlab_error ignored; /* an unreadable program is one revision, like any other */
        digest_file(path ? path : "", &state->program, &ignored);
    }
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

/* Both go through a list of cases and the methods of each. */
static void collect(const json_t *items, json_t *pins)
{
    for (size_t i = 0; i < json_array_size(items); i++) {
        cdlab_set_flag(pins, cdlab_get_text(json_array_get(items, i), "pin"), true);
        const json_t *source = json_object_get(json_array_get(items, i), "source");
        if (cdlab_get_text(source, "pin"))
            cdlab_set_flag(pins, cdlab_get_text(source, "pin"), true);
        collect(json_object_get(json_array_get(items, i), "methods"), pins);
    }
}

static bool mark(json_t *items, const json_t *pins)
{
    bool any = false;
    size_t index;
    json_t *item;
    json_array_foreach (items, index, item) {
        const bool edited = pins && !cdlab_get_flag(pins, cdlab_get_text(item, "pin"));
        cdlab_set_flag(item, "edited", edited);
        any = mark(json_object_get(item, "methods"), pins) || edited || any;
    }
    return any;
}

const char *pins_of_plans(cdlab_pool *pool, const json_t *const *plans, size_t count)
{
    cdlab_error ignored;
    json_t *pins = pool_json(pool, json_object()), *present;
    draft *text = draft_create(pool, &ignored);
    if (!text)
        return NULL;
    for (size_t k = 0; k < count; k++)
        collect(json_object_get(plans[k], "cases"), pins);
    const char *pin, *gap = "";
    json_object_foreach (pins, pin, present) {
        fprintf(text->stream, "%s%s", gap, pin);
        gap = " ";
    }
    return draft_text(text);
}

bool pins_mark_edits(json_t *cases, const char *pinned)
{
    json_t *pins = pinned ? json_object() : NULL;
    for (const char *rest = pinned; rest && *rest; rest += *rest == ' ') {
        const size_t length = strcspn(rest, " ");
        char pin[PIN_LENGTH + 2];
        snprintf(pin, sizeof pin, "%.*s", (int)length, rest);
        cdlab_set_flag(pins, pin, true);
        rest += length;
    }
    const bool any = mark(cases, pins);
    json_decref(pins);
    return any;
}
