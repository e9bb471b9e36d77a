/* plot: store -> report, in the specs' present words. */
#include "base/files.h"
#include "base/places.h"
#include "cli/experiments.h"
#include "cli/plans.h"
#include "cli/run.h"
#include "store/ownership.h"

/* An upgrade replaces the shipped specs, and their new figures and claims may need other runs. */
static bool follows_its_spec(cdlab_pool *pool, const spec_plan *plan)
{
    const char *parent = json_string_value(json_array_get(plan->parents, 0));
    return file_exists(plan->path) && (!parent || file_exists(path_revealed(pool, ".", parent))) &&
           (!plan->shipped || plan_is_of_this_release(plan->document));
}

/* Gives the plan its spec's present words if those are about the stored runs, and says whether. */
static bool refresh(invocation *call, const spec_plan *plan)
{
    cdlab_error error;
    bool current = false;
    if (!follows_its_spec(call->pool, plan))
        return false;
    if (!plan_refresh(call->pool, call->drivers, plan, &current, &error))
        complain(call, &error);
    else if (!current)
        say("note: the settings or files of %s have changed, so its runs keep their old titles, "
            "figures and claims; run it for the new ones.\n",
            plan->path);
    return current;
}

/* An experiment's description is about all of its specs, so it is taken only if they all are. */
static spec_plan *refreshed(invocation *call, const spec_plan *stored, cdlab_error *error)
{
    json_t *outdated = pool_object(call->pool);
    for (const spec_plan *old = stored; old; old = old->next)
        if (!refresh(call, old))
            cdlab_set_flag(outdated, old->experiment, true);
    spec_plan *plans = NULL;
    for (const spec_plan *old = stored; old; old = old->next) {
        if (folder_exists(old->study) && !json_object_get(outdated, old->experiment)) {
            json_t *chapter = experiment_read(call->pool, old->study, error);
            if (chapter) {
                json_object_set(old->document, "chapter", chapter);
            } else {
                complain(call, error);
                cdlab_set_flag(outdated, old->experiment, true);
            }
        }
        spec_plan *plan = plan_read(call->pool, old->document, error);
        if (!plan)
            return NULL;
        plans_insert(&plans, plan);
    }
    return plans;
}

bool command_plot(invocation *call, cdlab_error *error)
{
    results_wait(call->pool, call->out);
    const spec_plan *stored = plans_load(call->pool, call->out, PLANS_TO_DRAW, error);
    const spec_plan *plans = stored ? refreshed(call, stored, error) : NULL;
    plans_warn(call->pool, plans);
    return plans && consent_check(call, plans, error) && ownership_check(call->out, plans, error) &&
           present(call, plans, error);
}
