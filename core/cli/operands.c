#include "base/files.h"
#include "base/places.h"
#include "cli/experiments.h"
#include "cli/plans.h"
#include "report/report.h"
#include "spec/locate.h"

#include <fnmatch.h>
#include <string.h>

typedef struct {
    const invocation *call;
    planner how;
    spec_plan *plans;
    json_t *added; /* operands may overlap */
} gathering;

static bool check_outline(const spec_plan *plan, cdlab_error *error)
{
    SCOPED cdlab_pool *scratch = cdlab_pool_create();
    const summary *outline = summary_load(scratch, plan, NULL, error);
    return outline && (report_check(outline, error) || cdlab_blame(error, "%s", plan->path));
}

/* Two experiments of one name get a folder each later on. */
static bool check_name(const gathering *all, const spec_plan *plan, cdlab_error *error)
{
    for (const spec_plan *other = all->plans; other; other = other->next)
        if (!is_command(all->call, "check") && strcmp(other->name, plan->name) == 0 &&
            (!plan->experiment || strcmp(other->study, plan->study) == 0))
            return bad_input(error, "%s and %s would share a folder of results; rename one",
                             other->path, plan->path);
    return true;
}

/* `place` has the keys that a plan gets from its experiment, and is NULL for a lone spec. */
static spec_plan *add_spec(gathering *all, const char *path, json_t *place, cdlab_error *error)
{
    const invocation *call = all->call;
    const spec_request request = {path, call->profile, call->changes, call->seed};
    json_t *document = plan_file(call->pool, &all->how, &request, error);
    json_object_update(document, place);
    spec_plan *plan = document ? plan_read(call->pool, document, error) : NULL;
    if (!plan)
        return NULL;
    plan->folder = path_from(call->pool, plan->experiment ? plan->experiment : ".", plan->name);
    plan->own_facts = call->drivers->facts;
    plan->papers_facts = call->papers_facts;
    if (!check_outline(plan, error) || !check_name(all, plan, error))
        return NULL;
    plans_insert(&all->plans, plan);
    return plan;
}

/* With `only` NULL, it adds every spec. */
static bool add_experiment(gathering *all, const char *folder, const char *only, cdlab_error *error)
{
    cdlab_pool *pool = all->call->pool;
    json_t *chapter = experiment_read(pool, folder, error);
    const char *real = path_absolute(pool, folder);
    if (!chapter)
        return false;
    const json_t *chosen = only ? experiment_spec(pool, chapter, only, error) : NULL;
    if (only && !chosen)
        return cdlab_blame(error, "%s", path_name(real));
    json_t *claims = pool_list(pool);
    json_t *place =
        pool_json(pool, json_pack("{so so sO}", "experiment", value_from_text(path_name(real)),
                                  "study", json_string_nocheck(real), "chapter", chapter));
    const size_t first = SPECS_AN_EXPERIMENT * cdlab_get_count(chapter, "order");
    bool is_whole = !json_array_size(all->call->changes);
    for (member file = members_at(chapter, "specs"); member_next(&file);) {
        const char *item = pool_format(pool, "%s %zu", real, file.index);
        if ((chosen && file.value != chosen) || json_object_get(all->added, item)) {
            is_whole = false;
            continue;
        }
        json_object_set_nocheck(all->added, item, json_true());
        cdlab_set_number(place, "position", (double)(first + file.index));
        const spec_plan *plan = add_spec(all, path_from(pool, folder, file.text), place, error);
        if (!plan)
            return false;
        if (!experiment_check_card(plan, error))
            return cdlab_blame(error, "%s", experiment_file(pool, folder));
        json_array_extend(claims, json_object_get(plan->spec, "claims"));
    }
    return !is_whole || experiment_check_grounds(pool, chapter, claims, error) ||
           cdlab_blame(error, "%s", experiment_file(pool, folder));
}

static bool add_path(gathering *all, const char *path, cdlab_error *error)
{
    cdlab_pool *pool = all->call->pool;
    const char *parent = path_folder(pool, path);
    if (!file_exists(experiment_file(pool, path)) && file_exists(experiment_file(pool, parent)))
        return add_experiment(all, parent, path_name(path), error);
    const json_t *folders = experiments_in(pool, path, error);
    for (member folder = {folders}; member_next(&folder);)
        if (!add_experiment(all, folder.text, NULL, error))
            return false;
    return folders;
}

const char *spec_named(cdlab_pool *pool, const char *operand)
{
    const char *path = spec_find(pool, operand, ".");
    return path ? path : operand;
}

/* A pattern for the specs of a folder matches this file as well. A spec may have that name too. */
static bool is_description(cdlab_pool *pool, const char *path)
{
    return strcmp(path_name(path), "experiment.json") == 0 &&
           json_object_get(spec_parse_file(pool, path, IGNORE_ERROR), "specs");
}

static bool add_operand(gathering *all, const char *operand, cdlab_error *error)
{
    cdlab_pool *pool = all->call->pool;
    const char *spec = spec_named(pool, operand);
    const bool is_file =
        !folder_exists(operand) && (file_exists(spec) || fnmatch("*.json", spec, 0) == 0);
    const char *path = experiment_folder(pool, operand, error);
    if (is_command(all->call, "run") && !is_file && folder_exists(path))
        return bad_input(error, "%s is a folder, not a spec; `cdlab reproduce` takes an experiment",
                         operand);
    if (is_command(all->call, "run") || (is_command(all->call, "check") && is_file))
        return is_description(pool, spec) || add_spec(all, spec, NULL, error);
    if (path && file_exists(experiment_file(pool, operand)) && !paths_are_one(path, operand))
        say("note: this is the shipped %s; for the folder here, write ./%s.\n", operand, operand);
    return path && add_path(all, path, error);
}

spec_plan *plans_of_operands(const invocation *call, cdlab_error *error)
{
    cdlab_pool *pool = call->pool;
    gathering all = {call, .how = {call->drivers, pool_object(pool)}, .added = pool_object(pool)};
    if (!call->operand_count && !add_path(&all, shipped_folder(pool), error))
        return NULL;
    for (size_t k = 0; k < call->operand_count; k++)
        if (!add_operand(&all, call->operands[k], error))
            return NULL;
    if (!all.plans)
        bad_input(error, "%s is no spec; `cdlab reproduce` takes it", call->operands[0]);
    return all.plans;
}
