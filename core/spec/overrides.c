#include "spec/overrides.h"
#include "base/spelling.h"
#include "spec/sweep.h"

#include <string.h>

/* ---- By a profile ---- */

/* One place in the spec: as written, in each profile, and in the chosen one after --set. */
enum { WRITTEN = PROFILES, FINAL, VERSIONS };

typedef struct {
    cdlab_pool *pool;
    size_t profile;
    json_t *sentences, *warnings;
} comparison;

static bool same(const json_t *a, const json_t *b)
{
    return json_is_number(a) && json_is_number(b) ? json_number_value(a) == json_number_value(b)
                                                  : json_equal(a, b);
}

static void describe(const comparison *c, const json_t *const *values, const char *place)
{
    const char *name = profile_names[c->profile], *keeper = NULL;
    for (size_t p = 0; p < PROFILES; p++)
        keeper = same(values[p], values[WRITTEN]) ? profile_names[p] : keeper;
    const char *sentence = pool_format(
        c->pool,
        "%s is %.60s, not %.60s, because the %s profile overrides it; change it in "
        "profiles.%s or with --set%s%s",
        place, value_show(c->pool, values[c->profile]), value_show(c->pool, values[WRITTEN]), name,
        name, keeper ? ", or use --profile " : "", keeper ? keeper : "");
    if (sentence)
        sentences_add(c->sentences, "%s", sentence);
    if (sentence && !keeper)
        sentences_add(c->warnings, "%s", sentence);
}

/* Whether the profile changed something inside, rather than put another thing in its place. */
static bool has_same_parts(const json_t *written, const json_t *changed)
{
    const json_t *choices = sweep_choices(written);
    if (choices || sweep_choices(changed))
        return has_same_parts(choices, sweep_choices(changed));
    if (json_is_array(written))
        return json_array_size(written) == json_array_size(changed) &&
               !json_is_number(json_array_get(written, 0));
    return json_is_object(written) && json_is_object(changed);
}

static void compare(const comparison *c, const json_t *const *values, const char *place,
                    bool is_sweep)
{
    const json_t *written = values[WRITTEN], *inner[VERSIONS];
    if (!place || same(written, values[c->profile]))
        return;
    if (!has_same_parts(written, values[c->profile])) {
        if (same(values[c->profile], values[FINAL]))
            describe(c, values, place);
        return;
    }
    const char *key;
    json_t *item;
    json_object_foreach ((json_t *)written, key, item) {
        const bool each = strcmp(key, "each") == 0;
        for (size_t v = 0; v < VERSIONS; v++)
            inner[v] = json_object_get(values[v], key);
        if (*place || is_swept_key(key))
            compare(c, inner,
                    each ? place : pool_format(c->pool, "%s%s%s", place, *place ? "." : "", key),
                    each);
    }
    for (size_t i = 0; i < json_array_size(written); i++) {
        for (size_t v = 0; v < VERSIONS; v++)
            inner[v] = json_array_get(values[v], i);
        compare(c, inner, is_sweep ? place : pool_format(c->pool, "%s[%zu]", place, i), false);
    }
}

json_t *profile_overrides(cdlab_pool *pool, const json_t *written, const spec_request *request,
                          json_t *warnings)
{
    cdlab_error ignored; /* a profile with a fault keeps no value */
    comparison c = {pool, 0, pool_json(pool, json_array()), warnings};
    const json_t *specs[VERSIONS] = {[WRITTEN] =
                                         spec_apply(pool, written, &(spec_request){0}, &ignored)};
    for (size_t p = 0; p < PROFILES; p++) {
        specs[p] =
            spec_apply(pool, written, &(spec_request){.profile = profile_names[p]}, &ignored);
        c.profile = strcmp(profile_names[p], request->profile) == 0 ? p : c.profile;
    }
    specs[FINAL] = spec_apply(pool, written, request, &ignored);
    compare(&c, specs, "", false);
    return c.sentences;
}

/* ---- By --set ---- */

/* Removes `outer`, or `outer`.`inner`, wherever it is within `value`. A solver's settings are its
 * own. */
static void remove_within(json_t *value, const char *outer, const char *inner)
{
    if (inner)
        json_object_del(json_object_get(value, outer), inner);
    else
        json_object_del(value, outer);
    const char *key;
    json_t *item;
    json_object_foreach (value, key, item) {
        if (inner && strcmp(key, outer) == 0)
            for (size_t i = 0; i < json_array_size(sweep_choices(item)); i++)
                json_object_del(json_array_get(sweep_choices(item), i), inner);
        else if (strcmp(key, "settings") != 0)
            remove_within(item, outer, inner);
    }
    for (size_t i = 0; i < json_array_size(value); i++)
        remove_within(json_array_get(value, i), outer, inner);
}

static void make_way(cdlab_pool *pool, json_t *spec, const char *change)
{
    const size_t length = strcspn(change, ".=");
    const char *outer = pool_format(pool, "%.*s", (int)length, change);
    if (!outer || !word_among(outer, "stop|record|repeats|seed"))
        return;
    const char *rest = change[length] == '.' ? change + length + 1 : "";
    const char *inner = pool_format(pool, "%.*s", (int)strcspn(rest, ".="), rest);
    inner = inner && *inner && strcmp(inner, "each") != 0 ? inner : NULL;
    remove_within(json_object_get(spec, "problem"), outer, inner);
    remove_within(json_object_get(spec, "methods"), outer, inner);
}

void make_way_for_changes(cdlab_pool *pool, json_t *spec, const json_t *changes)
{
    for (size_t i = 0; i < json_array_size(changes); i++)
        make_way(pool, spec, value_show(pool, json_array_get(changes, i)));
}

void make_way_for_keys(cdlab_pool *pool, json_t *spec, json_t *changes)
{
    const char *key, *inner;
    json_t *value, *item;
    json_object_foreach (changes, key, value) {
        if (!json_is_object(value))
            make_way(pool, spec, key);
        json_object_foreach (value, inner, item) {
            const char *path = pool_format(pool, "%s.%s", key, inner);
            make_way(pool, spec, path ? path : "");
        }
    }
}
