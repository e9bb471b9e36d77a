#include "plan/source.h"
#include "base/digest.h"
#include "base/files.h"
#include "base/parameters.h"
#include "formats/formats.h"
#include "linalg/matrix.h"
#include "plan/data_pin.h"
#include "plan/identity.h"
#include "spec/keys.h"
#include "spec/locate.h"

#include <string.h>

static void set_shape(json_t *planned, cdlab_shape shape)
{
    cdlab_set_number(planned, "rows", (double)shape.rows);
    cdlab_set_number(planned, "columns", (double)shape.columns);
    cdlab_set_number(planned, "nonzeros", shape.nonzeros);
    cdlab_set_number(planned, "bytes", shape.bytes);
}

static bool plan_generator(cdlab_pool *pool, planning *state, const case_draft *instance,
                           const json_t *given, json_t *planned, cdlab_error *error)
{
    const char *name = cdlab_get_text(given, "generator");
    if (!name)
        return cdlab_fail(error, CDLAB_BAD_INPUT, "generator: must be a generator's name");
    const cdlab_generator *generator =
        catalogue_generator(state->how->drivers, name, instance->kind->role, error);
    if (!generator)
        return cdlab_blame(error, "generator");
    const json_t *resolved =
        parameters_resolve(pool, generator->parameters, generator_parameters, given, error);
    json_t *settings = own_settings(pool, generator->parameters, resolved, instance->seed);
    cdlab_shape shape = {0};
    if (!resolved || (state->how->surveyed && !generator->shape(settings, &shape, error)))
        return false;

    set_shape(planned, shape);
    json_object_update_new(planned,
                           json_pack("{ss ss sO s[sO] s[so]}", "generator", name, "name", name,
                                     "settings", settings, "written", name,
                                     parameters_changed(pool, generator->parameters, settings),
                                     "content", name, revision_of(state, generator)));
    return true;
}

static bool read_file(cdlab_pool *pool, cdlab_role role, const planned_source *planned,
                      cdlab_source *source, digest *bytes, cdlab_error *error)
{
    *source = (cdlab_source){.facts = pool_json(pool, json_object())};
    return formats_read(pool, planned->path, role, planned->settings, source, error) &&
           formats_digest(planned->path, planned->settings, bytes, error);
}

/* Reads the file once to refuse it now, if ever, and to learn its shape and checksum. */
static json_t *survey(const problem_kind *kind, const json_t *planned, const json_t *settings,
                      cdlab_error *error)
{
    const char *path = cdlab_get_text(planned, "path");
    SCOPED cdlab_pool *scratch = cdlab_pool_create();
    cdlab_source source;
    digest bytes;
    json_t *found = NULL;
    const planned_source file = plan_read_source(planned);
    if (read_file(scratch, kind->role, &file, &source, &bytes, error) &&
        (problem_admits(kind, &source, settings, error) || cdlab_blame(error, "%s", path))) {
        found = json_pack("{ss so sO*}", "checksum", bytes.text, "numbers",
                          data_numbers(scratch, path, &source), "notes",
                          json_object_get(source.facts, "notes"));
        set_shape(found, matrix_shape(&source.matrix));
    }
    return found;
}

/* A kind may admit a file under one loss and not under another. Numbers are left out, or a sweep of
 * weights would read the file once for each. */
static json_t *settings_in_words(cdlab_pool *pool, const json_t *settings)
{
    const char *key;
    json_t *words = pool_json(pool, json_object()), *flat = flatten_settings(pool, settings),
           *value;
    json_object_foreach (flat, key, value)
        if (!json_is_number(value) && !json_is_object(value))
            json_object_set(words, key, value);
    return words;
}

static bool plan_present_file(cdlab_pool *pool, planning *state, const case_draft *instance,
                              const json_t *settings, json_t *planned, cdlab_error *error)
{
    json_t *question =
        key_of(json_pack("[sOOO]", instance->kind->name, json_object_get(planned, "path"),
                         json_object_get(planned, "settings"), settings_in_words(pool, settings)));
    const char *key = json_string_value(question);
    json_t *known = state->how->surveyed ? state->how->surveyed : state->how->pinning;
    if (!json_object_get(known, key))
        json_object_set_new(known, key, survey(instance->kind, planned, settings, error));
    json_t *found = json_object_get(known, key);
    json_decref(question);
    json_object_update(planned, found);
    json_object_set(planned, "content", json_object_get(found, "checksum"));
    const char *numbers = cdlab_get_text(found, "numbers");
    if (numbers)
        json_object_set_new(
            planned, "pin",
            pin_of(state, json_pack("[ss]", cdlab_get_text(planned, "name"), numbers)));
    return found;
}

static bool plan_stand_in(cdlab_pool *pool, planning *state, const case_draft *instance,
                          const json_t *resolved, json_t *planned, cdlab_error *error)
{
    const char *name = cdlab_get_text(resolved, "file");
    const json_t *stand_in = json_object_get(resolved, "stand_in");
    if (!stand_in)
        return cdlab_fail(error, CDLAB_BAD_INPUT,
                          "cannot find \"%s\" beside the spec, in the folders of CDLAB_DATA or in "
                          "data/ (`make data` fetches the papers' sets)",
                          name);
    json_t *generated = pool_json(pool, json_object());
    if (!plan_generator(pool, state, instance, stand_in, generated, error))
        return parameters_blame(error, "stand_in");
    json_object_del(generated, "name");
    json_object_del(generated, "written");
    json_object_update(planned, generated);
    cdlab_set_text(planned, "stand_in", name);
    return true;
}

json_t *source_plan(cdlab_pool *pool, planning *state, const case_draft *instance,
                    const json_t *settings, cdlab_error *error)
{
    const char *key = problem_source_key(instance->kind->role);
    const char *place = pool_format(pool, "problem.%s", key);
    json_t *given = json_object_get(instance->written, key),
           *planned = pool_json(pool, json_object());
    if (json_object_get(given, "generator")) {
        const bool ok = plan_generator(pool, state, instance, given, planned, error);
        return ok || parameters_blame(error, place) ? planned : NULL;
    }
    const cdlab_parameter *parameters = formats_parameters(instance->kind->role);
    given = json_is_string(given) ? pool_json(pool, json_pack("{sO}", "file", given)) : given;
    const json_t *resolved = parameters_resolve(pool, parameters, file_parameters, given, error);
    if (!resolved)
        return parameters_blame(error, place), NULL;

    const char *name = cdlab_get_text(resolved, "file");
    /* A copy of the study has such a file beside the spec, and must keep its pin. */
    const char *pinned = *name == '/' || *name == '.' ? path_name(name) : name;
    json_t *options = own_settings(pool, parameters, resolved, NULL);
    json_object_update_new(planned, json_pack("{ss sO s[sO]}", "name", path_name(name), "settings",
                                              options, "written", pinned,
                                              parameters_changed(pool, parameters, options)));
    const bool reads = state->how->surveyed || state->how->pinning;
    const char *path =
        reads ? data_find(pool, name, spec_folder_of(state->spec, name, state->folder)) : NULL;
    if (!path && !state->how->surveyed)
        return planned;
    if (path)
        cdlab_set_text(planned, "path", path);
    if (path && state->how->reads_no_data) {
        set_shape(planned, (cdlab_shape){0});
        return planned;
    }
    const bool ok = path ? plan_present_file(pool, state, instance, settings, planned, error) ||
                               cdlab_blame(error, "%s", place)
                         : plan_stand_in(pool, state, instance, resolved, planned, error) ||
                               parameters_blame(error, place);
    return ok ? planned : NULL;
}

bool source_read(cdlab_pool *pool, catalogue drivers, cdlab_role role,
                 const planned_source *planned, json_t *headings, cdlab_source *source,
                 cdlab_error *error)
{
    *source = (cdlab_source){.facts = pool_json(pool, json_pack("{sO*}", "headings", headings))};
    if (!planned->generator)
        return formats_read(pool, planned->path, role, planned->settings, source, error);
    const cdlab_generator *generator =
        catalogue_generator(drivers, planned->generator, role, error);
    return generator && generator->build(planned->settings, pool, source, error) &&
           cdlab_pool_ok(pool, error);
}

bool source_build(cdlab_pool *pool, catalogue drivers, cdlab_role role,
                  const planned_source *planned, cdlab_source *source, cdlab_error *error)
{
    if (planned->generator)
        return source_read(pool, drivers, role, planned, NULL, source, error);
    digest bytes;
    return read_file(pool, role, planned, source, &bytes, error) &&
           (strcmp(planned->checksum, bytes.text) == 0 ||
            cdlab_fail(error, CDLAB_SYSTEM, "%s changed while this command ran; run it again",
                       planned->path));
}
