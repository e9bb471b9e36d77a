#include "cli/plans.h"
#include "base/files.h"
#include "report/report.h"

#include <string.h>

static bool check_outline(const invocation *call, const spec_plan *plan, const char *path,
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

bool plans_add(const invocation *call, const planner *how, const char *path, json_t *place,
               spec_plan **plans, cdlab_error *error)
{
    const spec_request request = {path, call->profile, call->changes, call->seed};
    json_t *document = plan_file(call->pool, how, &request, error);
    json_object_update(document, place);
    spec_plan *plan = document ? plan_read(call->pool, document, error) : NULL;
    if (!plan)
        return false;
    plan->folder =
        plan->experiment ? path_join(call->pool, plan->experiment, plan->name) : plan->name;
    if (!cdlab_pool_ok(call->pool, error) || !check_outline(call, plan, path, error))
        return false;
    for (; *plans; plans = &(*plans)->next)
        if (strcmp(call->command, "run") == 0 && strcmp((*plans)->folder, plan->folder) == 0)
            return cdlab_fail(error, CDLAB_BAD_INPUT,
                              "%s and %s would share a folder of results; rename one",
                              (*plans)->path, plan->path);
    *plans = plan;
    return true;
}

void plans_warn(const invocation *call, const spec_plan *plans)
{
    json_t *sentence;
    size_t w;
    fflush(stdout);
    for (const spec_plan *plan = plans; plan; plan = plan->next)
        json_array_foreach (plan->warnings, w, sentence)
            print_plain(stderr, pool_format(call->pool, "warning: %s: %s\n", plan->path,
                                            value_show(call->pool, sentence)));
}

spec_plan *plans_of_specs(const invocation *call, cdlab_error *error)
{
    const planner how = {call->drivers, pool_json(call->pool, json_object())};
    spec_plan *plans = NULL;
    for (size_t k = 0; k < call->operand_count; k++)
        if (!plans_add(call, &how, call->operands[k], NULL, &plans, error))
            return NULL;
    return plans;
}
