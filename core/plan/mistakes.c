/* What a spec may say, though its author probably meant something else. */
#include "plan/variation.h"
#include "spec/sweep.h"

#include <string.h>

typedef struct {
    cdlab_pool *pool;
    catalogue drivers;
    const spec_request *request;
    json_t *warnings;
} review;

/* "problem.data", or with an item's index. The choices of a sweep are where it is. */
static const char *place_within(const review *r, const char *outer, const member *it)
{
    if (strcmp(it->key, "each") == 0)
        return outer;
    if (json_is_array(it->of))
        return phrase(r->pool, "%s[%zu]", outer, it->index);
    return phrase(r->pool, "%s%s%s", outer, *outer ? "." : "", it->key);
}

/* ---- Nulls ---- */

/* The table that describes `object`, as far as it can be told without planning it. */
static const cdlab_parameter *parameters_of(catalogue drivers, const json_t *object)
{
    const problem_kind *kind;
    const cdlab_generator *generator;
    const cdlab_method *method;
    for (size_t k = 0; (kind = problem_kind_at(k)); k++)
        if (cdlab_text_is(object, "kind", kind->name))
            return kind->parameters;
    for (size_t k = 0; (generator = catalogue_generator_at(drivers, k)); k++)
        if (cdlab_text_is(object, "generator", generator->name))
            return generator->parameters;
    for (size_t k = 0; (method = catalogue_method_at(drivers, k)); k++)
        if (cdlab_text_is(object, "name", method->name))
            return method->parameters;
    return json_object_get(object, "problem") ? spec_parameters : NULL;
}

static bool holds_null(const json_t *value)
{
    bool found = json_is_null(value);
    for (member choice = {sweep_choices(value)}; !found && member_next(&choice);)
        found = holds_null(choice.value);
    return found;
}

/* In the `stop` or `record` of a problem or a method a null lifts an outer limit, and what it means
 * among a solver's own `settings` is for that solver to say. */
static void search_for_nulls(const review *r, const json_t *value, const char *under,
                             const char *outer)
{
    for (member it = {value, under}; member_next(&it);) {
        if (*outer && word_among(it.key, "stop|record|settings"))
            continue;
        const char *place = place_within(r, outer, &it);
        search_for_nulls(r, it.value, it.key, place);
        if (!json_is_object(value) || !holds_null(it.value))
            continue;
        const cdlab_parameter *p = parameter_find(parameters_of(r->drivers, value), it.key);
        const json_t *fallback = p ? parameter_default(r->pool, p) : NULL;
        const char *told =
            fallback ? pool_format(r->pool, ", %s,", value_show(r->pool, fallback)) : NULL;
        sentences_add(r->warnings, "%s: null counts as left out, so its default%s is used", place,
                      or_empty(told));
    }
}

/* The profile is left out: there, as in --set stop.KEY, a null is the way to take a key away. */
static void warn_of_nulls(const review *r, const json_t *written)
{
    json_t *spec = pool_json(r->pool, json_deep_copy(written));
    /* A change may need what only the profile adds. */
    spec_apply_changes(r->pool, spec, r->request->changes, IGNORE_ERROR);
    json_object_del(spec, "stop");
    json_object_set(spec, "stop", json_object_get(written, "stop"));
    search_for_nulls(r, swept_part(r->pool, spec), "", "");
}

/* ---- Cases and methods ---- */

/* `key` is that of their results. */
static void warn_of_repetition(const review *r, const json_t *items, const char *key,
                               const char *place)
{
    SCOPED cdlab_pool *scratch = cdlab_pool_create();
    json_t *seen = pool_object(scratch);
    for (member it = {items}; member_next(&it);) {
        const char *label = cdlab_get_text(it.value, "label");
        const char *identity = pool_format(scratch, "%s %s %s %s", cdlab_get_text(it.value, key),
                                           cdlab_get_text(it.value, "pin"),
                                           value_show(scratch, json_object_get(it.value, "id")),
                                           value_show(scratch, json_object_get(it.value, "axes")));
        const char *earlier = cdlab_get_text(seen, identity);
        if (earlier && strncmp(label, earlier, strlen(earlier)) == 0)
            sentences_add(r->warnings, "%s: %s is listed twice, with the same settings", place,
                          earlier);
        else
            cdlab_set_text(seen, identity, label);
        warn_of_repetition(r, json_object_get(it.value, "methods"), "key", "methods");
    }
}

/* ---- Profiles ---- */

/* One place in the spec: in each profile, as written, in the chosen one, and there after --set. */
enum { WRITTEN = PROFILES, CHOSEN, FINAL, VERSIONS };

static bool same(const json_t *a, const json_t *b)
{
    return json_is_number(a) && json_is_number(b) ? json_number_value(a) == json_number_value(b)
                                                  : json_equal(a, b);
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

static void compare(const review *r, const json_t *const *values, const char *under,
                    const char *place, json_t *found)
{
    if (same(values[WRITTEN], values[CHOSEN]))
        return;
    if (has_same_parts(values[WRITTEN], values[CHOSEN])) {
        for (member it = {values[WRITTEN], under}; member_next(&it);) {
            const json_t *inner[VERSIONS];
            for (size_t v = 0; v < VERSIONS; v++)
                inner[v] = json_is_array(it.of) ? json_array_get(values[v], it.index)
                                                : json_object_get(values[v], it.key);
            compare(r, inner, it.key, place_within(r, place, &it), found);
        }
    } else if (same(values[CHOSEN], values[FINAL])) {
        const char *name = r->request->profile, *keeper = NULL;
        for (size_t p = 0; p < PROFILES; p++)
            keeper = same(values[p], values[WRITTEN]) ? profile_names[p] : keeper;
        const char *sentence = pool_format(
            r->pool,
            "%s is %.60s, not %.60s, because the %s profile overrides it; change it in "
            "profiles.%s or with --set%s%s",
            place, value_show(r->pool, values[CHOSEN]), value_show(r->pool, values[WRITTEN]), name,
            name, keeper ? ", or use --profile " : "", or_empty(keeper));
        cdlab_set_flag(found, sentence, !keeper);
    }
}

/* A sentence for each setting that the profile replaces, and whether every profile does. */
static json_t *find_overrides(const review *r, const json_t *written)
{
    const json_t *specs[VERSIONS];
    json_t *found = pool_object(r->pool);
    if (!json_object_size(
            json_object_get(json_object_get(written, "profiles"), r->request->profile)))
        return found;
    for (size_t v = 0; v < VERSIONS; v++) {
        const char *profile = v < PROFILES   ? profile_names[v]
                              : v == WRITTEN ? NULL
                                             : r->request->profile;
        const spec_request request = {NULL, profile, v == FINAL ? r->request->changes : NULL};
        json_t *spec = pool_json(r->pool, json_deep_copy(written));
        /* A profile with a fault keeps no value. */
        specs[v] = spec_apply(spec, &request, IGNORE_ERROR) ? swept_part(r->pool, spec) : NULL;
    }
    compare(r, specs, "", "", found);
    return found;
}

/* Warns of their faults, and tells whether any is not as it was pinned. */
static bool review_other_profiles(const review *r, const json_t *written)
{
    const json_t *profiles = json_object_get(written, "profiles");
    const bool is_for_one_profile = json_object_get(written, "folders"); /* a variation */
    bool edited = false;
    for (size_t p = 0; profiles && !is_for_one_profile && p < PROFILES; p++) {
        const spec_request other = {r->request->path, profile_names[p]};
        if (strcmp(other.profile, r->request->profile) == 0)
            continue;
        cdlab_error fault;
        SCOPED cdlab_pool *scratch = cdlab_pool_create();
        const spec_plan *plan = plan_sketch(scratch, r->drivers, written, &other, &fault);
        if (!plan && json_object_get(profiles, other.profile) &&
            !json_array_size(r->request->changes))
            sentences_add(r->warnings, "--profile %s would be refused: %s", other.profile,
                          fault.text);
        edited |= plan_is_edited(plan);
    }
    return edited;
}

/* That a profile overrides a value is a warning if no profile uses it, or if the user may have just
 * edited it: the pins say so or, without pins, the profile is the one that nobody has to ask for.
 */
void plan_review(json_t *plan, catalogue drivers, const variation *made,
                 const spec_request *request)
{
    SCOPED cdlab_pool *scratch = cdlab_pool_create();
    const review r = {scratch, drivers, request, json_object_get(plan, "warnings")};
    warn_of_nulls(&r, made->written);
    warn_of_repetition(&r, json_object_get(plan, "cases"), "facts", "problem");

    const bool edited = review_other_profiles(&r, made->written);
    const bool suspect = cdlab_get_text(made->written, "pinned")
                             ? edited
                             : strcmp(request->profile, "standard") == 0;
    const json_t *as_shipped = find_overrides(&r, made->shipped);
    json_t *notes = value_member(plan, "overrides", json_array);
    for (member it = {find_overrides(&r, made->written)}; member_next(&it);) {
        const bool warns =
            json_is_true(it.value) || (suspect && !json_object_get(as_shipped, it.key));
        sentences_add(warns ? r.warnings : notes, "%s", it.key);
    }
}
