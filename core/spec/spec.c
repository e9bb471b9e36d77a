#include "spec/spec.h"
#include "base/parameters.h"
#include "base/spelling.h"
#include "formats/formats.h"
#include "spec/comments.h"
#include "spec/let.h"
#include "spec/overrides.h"
#include "spec/pieces.h"
#include "spec/range.h"
#include "spec/syntax.h"

#include <string.h>

enum { DEEPEST = 32, LARGEST_FILE = 16 << 20 };

json_t *spec_parse_file(cdlab_pool *pool, const char *path, cdlab_error *error)
{
    size_t size = 0;
    const char *text = formats_text(pool, path, &size, error);
    return text ? spec_parse_text(pool, path, text, size, error) : NULL;
}

json_t *spec_parse_text(cdlab_pool *pool, const char *path, const char *text, size_t size,
                        cdlab_error *error)
{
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
    pieces_join(document);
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

static bool refuse_depth(cdlab_error *error)
{
    return cdlab_fail(error, CDLAB_BAD_INPUT, "lists and objects nest more than %d deep", DEEPEST);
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

static bool apply_all(cdlab_pool *pool, json_t *spec, const spec_request *request,
                      cdlab_error *error)
{
    const json_t *profiles = json_object_get(spec, "profiles");
    const json_t *cuts = json_object_get(profiles, request->profile);
    if (!check_profiles(profiles, error))
        return parameters_blame(error, "profiles");
    if (!nests_within(spec, DEEPEST))
        return refuse_depth(error);
    share_keys(spec);
    if (cuts && !paths_merge(pool, spec, pool_json(pool, json_deep_copy(cuts)), error))
        return cdlab_blame(error, "profiles.%s", request->profile);
    share_keys(spec);
    make_way_for_changes(pool, spec, request->changes);
    if (!spec_apply_changes(pool, spec, request->changes, error))
        return false;
    share_keys(spec);
    pieces_join(spec);
    return nests_within(spec, DEEPEST) || refuse_depth(error);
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
    if (!spec || !let_expand(pool, spec, error))
        return NULL;
    spec = parameters_resolve(pool, spec_parameters, NULL, spec, error);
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
