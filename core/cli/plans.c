#include "cli/plans.h"
#include "base/files.h"
#include "base/places.h"
#include "report/report.h"
#include "spec/locate.h"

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

const char *spec_name(cdlab_pool *pool, const char *path)
{
    const char *name = path_name(path), *ending = strrchr(name, '.');
    const bool is_json = ending && strcmp(ending, ".json") == 0;
    name = is_json ? pool_format(pool, "%.*s", (int)(ending - name), name) : name;
    return name ? name : "";
}

const char *shipped_folder(cdlab_pool *pool)
{
    const char *home = home_find(pool);
    return home ? path_absolute(pool, path_join(pool, home, "experiments")) : "/nowhere";
}

const char *plan_study(const spec_plan *plan)
{
    return cdlab_get_text(plan->document, "study");
}

spec_plan *plan_open(cdlab_pool *pool, json_t *document, cdlab_error *error)
{
    spec_plan *plan = plan_read(pool, document, error);
    if (plan && plan->as_shipped)
        plan->as_shipped = plan_study(plan) && path_within(shipped_folder(pool), plan_study(plan));
    return plan;
}

/* Experiments of one `order` do not mingle. */
static bool goes_before(const spec_plan *a, const spec_plan *b)
{
    if (!plan_study(a) || !plan_study(b) ||
        a->position / SPECS_AN_EXPERIMENT != b->position / SPECS_AN_EXPERIMENT)
        return a->position < b->position;
    int order = strcmp(a->experiment, b->experiment);
    order = order ? order : strcmp(plan_study(a), plan_study(b));
    return order ? order < 0 : a->position < b->position;
}

void plans_insert(spec_plan **plans, spec_plan *plan)
{
    while (*plans && !goes_before(plan, *plans))
        plans = &(*plans)->next;
    plan->next = *plans;
    *plans = plan;
}

spec_plan *plans_add(const invocation *call, const planner *how, const char *path, json_t *place,
                     spec_plan **plans, cdlab_error *error)
{
    const spec_request request = {path, call->profile, call->changes, call->seed};
    json_t *document = plan_file(call->pool, how, &request, error);
    json_object_update(document, place);
    spec_plan *plan = document ? plan_open(call->pool, document, error) : NULL;
    if (!plan)
        return NULL;
    plan->folder =
        plan->experiment ? path_join(call->pool, plan->experiment, plan->name) : plan->name;
    if (!cdlab_pool_ok(call->pool, error) || !check_outline(call, plan, path, error))
        return NULL;
    for (const spec_plan *other = *plans; other; other = other->next)
        if (strcmp(call->command, "check") != 0 && strcmp(other->folder, plan->folder) == 0) {
            cdlab_fail(error, CDLAB_BAD_INPUT,
                       "%s and %s would share a folder of results; rename one", other->path,
                       plan->path);
            return NULL;
        }
    plans_insert(plans, plan);
    return plan;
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
