#include "cli/plans.h"
#include "base/files.h"
#include "report/report.h"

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

json_t *plans_add(const invocation *call, const planner *how, const char *path,
                  const char *experiment, json_t *plans, cdlab_error *error)
{
    const spec_request request = {path, call->profile, call->changes, call->seed};
    json_t *plan = plan_file(call->pool, how, &request, error);
    if (!plan)
        return NULL;
    const char *name = cdlab_get_text(plan, "name");
    cdlab_set_text(plan, "experiment", experiment);
    cdlab_set_text(plan, "folder", experiment ? path_join(call->pool, experiment, name) : name);
    json_array_append(plans, plan);
    return check_outline(call, plan, path, error) ? plan : NULL;
}

void plans_warn(const invocation *call, const json_t *plans)
{
    json_t *plan, *sentence;
    size_t p, w;
    fflush(stdout);
    json_array_foreach (plans, p, plan)
        json_array_foreach (json_object_get(plan, "warnings"), w, sentence)
            print_plain(stderr,
                        pool_format(call->pool, "warning: %s: %s\n", cdlab_get_text(plan, "path"),
                                    value_show(call->pool, sentence)));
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
        if (!plans_add(call, &how, call->operands[k], NULL, plans, error) ||
            (strcmp(call->command, "run") == 0 && !check_folders_differ(plans, error)))
            return NULL;
    return plans;
}
