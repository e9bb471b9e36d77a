#include "cli/plans.h"
#include "base/files.h"
#include "base/places.h"
#include "spec/locate.h"

#include <string.h>

json_t *plan_edited(json_t *document, json_t *edit(const json_t *, json_t *), json_t *folders)
{
    json_t *copy = edit(document, folders);
    json_object_set(copy, "inputs", value_member(document, "inputs", json_object));
    return copy;
}

static const char *operand_for(cdlab_pool *pool, const spec_plan *plan)
{
    const char *study = plan->study, *path = study ? study : plan->path;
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
    const bool is_plain = same_text(below, path_to_show(pool, ".", out));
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
    const json_t *document = plan->document;
    const char *line = with_option(pool, "cdlab", plan->experiment ? "reproduce" : "run",
                                   json_object_get(document, "operand"));
    line = with_option(pool, line, "--profile", json_object_get(document, "profile"));
    line = with_option(pool, line, "--seed", json_object_get(document, "seed"));
    for (member change = members_at(document, "changes"); member_next(&change);)
        line = with_option(pool, line, "--set", change.value);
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
    if (order == 0 && a->study && b->study && !paths_are_one(a->study, b->study))
        order = strcmp(a->study, b->study);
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
    for (const spec_plan *plan = plans; plan; plan = plan->next)
        for (member sentence = {plan->warnings}; member_next(&sentence);)
            say_to(stderr, "warning: %s: %s\n", plan->path, value_show(pool, sentence.value));
}
