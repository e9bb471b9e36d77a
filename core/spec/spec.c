#include "spec/spec.h"
#include "base/parameters.h"
#include "base/spelling.h"
#include "formats/formats.h"
#include "spec/comments.h"
#include "spec/overrides.h"
#include "spec/range.h"
#include "spec/sweep.h"
#include "spec/syntax.h"

#include <stdlib.h>
#include <string.h>

enum { DEEPEST = 32, LARGEST_FILE = 16 << 20 };

json_t *spec_parse_file(cdlab_pool *pool, const char *path, cdlab_error *error)
{
    size_t size = 0;
    const char *text = formats_text(pool, path, &size, error);
    if (!text)
        return NULL;
    if (size > LARGEST_FILE) {
        cdlab_fail(error, CDLAB_BAD_INPUT, "%s: a spec may be at most 16 MB", path);
        return NULL;
    }
    if (!(text = without_comments(pool, text, size)))
        return cdlab_pool_ok(pool, error), NULL;
    json_error_t syntax;
    json_t *document = json_loadb(text, size, JSON_REJECT_DUPLICATES, &syntax);
    if (!document) {
        const char *advice = syntax_advice(text, &syntax);
        cdlab_fail(error, CDLAB_BAD_INPUT, "%s:%d:%d: not valid JSON: %s%s%s", path, syntax.line,
                   syntax.column, syntax.text, advice ? "; " : "", advice ? advice : "");
        return NULL;
    }
    document = pool_json(pool, document);
    return cdlab_pool_ok(pool, error) ? document : NULL;
}

bool format_is_known(const json_t *document, cdlab_error *error)
{
    const double format = cdlab_get_number(document, "format");
    return !(format > FORMAT) ||
           cdlab_fail(error, CDLAB_BAD_INPUT,
                      "format: %g is newer than this cdlab, which reads format %d; upgrade it",
                      format, FORMAT);
}

bool plan_is_of_this_release(const json_t *plan)
{
    return cdlab_text_is(json_object_get(plan, "provenance"), "version", CDLAB_VERSION);
}

static bool nests_within(const json_t *value, int levels)
{
    const char *key;
    json_t *item;
    bool within = levels >= 0;
    for (size_t i = 0; within && i < json_array_size(value); i++)
        within = nests_within(json_array_get(value, i), levels - 1);
    json_object_foreach ((json_t *)value, key, item)
        within = within && nests_within(item, levels - 1);
    return within;
}

static bool set_path(cdlab_pool *pool, json_t *place, const char *path, const json_t *value,
                     cdlab_error *error);

/* A bare name is short for an object, which it must become before a key can be set in it. */
static json_t *opened(json_t *value, const char *key, bool in_list)
{
    if (!json_is_string(value))
        return json_object();
    const bool is_source = word_among(key, "matrix|data");
    const bool is_named = in_list || word_among(key, "loss|penalty");
    return is_named || is_source ? json_pack("{sO}", is_named ? "name" : "file", value) : NULL;
}

static bool set_item(cdlab_pool *pool, json_t *list, const char *key, const char *rest,
                     const json_t *value, cdlab_error *error)
{
    char *end;
    const size_t index = strtoul(key, &end, 10);
    json_t *item = *key && !*end ? json_array_get(list, index) : NULL;
    if (!item)
        return cdlab_fail(error, CDLAB_BAD_INPUT,
                          "\"%s\" is no item of a list of %zu; the first is 0", key,
                          json_array_size(list));
    if (!rest)
        return json_array_set_new(list, index, json_deep_copy(value)) == 0;
    if (json_is_string(item))
        json_array_set_new(list, index, opened(item, key, true));
    return set_path(pool, json_array_get(list, index), rest, value, error);
}

static bool set_in_each(cdlab_pool *pool, json_t *choices, const char *path, const json_t *value,
                        cdlab_error *error)
{
    if (json_is_object(choices)) /* a range */
        return set_path(pool, choices, path, value, error);
    for (size_t i = 0; i < json_array_size(choices); i++)
        if (!set_path(pool, json_array_get(choices, i), path, value, error))
            return false;
    return true;
}

static bool set_path(cdlab_pool *pool, json_t *place, const char *path, const json_t *value,
                     cdlab_error *error)
{
    const char *dot = strchr(path, '.'), *rest = dot ? dot + 1 : NULL;
    const char *key = pool_format(pool, "%.*s", (int)strcspn(path, "."), path);
    if (!cdlab_pool_ok(pool, error))
        return false;
    if (json_is_array(place))
        return set_item(pool, place, key, rest, value, error);
    if (!json_is_object(place))
        return cdlab_fail(error, CDLAB_BAD_INPUT, "%.60s has no key \"%s\"",
                          value_show(pool, place), key);
    if (sweep_choices(place) && strcmp(key, "each") != 0)
        return set_in_each(pool, sweep_choices(place), path, value, error);

    json_t *inner = json_object_get(place, key);
    if (!rest && json_object_set_new(place, key, json_deep_copy(value)) != 0)
        return cdlab_fail(error, CDLAB_BAD_INPUT, "the key is not UTF-8");
    if (rest && (!inner || json_is_string(inner)))
        json_object_set_new(place, key, opened(inner, key, false));
    return !rest || set_path(pool, json_object_get(place, key), rest, value, error);
}

static bool merge(cdlab_pool *pool, json_t *into, const json_t *changes, cdlab_error *error)
{
    const char *key;
    json_t *value;
    json_object_foreach ((json_t *)changes, key, value) {
        json_t *old = json_object_get(into, key);
        const bool both_objects =
            json_is_object(old) && json_is_object(value) && !sweep_choices(value);
        if (both_objects ? !merge(pool, old, value, error)
                         : !set_path(pool, into, key, value, error))
            return cdlab_blame(error, "%s", key);
    }
    return true;
}

bool profile_is_known(const char *name, cdlab_error *error)
{
    spelling guess = {.typed = name};
    for (size_t p = 0; profile_names[p]; p++) {
        if (strcmp(profile_names[p], name) == 0)
            return true;
        spelling_offer(&guess, profile_names[p]);
    }
    return spelling_refuse(&guess, "profile", error);
}

static bool check_profiles(const json_t *profiles, cdlab_error *error)
{
    const char *name;
    json_t *changes;
    json_object_foreach ((json_t *)profiles, name, changes) {
        if (!profile_is_known(name, error))
            return false;
        if (!json_is_object(changes))
            return cdlab_fail(error, CDLAB_BAD_INPUT, "%s: must be an object", name);
    }
    return true;
}

static bool apply_change(cdlab_pool *pool, json_t *spec, const char *change, cdlab_error *error)
{
    const char *equals = strchr(change, '=');
    if (!equals || equals == change)
        return cdlab_fail(error, CDLAB_BAD_INPUT, "write it as key=value, such as repeats=5");
    const char *path = pool_format(pool, "%.*s", (int)(equals - change), change);
    json_t *parsed = json_loads(equals + 1, JSON_DECODE_ANY | JSON_REJECT_DUPLICATES, NULL);
    const json_t *value = pool_json(pool, parsed ? parsed : value_from_text(equals + 1));
    return cdlab_pool_ok(pool, error) && set_path(pool, spec, path, value, error);
}

bool spec_apply_changes(cdlab_pool *pool, json_t *object, const json_t *changes, cdlab_error *error)
{
    for (size_t i = 0; i < json_array_size(changes); i++) {
        const char *change = json_string_value(json_array_get(changes, i));
        if (change && !apply_change(pool, object, change, error))
            return cdlab_blame(error, "--set %.200s", change);
    }
    return true;
}

static bool apply_all(cdlab_pool *pool, json_t *spec, const spec_request *request,
                      cdlab_error *error)
{
    const json_t *profiles = json_object_get(spec, "profiles");
    const json_t *cuts = json_object_get(profiles, request->profile);
    if (!check_profiles(profiles, error))
        return parameters_blame(error, "profiles");
    if (cuts && !merge(pool, spec, pool_json(pool, json_deep_copy(cuts)), error))
        return cdlab_blame(error, "profiles.%s", request->profile);
    make_way_for_changes(pool, spec, request->changes);
    if (!spec_apply_changes(pool, spec, request->changes, error))
        return false;
    return nests_within(spec, DEEPEST) ||
           cdlab_fail(error, CDLAB_BAD_INPUT, "lists and objects nest more than %d deep", DEEPEST);
}

json_t *spec_apply(cdlab_pool *pool, const json_t *written, const spec_request *request,
                   cdlab_error *error)
{
    if (!json_is_object(written)) {
        cdlab_fail(error, CDLAB_BAD_INPUT, "a spec must be an object with a problem and methods");
        return NULL;
    }
    json_t *spec = pool_json(pool, json_deep_copy(written));
    const bool ok = cdlab_pool_ok(pool, error) && format_is_known(spec, error) &&
                    apply_all(pool, spec, request, error) && format_is_known(spec, error);
    return ok ? spec : NULL;
}

static bool check_keep(const json_t *keep, cdlab_error *error)
{
    for (size_t i = 0; i < json_array_size(keep); i++) {
        const char *word = json_string_value(json_array_get(keep, i));
        spelling guess = {.typed = word ? word : ""};
        spelling_offer(&guess, "x");
        spelling_offer(&guess, "solution");
        if (!word_among(guess.typed, "x|solution"))
            return spelling_refuse(&guess, "vector", error) || cdlab_blame(error, "keep[%zu]", i);
    }
    return true;
}

json_t *spec_resolve(cdlab_pool *pool, const json_t *written, const spec_request *request,
                     cdlab_error *error)
{
    json_t *spec = spec_apply(pool, written, request, error);
    for (size_t k = 0; spec && swept_keys[k]; k++)
        if (!ranges_expand(pool, json_object_get(spec, swept_keys[k]), error))
            return parameters_blame(error, swept_keys[k]), NULL;
    spec = spec ? parameters_resolve(pool, spec_parameters, NULL, spec, error) : NULL;
    return spec && check_keep(json_object_get(spec, "keep"), error) ? spec : NULL;
}

bool spec_keeps(const json_t *spec, const char *vector)
{
    const json_t *keep = json_object_get(spec, "keep");
    bool kept = false;
    for (size_t i = 0; i < json_array_size(keep); i++) {
        const char *word = json_string_value(json_array_get(keep, i));
        kept |= word && strcmp(word, vector) == 0;
    }
    return kept;
}
