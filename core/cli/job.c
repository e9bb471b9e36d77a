/* job: what Slurm runs. A submission is a file in OUT/slurm with the plans, and beside it a mark
 * for each share that has come to its end. The operands are that file and the folders veiled in it.
 */
#include "base/digest.h"
#include "base/files.h"
#include "base/os/machine.h"
#include "base/places.h"
#include "base/provenance.h"
#include "cli/plans.h"
#include "cli/run.h"

#include <unistd.h>

/* A plan's keys are of the code that made it. A driver with no revision goes by the program. */
static digest code_of(const invocation *call)
{
    digest code = digest_format("%s", this_build.numerical_code);
    for (const cdlab_driver *const *it = call->drivers->drivers; *it; it++)
        code = digest_format("%s %s", code.text,
                             (*it)->revision ? (*it)->revision : digest_program().text);
    return code;
}

static void make_absolute(cdlab_pool *pool, json_t *item)
{
    const char *path = cdlab_get_text(item, "path");
    if (path)
        json_object_set_new(item, "path", json_string_nocheck(path_absolute(pool, path)));
}

const char *job_prepare(const invocation *call, const spec_plan *plans, cdlab_error *error)
{
    cdlab_pool *pool = call->pool;
    json_t *folders = pool_object(pool), *documents = json_array();
    for (const spec_plan *plan = plans; plan; plan = plan->next) {
        make_absolute(pool, plan->document);
        for (member item = members_at(plan->document, "cases"); member_next(&item);)
            make_absolute(pool, json_object_get(item.value, "source"));
        json_array_append_new(documents, plan_edited(plan->document, value_veiled, folders));
    }
    const json_t *file = pool_json(
        pool, json_pack("{si ss sI sO* so}", "format", FORMAT, "code", code_of(call).text, "shares",
                        (json_int_t)call->slurm, "styles", call->styles, "plans", documents));
    const digest name = digest_format("%d %.9f", (int)getpid(), machine_wall_seconds());
    const char *path = pool_format(pool, "%s/slurm/%.12s.json", call->out, name.text);
    const char *operands = shell_word(pool, path);
    for (member folder = {folders}; member_next(&folder);)
        operands = pool_format(pool, "%s %s", operands, shell_word(pool, folder.text));
    return cdlab_pool_ok(pool, error) && file_write_json(path, file, error) ? operands : NULL;
}

static const char *mark_of(const invocation *call, size_t share)
{
    return pool_format(call->pool, "%s.done-%zu", call->operands[0], share + 1);
}

/* The report's job has the time of one share, so it makes up for one that died and no more. */
static bool check_shares(const invocation *call, size_t shares, cdlab_error *error)
{
    size_t lost = 0;
    for (size_t share = 0; share < shares; share++)
        lost += !file_exists(mark_of(call, share));
    return (lost <= 1 && lost < shares) ||
           cdlab_fail(error, CDLAB_SYSTEM,
                      "%zu of the %zu shares were cancelled or did not finish, so nothing more is "
                      "computed and no report is written. Submit the same command again; it "
                      "carries on from the finished runs",
                      lost, shares);
}

/* The machine that planned may have had less memory, or more. */
static bool check_memory(const spec_plan *plan, cdlab_error *error)
{
    for (size_t c = 0; c < plan->case_count; c++)
        if (!machine_has_room(plan->cases[c].bytes, "this instance", error))
            return cdlab_blame(error, "%s: problem", plan->name);
    return true;
}

/* The plans, if this job can and should work on them. */
static spec_plan *read_submission(invocation *call, cdlab_error *error)
{
    cdlab_pool *pool = call->pool;
    json_t *file = json_load_file(call->operands[0], 0, NULL);
    file = file ? pool_json(pool, file) : NULL;
    if (!cdlab_text_is(file, "code", code_of(call).text)) {
        bad_input(error, "%s %s; submit the command again", call->operands[0],
                  file ? "was submitted by another build of cdlab" : "is missing or damaged");
        return NULL;
    }
    if (!call->shards && !check_shares(call, cdlab_get_count(file, "shares"), error))
        return NULL;
    json_t *folders = pool_object(pool);
    for (size_t k = 1; k < call->operand_count; k++)
        json_object_set_new(folders, folder_veiled(pool, call->operands[k]),
                            json_string_nocheck(call->operands[k]));
    call->styles = json_object_get(file, "styles");
    spec_plan *plans = NULL;
    for (member item = members_at(file, "plans"); member_next(&item);) {
        json_t *document = pool_json(pool, plan_edited(item.value, value_revealed, folders));
        json_object_set_new(document, "provenance", plan_provenance());
        spec_plan *plan = plan_read(pool, document, error);
        if (!plan || !check_memory(plan, error))
            return NULL;
        plans_insert(&plans, plan);
    }
    return plans;
}

bool command_job(invocation *call, cdlab_error *error)
{
    say_no_paths(); /* its log lies among the results */
    const spec_plan *plans = read_submission(call, error);
    if (!plans || !consent_check(call, plans, error) || !carry_out(call, plans, error))
        return false;
    return !call->shards || file_write(mark_of(call, call->shard), "", 0, error);
}
