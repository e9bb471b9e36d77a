#include "cli/plans.h"
#include "base/files.h"
#include "base/places.h"
#include "cli/consent.h"
#include "spec/locate.h"

#include <string.h>

const char *plan_study(const spec_plan *plan)
{
    return cdlab_get_text(plan->document, "study");
}

bool plan_is_shipped(cdlab_pool *pool, const spec_plan *plan)
{
    return plan_study(plan) && path_within(shipped_folder(pool), plan_study(plan));
}

spec_plan *plan_open(cdlab_pool *pool, json_t *document, cdlab_error *error)
{
    spec_plan *plan = plan_read(pool, document, error);
    if (plan && plan->as_shipped)
        plan->as_shipped = plan_is_shipped(pool, plan);
    return plan;
}

json_t *plan_edited(json_t *document, json_t *edit(const json_t *, json_t *), json_t *folders)
{
    json_t *copy = edit(document, folders);
    json_object_set(copy, "inputs", value_member(document, "inputs", json_object));
    return copy;
}

static const char *operand_for(cdlab_pool *pool, const spec_plan *plan)
{
    const char *study = plan_study(plan), *path = study ? study : plan->path;
    const char *shipped = path_within(shipped_folder(pool), path);
    if (shipped && !study && path_is_taken(shipped)) /* `run` would take the one here */
        shipped = NULL;
    const char *way = shipped ? shipped : path_to_show(pool, ".", path);
    if (!shipped && *way != '.' && (study || *way == '-'))
        way = path_join(pool, ".", way);
    return study ? path_join(pool, way, plan->name) : way;
}

void plan_set_words(cdlab_pool *pool, const spec_plan *plan, const char *out)
{
    cdlab_set_text(plan->document, "operand", operand_for(pool, plan));
    const char *below = path_within(path_absolute(pool, "."), path_absolute(pool, out));
    const bool is_plain = below && strcmp(below, path_to_show(pool, ".", out)) == 0;
    cdlab_set_text(plan->document, "out", is_plain ? below : DEFAULT_OUT);
}

static const char *with_option(cdlab_pool *pool, const char *line, const char *name,
                               const json_t *value)
{
    return value ? pool_format(pool, "%s %s %s", line, name,
                               shell_word(pool, value_show(pool, value)))
                 : line;
}

const char *plan_command(cdlab_pool *pool, const spec_plan *plan)
{
    const json_t *document = plan->document, *change;
    const char *line = with_option(pool, "cdlab", plan->experiment ? "reproduce" : "run",
                                   json_object_get(document, "operand"));
    line = with_option(pool, line, "--profile", json_object_get(document, "profile"));
    line = with_option(pool, line, "--seed", json_object_get(document, "seed"));
    size_t index;
    json_array_foreach (json_object_get(document, "changes"), index, change)
        line = with_option(pool, line, "--set", change);
    if (!cdlab_text_is(document, "out", DEFAULT_OUT))
        line = with_option(pool, line, "--out", json_object_get(document, "out"));
    return consent_is_needed(pool, plan) ? pool_format(pool, "%s --allow-commands", line) : line;
}

/* Experiments of one `order` do not mingle. */
static bool goes_before(const spec_plan *a, const spec_plan *b)
{
    if (!a->experiment || !b->experiment ||
        a->position / SPECS_AN_EXPERIMENT != b->position / SPECS_AN_EXPERIMENT)
        return a->position < b->position;
    int order = strcmp(a->experiment, b->experiment);
    if (order == 0 && plan_study(a) && plan_study(b) &&
        !paths_are_one(plan_study(a), plan_study(b)))
        order = strcmp(plan_study(a), plan_study(b));
    return order ? order < 0 : a->position < b->position;
}

void plans_insert(spec_plan **plans, spec_plan *plan)
{
    while (*plans && !goes_before(plan, *plans))
        plans = &(*plans)->next;
    plan->next = *plans;
    *plans = plan;
}

void plans_warn(cdlab_pool *pool, const spec_plan *plans)
{
    json_t *sentence;
    size_t w;
    for (const spec_plan *plan = plans; plan; plan = plan->next)
        json_array_foreach (plan->warnings, w, sentence)
            say_to(stderr, "warning: %s: %s\n", plan->path, value_show(pool, sentence));
}
