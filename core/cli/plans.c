#include "cli/plans.h"
#include "base/files.h"
#include "base/spelling.h"
#include "report/report.h"

#include <dirent.h>
#include <stdlib.h>
#include <string.h>

static bool check_outline(const invocation *call, const json_t *plan, const char *path,
                          cdlab_error *error)
{
    const char *home = need_home(call, error);
    cdlab_pool *scratch = cdlab_pool_create();
    const summary *outline = home ? summary_load(scratch, plan, NULL, error) : NULL;
    const bool ok =
        outline && (report_check(outline, home, error) || cdlab_blame(error, "%s", path));
    cdlab_pool_destroy(scratch);
    return ok;
}

/* `experiment` is NULL for a user's spec. */
static json_t *add_plan(const invocation *call, const planner *how, const char *path,
                        const char *experiment, json_t *plans, cdlab_error *error)
{
    const spec_request request = {path, call->profile, call->changes};
    json_t *plan = plan_file(call->pool, how, &request, error);
    if (!plan)
        return NULL;
    const char *name = cdlab_get_text(plan, "name");
    cdlab_set_text(plan, "experiment", experiment);
    cdlab_set_text(plan, "folder", experiment ? path_join(call->pool, experiment, name) : name);
    json_array_append(plans, plan);
    return check_outline(call, plan, path, error) ? plan : NULL;
}

static bool check_folders_differ(const json_t *plans, cdlab_error *error)
{
    const json_t *last = json_array_get(plans, json_array_size(plans) - 1);
    for (size_t p = 0; p + 1 < json_array_size(plans); p++) {
        const json_t *other = json_array_get(plans, p);
        if (cdlab_text_is(other, "folder", cdlab_get_text(last, "folder")))
            return cdlab_fail(error, CDLAB_BAD_INPUT,
                              "%s and %s would share a folder of results; rename one",
                              cdlab_get_text(other, "path"), cdlab_get_text(last, "path"));
    }
    return true;
}

json_t *plans_of_specs(const invocation *call, cdlab_error *error)
{
    const planner how = {call->drivers, pool_json(call->pool, json_object())};
    json_t *plans = pool_json(call->pool, json_array());
    for (size_t k = 0; k < call->operand_count; k++)
        if (!add_plan(call, &how, call->operands[k], NULL, plans, error) ||
            (strcmp(call->command, "run") == 0 && !check_folders_differ(plans, error)))
            return NULL;
    return plans;
}

/* A driver is an experiment if the home has a folder of its name. */
static const char *folder_of(const invocation *call, const char *home, const cdlab_driver *driver)
{
    const char *folder =
        driver->name ? pool_format(call->pool, "%s/experiments/%s", home, driver->name) : NULL;
    return folder_exists(folder) ? folder : NULL;
}

const char *experiment_folder(const invocation *call, const char *name, cdlab_error *error)
{
    const char *home = need_home(call, error);
    if (!home)
        return NULL;
    spelling guess = {.typed = name};
    for (size_t d = 0; call->drivers && call->drivers[d]; d++) {
        const char *folder = folder_of(call, home, call->drivers[d]);
        if (folder && strcmp(call->drivers[d]->name, name) == 0)
            return folder;
        if (folder)
            spelling_offer(&guess, call->drivers[d]->name);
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

static bool add_experiment(const invocation *call, const planner *how, size_t driver, json_t *plans,
                           cdlab_error *error)
{
    const char *name = call->drivers[driver]->name;
    json_t *chapter = experiment_read(call, name, error), *spec;
    size_t index;
    json_array_foreach (json_object_get(chapter, "specs"), index, spec) {
        const char *path = path_join(call->pool, experiment_folder(call, name, error),
                                     value_show(call->pool, spec));
        json_t *plan = add_plan(call, how, path, name, plans, error);
        if (!plan)
            return false;
        json_object_set(plan, "chapter", chapter);
        cdlab_set_number(plan, "position", (double)(1000 * (driver + 1) + index));
    }
    return chapter;
}

static bool is_asked_for(const invocation *call, const char *name)
{
    bool asked = call->operand_count == 0;
    for (size_t k = 0; k < call->operand_count; k++)
        asked |= strcmp(call->operands[k], name) == 0;
    return asked;
}

json_t *plans_of_experiments(const invocation *call, cdlab_error *error)
{
    const char *home = need_home(call, error);
    for (size_t k = 0; home && k < call->operand_count; k++)
        if (!experiment_folder(call, call->operands[k], error))
            return NULL;
    const planner how = {call->drivers, pool_json(call->pool, json_object())};
    json_t *plans = pool_json(call->pool, json_array());
    for (size_t d = 0; home && call->drivers && call->drivers[d]; d++)
        if (folder_of(call, home, call->drivers[d]) && is_asked_for(call, call->drivers[d]->name) &&
            !add_experiment(call, &how, d, plans, error))
            return NULL;
    if (home && json_array_size(plans) == 0)
        cdlab_fail(error, CDLAB_BAD_INPUT, "this program has no experiments; use `run SPEC`");
    return json_array_size(plans) ? plans : NULL;
}

/* A damaged plan is simply replaced; one from a newer release is not. */
static bool may_replace(const char *path, cdlab_error *error)
{
    json_t *old = json_load_file(path, 0, NULL);
    const bool known = format_is_known(old, error) || cdlab_blame(error, "%s", path);
    json_decref(old);
    return known;
}

bool plans_save(const invocation *call, const json_t *plans, cdlab_error *error)
{
    for (size_t p = 0; p < json_array_size(plans); p++) {
        const json_t *plan = json_array_get(plans, p);
        const char *path =
            pool_format(call->pool, "%s/%s/plan.json", call->out, cdlab_get_text(plan, "folder"));
        if (!cdlab_pool_ok(call->pool, error) || !may_replace(path, error) ||
            !file_write_json(path, plan, error))
            return false;
    }
    return true;
}

static bool load_plan(cdlab_pool *pool, const char *out, const char *folder, json_t *plans,
                      cdlab_error *error)
{
    const char *path = pool_format(pool, "%s/%s/plan.json", out, folder);
    if (!file_exists(path))
        return true;
    json_t *plan = json_load_file(path, 0, NULL);
    size_t place = json_array_size(plans);
    while (place > 0 && cdlab_get_count(json_array_get(plans, place - 1), "position") >
                            cdlab_get_count(plan, "position"))
        place--;
    json_array_insert_new(plans, place, plan);
    if (!format_is_known(plan, error))
        return cdlab_blame(error, "%s", path);
    cdlab_set_text(plan, "folder", folder);
    return (cdlab_get_text(plan, "profile") && cdlab_get_length(plan, "cases")) ||
           cdlab_fail(error, CDLAB_SYSTEM, "%s is damaged; running its spec again mends it", path);
}

/* A spec's folder is directly in OUT, or in its experiment's. */
static bool load_below(cdlab_pool *pool, const char *out, const char *parent, json_t *plans,
                       cdlab_error *error)
{
    struct dirent **entries = NULL;
    const char *path = path_join(pool, out, parent ? parent : "");
    const int count = path ? scandir(path, &entries, NULL, alphasort) : 0;
    bool ok = true;
    for (int e = 0; e < count; e++) {
        const char *name = entries[e]->d_name;
        const char *folder = parent ? path_join(pool, parent, name) : name;
        if (ok && folder && strspn(name, ".") < strlen(name))
            ok =
                load_plan(pool, out, folder, plans, error) &&
                (parent || strcmp(name, "store") == 0 || load_below(pool, out, name, plans, error));
        free(entries[e]);
    }
    free(entries);
    return ok;
}

json_t *plans_load(cdlab_pool *pool, const char *out, cdlab_error *error)
{
    json_t *plans = pool_json(pool, json_array());
    if (!load_below(pool, out, NULL, plans, error))
        return NULL;
    if (json_array_size(plans) == 0)
        cdlab_fail(error, CDLAB_BAD_INPUT, "%s holds no results; `run` or `reproduce` makes them",
                   out);
    return json_array_size(plans) ? plans : NULL;
}
