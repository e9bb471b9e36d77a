/* A problem's `matrix` or `data`: a file or a generator. */
#include "base/files.h"
#include "formats/formats.h"
#include "linalg/matrix.h"
#include "plan/planner.h"
#include "spec/locate.h"

#include <string.h>

static void set_shape(json_t *planned, cdlab_shape shape)
{
    cdlab_set_number(planned, "rows", (double)shape.rows);
    cdlab_set_number(planned, "columns", (double)shape.columns);
    cdlab_set_number(planned, "nonzeros", shape.nonzeros);
    cdlab_set_number(planned, "bytes", shape.bytes);
}

static bool plan_generator(case_draft *it, const json_t *given)
{
    const planner *how = it->state->how;
    const char *name = cdlab_get_text(given, "generator");
    if (!name)
        return bad_input(it->error, "generator: must be a generator's name");
    const cdlab_generator *generator =
        catalogue_generator(how->drivers, name, it->kind->role, it->error);
    if (!generator)
        return cdlab_blame(it->error, "generator");
    const json_t *resolved =
        parameters_resolve(it->pool, generator->parameters, generator_parameters, given, it->error);
    json_t *settings = own_settings(it->pool, generator->parameters, resolved, it->seed);
    cdlab_shape shape = {0};
    if (!resolved || (how->surveyed && !generator->shape(settings, &shape, it->error)))
        return false;

    set_shape(it->source, shape);
    cdlab_set_text(it->source, "generator", name);
    json_object_set(it->source, "settings", settings);
    it->content = pool_json(it->pool, json_pack("[so]", name, revision_of(it->state, generator)));
    if (!it->asked) { /* or else it stands in for a file */
        cdlab_set_text(it->source, "name", name);
        json_t *changed = parameters_changed(it->pool, generator->parameters, settings);
        it->asked = pool_json(it->pool, json_pack("[sO]", name, changed));
    }
    return true;
}

/* Reads the file once to refuse it now, if ever, and to learn its shape and checksum. */
static json_t *survey(const case_draft *it)
{
    SCOPED cdlab_pool *scratch = cdlab_pool_create();
    const planned_source file = plan_read_source(it->source);
    cdlab_source source;
    digest bytes;
    if (!source_read(scratch, NULL, it->kind->role, &file, NULL, &source, it->error) ||
        !formats_digest(file.path, file.settings, &bytes, it->error))
        return NULL;
    if (!problem_admits(it->kind, &source, it->settings, it->error))
        return cdlab_blame(it->error, "%s", file.path), NULL;
    json_t *found = json_pack("{ss so sO*}", "checksum", bytes.text, "numbers",
                              data_numbers(scratch, file.path, &source), "notes",
                              json_object_get(source.facts, "notes"));
    set_shape(found, matrix_shape(&source.matrix));
    return found;
}

/* A kind may admit a file under one loss and not under another. Its settings in numbers are left
 * out of the question, or a sweep of weights would read the file once for each. */
static bool plan_present_file(case_draft *it)
{
    json_t *question =
        pool_json(it->pool, json_pack("{sssO}", "kind", it->kind->name, "file", it->source));
    for (member setting = {flatten_settings(it->pool, it->settings)}; member_next(&setting);)
        if (!json_is_number(setting.value) && !json_is_object(setting.value))
            json_object_set(value_member(question, "words", json_object), setting.key,
                            setting.value);
    const digest key = digest_json(question);
    json_t *known = it->state->how->surveyed ? it->state->how->surveyed : it->state->how->pinning;
    if (!json_object_get(known, key.text))
        json_object_set_new(known, key.text, survey(it));
    json_t *found = json_object_get(known, key.text);
    json_object_update(it->source, found);
    it->content = json_object_get(found, "checksum");
    const char *name = cdlab_get_text(it->source, "name"),
               *numbers = cdlab_get_text(found, "numbers");
    if (numbers)
        json_object_set_new(it->source, "pin", pin_of(it->state, json_pack("[ss]", name, numbers)));
    return found;
}

static bool plan_missing_file(case_draft *it, const char *name, const json_t *stand_in)
{
    if (!stand_in)
        return bad_input(it->error,
                         "cannot find \"%s\" beside the spec, in the folders of CDLAB_DATA or in "
                         "data/ (`make data` fetches the papers' sets)",
                         name);
    cdlab_set_text(it->source, "stand_in", name);
    return plan_generator(it, stand_in) || parameters_blame(it->error, "stand_in");
}

bool plan_source(case_draft *it)
{
    const planner *how = it->state->how;
    const char *key = problem_source_key(it->kind->role),
               *place = pool_format(it->pool, "problem.%s", key);
    json_t *given = json_object_get(it->written, key);
    it->source = pool_object(it->pool);
    if (json_object_get(given, "generator"))
        return plan_generator(it, given) || parameters_blame(it->error, place);

    const cdlab_parameter *parameters = formats_parameters(it->kind->role);
    given = json_is_string(given) ? pool_json(it->pool, json_pack("{sO}", "file", given)) : given;
    given = parameters_resolve(it->pool, parameters, file_parameters, given, it->error);
    if (!given)
        return parameters_blame(it->error, place);
    const char *name = cdlab_get_text(given, "file");
    json_t *options = own_settings(it->pool, parameters, given, NULL);
    cdlab_set_text(it->source, "name", path_name(name));
    json_object_set(it->source, "settings", options);
    /* A copy of the study has such a file beside the spec, and must keep its pin. */
    const char *pinned = *name == '/' || *name == '.' ? path_name(name) : name;
    it->asked = pool_json(
        it->pool, json_pack("[sO]", pinned, parameters_changed(it->pool, parameters, options)));

    const char *beside = spec_folder_of(it->state->spec, name, it->state->folder);
    const char *path = how->surveyed || how->pinning ? data_find(it->pool, name, beside) : NULL;
    if (!path)
        return !how->surveyed || plan_missing_file(it, name, json_object_get(given, "stand_in")) ||
               parameters_blame(it->error, place);
    cdlab_set_text(it->source, "path", path);
    if (how->reads_no_data)
        set_shape(it->source, (cdlab_shape){0});
    return how->reads_no_data || plan_present_file(it) || cdlab_blame(it->error, "%s", place);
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
    if (!source_read(pool, drivers, role, planned, NULL, source, error))
        return false;
    digest bytes;
    return planned->generator ||
           (formats_digest(planned->path, planned->settings, &bytes, error) &&
            (strcmp(planned->checksum, bytes.text) == 0 ||
             cdlab_fail(error, CDLAB_SYSTEM, "%s changed while this command ran; run it again",
                        planned->path)));
}
