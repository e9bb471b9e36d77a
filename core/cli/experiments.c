#include "cli/experiments.h"
#include "base/files.h"
#include "base/spelling.h"
#include "cli/plans.h"

#include <string.h>

/* A driver is an experiment if the home describes one of its name, and it is the first so named. */
static const char *folder_of(const invocation *call, const char *home, const cdlab_driver *driver)
{
    for (const cdlab_driver *const *earlier = call->drivers->drivers;
         driver->name && *earlier != driver; earlier++)
        if ((*earlier)->name && strcmp((*earlier)->name, driver->name) == 0)
            return NULL;
    const char *folder =
        driver->name ? pool_format(call->pool, "%s/experiments/%s", home, driver->name) : NULL;
    return folder && file_exists(path_join(call->pool, folder, "experiment.json")) ? folder : NULL;
}

const char *experiment_folder(const invocation *call, const char *name, cdlab_error *error)
{
    const char *home = need_home(call, error);
    if (!home)
        return NULL;
    spelling guess = {.typed = name};
    for (size_t d = 0; call->drivers->drivers[d]; d++) {
        const char *folder = folder_of(call, home, call->drivers->drivers[d]);
        if (folder && strcmp(call->drivers->drivers[d]->name, name) == 0)
            return folder;
        if (folder)
            spelling_offer(&guess, call->drivers->drivers[d]->name);
    }
    spelling_refuse(&guess, "experiment", error);
    return NULL;
}

json_t *experiment_read(const invocation *call, const char *name, cdlab_error *error)
{
    const char *folder = experiment_folder(call, name, error);
    const char *path = folder ? pool_format(call->pool, "%s/experiment.json", folder) : NULL;
    return path ? spec_parse_file(call->pool, path, error) : NULL;
}

/* "figure3" of "figure3.json". */
static const char *stem(cdlab_pool *pool, const char *file)
{
    const char *ending = strrchr(file, '.');
    const bool is_json = ending && strcmp(ending, ".json") == 0;
    const char *name = is_json ? pool_format(pool, "%.*s", (int)(ending - file), file) : file;
    return name ? name : "";
}

const char *experiment_spec_name(cdlab_pool *pool, const json_t *file)
{
    return stem(pool, value_show(pool, file));
}

/* Adds to `asked` the "experiment/spec" of each spec that an operand stands for. */
static bool read_operand(const invocation *call, const char *operand, json_t *asked,
                         cdlab_error *error)
{
    const size_t length = strcspn(operand, "/");
    const char *name = pool_format(call->pool, "%.*s", (int)length, operand);
    const json_t *experiment = name ? experiment_read(call, name, error) : NULL;
    spelling guess = {.typed = stem(call->pool, operand + length + (operand[length] == '/'))};
    bool found = false;
    size_t index;
    json_t *file;
    json_array_foreach (json_object_get(experiment, "specs"), index, file) {
        const char *spec = experiment_spec_name(call->pool, file);
        spelling_offer(&guess, spec);
        if (!*guess.typed || strcmp(guess.typed, spec) == 0) {
            cdlab_set_flag(asked, path_join(call->pool, name, spec), true);
            found = true;
        }
    }
    if (experiment && !found && !spelling_refuse(&guess, "spec", error))
        return cdlab_blame(error, "%s", name);
    return cdlab_pool_ok(call->pool, error) && found;
}

/* With `asked` empty, it adds every spec. */
static bool add_experiment(const invocation *call, const planner *how, size_t driver,
                           const json_t *asked, spec_plan **plans, cdlab_error *error)
{
    const char *name = call->drivers->drivers[driver]->name;
    json_t *chapter = experiment_read(call, name, error), *spec;
    size_t index;
    json_array_foreach (json_object_get(chapter, "specs"), index, spec) {
        const char *file = value_show(call->pool, spec);
        if (json_object_size(asked) &&
            !json_object_get(asked, path_join(call->pool, name, stem(call->pool, file))))
            continue;
        const char *path = path_join(call->pool, experiment_folder(call, name, error), file);
        json_t *place =
            pool_json(call->pool, json_pack("{sssOsI}", "experiment", name, "chapter", chapter,
                                            "position", (json_int_t)(1000 * (driver + 1) + index)));
        if (!plans_add(call, how, path, place, plans, error))
            return false;
    }
    return chapter;
}

spec_plan *plans_of_experiments(const invocation *call, cdlab_error *error)
{
    const char *home = need_home(call, error);
    json_t *asked = pool_json(call->pool, json_object());
    for (size_t k = 0; home && k < call->operand_count; k++)
        if (!read_operand(call, call->operands[k], asked, error))
            return NULL;
    const planner how = {call->drivers, pool_json(call->pool, json_object())};
    spec_plan *plans = NULL;
    for (size_t d = 0; home && call->drivers->drivers[d]; d++)
        if (folder_of(call, home, call->drivers->drivers[d]) &&
            !add_experiment(call, &how, d, asked, &plans, error))
            return NULL;
    if (home && !plans)
        cdlab_fail(error, CDLAB_BAD_INPUT, "%s holds no experiments; use `run SPEC`", home);
    return plans;
}
