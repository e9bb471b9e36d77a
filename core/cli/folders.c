/* Which folder of OUT a spec's results go to. */
#include "base/files.h"
#include "cli/plans.h"
#include "cli/run.h"
#include "store/ownership.h"

#include <string.h>
#include <unistd.h>

/* A folder directly in OUT belongs to a lone spec, or to an experiment. */
static const char *owner_of(const json_t *document)
{
    const char *study = cdlab_get_text(document, "study");
    return study ? study : cdlab_get_text(document, "path");
}

/* An owner that is gone is most likely this one, under an earlier path. */
static bool is_anothers(const json_t *stored, const spec_plan *plan)
{
    const char *owner = owner_of(stored);
    return owner && (access(owner, F_OK) == 0 || !json_object_get(stored, "study") != !plan->study);
}

/* Two owners of one name get NAME and NAME-2, and each finds its own folder again. `chosen` maps
 * the folders of this command to their owners. */
static const char *choose_folder(const invocation *call, const spec_plan *plan, const char *name,
                                 json_t *chosen, cdlab_error *error)
{
    const char *owner = owner_of(plan->document), *free_folder = NULL;
    for (size_t k = 1;; k++) {
        SCOPED cdlab_pool *scratch = cdlab_pool_create();
        const char *folder = k == 1 ? name : pool_format(call->pool, "%s-%zu", name, k);
        json_t *stored;
        if (cdlab_text_is(chosen, folder, owner))
            return folder;
        if (json_object_get(chosen, folder) || word_among(folder, "store|slurm|table-agreement"))
            continue;
        if (!plan_any_in(scratch, call->out, folder, &stored, error))
            return NULL;
        if (owner_of(stored) && paths_are_one(owner_of(stored), owner))
            return folder;
        if (!free_folder && !is_anothers(stored, plan))
            free_folder = folder;
        if (!stored && k > 1)
            return free_folder;
    }
}

static bool place_plan(const invocation *call, spec_plan *plan, json_t *chosen, cdlab_error *error)
{
    const char *name = /* a copy, since the plan's own may be replaced */
        pool_format(call->pool, "%s", plan->experiment ? plan->experiment : plan->name);
    const char *top = choose_folder(call, plan, name, chosen, error);
    if (!top)
        return false;
    if (strcmp(top, name) != 0 && !json_object_get(chosen, top))
        say("note: %s/%s belongs to something else of that name, so this is in %s/%s.\n", call->out,
            name, call->out, top);
    json_object_set_new(chosen, top, json_string_nocheck(owner_of(plan->document)));
    plan->folder = plan->experiment ? path_join(call->pool, top, plan->name) : top;
    if (plan->experiment) {
        plan->experiment = top;
        cdlab_set_text(plan->document, "experiment", top);
    }
    cdlab_set_text(plan->document, "folder", plan->folder);
    plan_set_words(call->pool, plan, call->out);
    return cdlab_pool_ok(call->pool, error);
}

bool folders_claim(const invocation *call, spec_plan *plans, cdlab_error *error)
{
    SCOPED cdlab_pool *pool = cdlab_pool_create();
    if (!folder_create(path_join(pool, call->out, "store"), error))
        return false;
    results_wait(pool, call->out);
    json_t *chosen = pool_object(pool);
    for (spec_plan *plan = plans; plan; plan = plan->next)
        if (!place_plan(call, plan, chosen, error))
            return false;
    bool ok = ownership_check(call->out, plans, error);
    for (const spec_plan *plan = plans; ok && plan; plan = plan->next)
        ok = plan_leave_word(call, plan, error);
    return ok;
}
