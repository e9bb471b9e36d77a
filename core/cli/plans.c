#include "cli/plans.h"
#include "base/files.h"
#include "base/places.h"
#include "cli/consent.h"
#include "report/report.h"
#include "spec/locate.h"

#include <string.h>

static bool check_outline(const spec_plan *plan, cdlab_error *error)
{
    SCOPED cdlab_pool *scratch = cdlab_pool_create();
    const summary *outline = summary_load(scratch, plan, NULL, error);
    return outline && (report_check(outline, error) || cdlab_blame(error, "%s", plan->path));
}

const char *plan_study(const spec_plan *plan)
{
    return cdlab_get_text(plan->document, "study");
}

const char *plan_shipped_name(cdlab_pool *pool, const spec_plan *plan)
{
    return plan_study(plan) ? path_within(shipped_folder(pool), plan_study(plan)) : NULL;
}

spec_plan *plan_open(cdlab_pool *pool, json_t *document, cdlab_error *error)
{
    spec_plan *plan = plan_read(pool, document, error);
    if (plan && plan->as_shipped)
        plan->as_shipped = plan_shipped_name(pool, plan);
    return plan;
}

json_t *plan_edited(json_t *document, json_t *edit(const json_t *, json_t *), json_t *folders)
{
    json_t *copy = edit(document, folders);
    json_object_set(copy, "inputs", value_member(document, "inputs", json_object));
    return copy;
}

void plan_set_words(cdlab_pool *pool, const spec_plan *plan, const char *out)
{
    const char *shipped = plan_shipped_name(pool, plan), *study = plan_study(plan);
    const char *way = shipped ? shipped : path_to_show(pool, ".", study ? study : plan->path);
    if (!shipped && *way != '.' && (study || *way == '-'))
        way = path_join(pool, ".", way);
    cdlab_set_text(plan->document, "operand", study ? path_join(pool, way, plan->name) : way);
    const char *below = path_within(path_absolute(pool, "."), path_absolute(pool, out));
    const bool is_plain = below && strcmp(below, path_to_show(pool, ".", out)) == 0;
    cdlab_set_text(plan->document, "out", is_plain ? below : DEFAULT_OUT);
}

static const char *with_option(cdlab_pool *pool, const char *line, const char *name,
                               const json_t *value)
{
    const char *word = value ? shell_word(pool, value_show(pool, value)) : NULL;
    return line && word ? pool_format(pool, "%s %s %s", line, name, word) : line;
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
    return line && consent_is_needed(pool, plan) ? pool_format(pool, "%s --allow-commands", line)
                                                 : line;
}

/* Experiments of one `order` do not mingle. */
static bool goes_before(const spec_plan *a, const spec_plan *b)
{
    if (!a->experiment || !b->experiment ||
        a->position / SPECS_AN_EXPERIMENT != b->position / SPECS_AN_EXPERIMENT)
        return a->position < b->position;
    int order = strcmp(a->experiment, b->experiment);
    if (order == 0 && plan_study(a) && plan_study(b))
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
    plan->own_facts = call->drivers->facts;
    plan->papers_facts = call->papers_facts;
    if (!cdlab_pool_ok(call->pool, error) || !need_home(call, error) || !check_outline(plan, error))
        return NULL;
    for (const spec_plan *other = *plans; other; other = other->next)
        if (strcmp(call->command, "check") != 0 && strcmp(other->folder, plan->folder) == 0 &&
            (!place || cdlab_text_is(place, "study", plan_study(other)))) {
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

/* A pattern for the specs of a folder matches this file as well. A spec may have that name too. */
static bool is_experiment(cdlab_pool *pool, const char *path)
{
    cdlab_error ignored;
    return strcmp(path_name(path), "experiment.json") == 0 &&
           json_object_get(spec_parse_file(pool, path, &ignored), "specs");
}

spec_plan *plans_of_specs(const invocation *call, cdlab_error *error)
{
    const planner how = {call->drivers, pool_json(call->pool, json_object())};
    spec_plan *plans = NULL;
    for (size_t k = 0; k < call->operand_count; k++)
        if (!is_experiment(call->pool, call->operands[k]) &&
            !plans_add(call, &how, call->operands[k], NULL, &plans, error))
            return NULL;
    if (!plans)
        cdlab_fail(error, CDLAB_BAD_INPUT, "%s is no spec; `cdlab reproduce` takes it",
                   call->operands[0]);
    return plans;
}
