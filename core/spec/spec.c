#include "spec/spec.h"
#include "base/members.h"
#include "spec/sweep.h"

enum { DEEPEST = 32 };

bool format_is_known(const json_t *document, cdlab_error *error)
{
    const double format = cdlab_get_number(document, "format");
    return !(format > FORMAT) ||
           bad_input(error,
                     "format: %g is newer than this cdlab, which reads format %d; upgrade it",
                     format, FORMAT);
}

bool profile_is_known(const char *name, cdlab_error *error)
{
    spelling guess = {.typed = name};
    bool known = false;
    for (size_t p = 0; p < PROFILES; p++)
        known |= spelling_offer_all(&guess, profile_names[p]);
    return known || spelling_refuse(&guess, "profile", error);
}

static bool check_profiles(const json_t *profiles, cdlab_error *error)
{
    for (member it = {profiles}; json_is_object(profiles) && member_next(&it);) {
        if (!profile_is_known(it.key, error))
            return false;
        if (!json_is_object(it.value))
            return bad_input(error, "%s: must be an object", it.key);
    }
    return true;
}

static bool check_depth(const json_t *value, int depth, cdlab_error *error)
{
    for (member it = {value}; depth <= DEEPEST && member_next(&it);)
        if (!check_depth(it.value, depth + 1, error))
            return false;
    return depth <= DEEPEST ||
           bad_input(error, "lists and objects nest more than %d deep", DEEPEST);
}

/* Each layer of changes finds the short forms of those before it written out. */
static bool write_out(cdlab_pool *pool, json_t *spec, cdlab_error *error)
{
    if (!format_is_known(spec, error) || !check_depth(spec, 0, error))
        return false;
    share_keys(swept_part(pool, spec), "");
    return cdlab_pool_ok(pool, error);
}

bool spec_apply(json_t *spec, const spec_request *request, cdlab_error *error)
{
    SCOPED cdlab_pool *scratch = cdlab_pool_create();
    if (!json_is_object(spec))
        return bad_input(error, "a spec must be an object with a problem and methods");
    if (!write_out(scratch, spec, error))
        return false;
    const json_t *profiles = json_object_get(spec, "profiles");
    if (!check_profiles(profiles, error))
        return parameters_blame(error, "profiles");
    const json_t *profile = json_object_get(profiles, request->profile);
    if (profile && !(paths_merge(spec, pool_json(scratch, json_deep_copy(profile)), error) &&
                     write_out(scratch, spec, error)))
        return cdlab_blame(error, "profiles.%s", request->profile);
    make_way_for_changes(spec, request->changes);
    if (!spec_apply_changes(scratch, spec, request->changes, error) ||
        !write_out(scratch, spec, error))
        return false;
    pieces_join(spec);
    return true;
}

static bool check_keep(const json_t *spec, cdlab_error *error)
{
    for (member it = members_at(spec, "keep"); member_next(&it);) {
        spelling guess = {.typed = or_empty(it.text)};
        if (!spelling_offer_all(&guess, "x|solution"))
            return spelling_refuse(&guess, "vector", error) ||
                   cdlab_blame(error, "keep[%zu]", it.index);
    }
    return true;
}

static bool check_timing(cdlab_pool *pool, const json_t *timing, cdlab_error *error)
{
    return !json_is_object(timing) ||
           parameters_resolve(pool, timing_parameters, NULL, timing, error) ||
           parameters_blame(error, "timing");
}

json_t *spec_resolve(cdlab_pool *pool, const json_t *written, const spec_request *request,
                     cdlab_error *error)
{
    SCOPED cdlab_pool *scratch = cdlab_pool_create();
    json_t *spec = pool_json(scratch, json_deep_copy(written));
    const bool ok = cdlab_pool_ok(scratch, error) && spec_apply(spec, request, error) &&
                    sweeps_check(scratch, spec, error) && let_expand(spec, error) &&
                    (spec = parameters_resolve(pool, spec_parameters, NULL, spec, error)) &&
                    check_keep(spec, error) && check_backslashes(spec, "", error) &&
                    check_timing(scratch, json_object_get(spec, "timing"), error);
    return ok ? spec : NULL;
}
