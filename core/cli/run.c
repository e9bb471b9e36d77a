/* reproduce, run and plot: plans -> store -> report. */
#include "base/files.h"
#include "base/os/blas.h"
#include "base/os/machine.h"
#include "base/places.h"
#include "cli/consent.h"
#include "cli/experiments.h"
#include "cli/plans.h"
#include "cli/present.h"
#include "cli/progress.h"
#include "cli/slurm.h"
#include "cli/stored_plans.h"
#include "cli/submission.h"
#include "plan/pins.h"
#include "run/workers.h"
#include "store/ownership.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void announce(const work_queue *work, workload load, size_t threads)
{
    if (work->damaged)
        printf("Damaged files in the store, to be made again: %zu.\n", work->damaged);
    printf("Runs: %zu stored, %zu to compute", work->stored, load.runs);
    if (load.instances)
        printf(" on %zu instance%s, with -j %zu", load.instances, load.instances > 1 ? "s" : "",
               threads);
    puts(".");
}

/* False if the results cannot be stored; a run that breaks only worsens `status`. */
static bool fill_store(const invocation *call, spec_plan *plans, int *status, cdlab_error *error)
{
    work_queue *work = queue_create(call->pool, plans, error);
    if (work && call->shards)
        queue_keep_shard(work, call->shard, call->shards);
    if (!work || !queue_drop_stored(work, call->out, error))
        return false;

    double largest = 0;
    for (size_t i = 0; i < work->count; i++)
        largest = fmax(largest, work->instances[i].bytes);
    const size_t threads = blas_count_workers(job_count(call), largest);
    if (threads < call->jobs)
        printf("note: using -j %zu, since this OpenBLAS can serve no more workers here.\n",
               threads);
    progress meter = progress_begin(call->pool, queue_workload(work));
    const worker_options options = {call->drivers, call->out,      threads,
                                    progress_show, progress_broke, &meter};
    announce(work, meter.total, options.threads);
    const bool stored = workers_run(&options, work, error);
    progress_end(&meter);
    *status = meter.status;
    return stored || cdlab_blame(error, "stopped, keeping the finished runs for the same command");
}

/* False if the seconds cannot be stored. */
static bool take_seconds(const invocation *call, const spec_plan *plans, int *status,
                         cdlab_error *error)
{
    progress meter = progress_begin(call->pool, (workload){0});
    const timing_options options = {call->drivers,        call->out,      call->retime,
                                    progress_show_timing, progress_broke, &meter};
    timing_tally done = {0};
    bool stored = true;
    for (const spec_plan *plan = plans; plan && stored; plan = plan->next)
        stored = timing_run(&options, plan, &done, error);
    progress_end_timing(&meter, done);
    *status = worse_status(*status, meter.status);
    return stored;
}

static int carry_out(const invocation *call, spec_plan *plans, cdlab_error *error)
{
    int status = EXIT_DONE;
    const bool is_job =
        strcmp(call->command, "job") == 0; /* which was warned, and has its folders */
    plans_warn(call, is_job ? NULL : plans);
    if (!consent_is_given(call, plans))
        return EXIT_USAGE;
    if (!plans || (!is_job && !plans_claim(call, plans, error)))
        return complain(error);
    if (call->slurm)
        return slurm_submit(call, plans, error) ? EXIT_DONE : complain(error);
    if (!fill_store(call, plans, &status, error))
        return complain(error);
    if (!call->shards) {
        if (!take_seconds(call, plans, &status, error))
            return complain(error);
        plans_lock(call->pool, call->out);
        return worse_status(status, present(call, call->out, plans, status != EXIT_DONE));
    }
    if (is_job)
        return submission_mark_share(call, error) ? status : complain(error);
    puts("This share is done. When all are, `cdlab plot` on their merged folders draws them;\n"
         "this command without --shard also times them.");
    return status;
}

/* Under --slurm the memory that counts is that of the jobs, which check it themselves. */
static int plan_and_carry_out(const invocation *call,
                              spec_plan *plan(const invocation *call, cdlab_error *error))
{
    cdlab_error error;
    if (call->slurm)
        setenv(MEMORY_VARIABLE, "inf", 1);
    spec_plan *plans = plan(call, &error);
    if (call->slurm)
        unsetenv(MEMORY_VARIABLE);
    return carry_out(call, plans, &error);
}

int command_reproduce(const invocation *call)
{
    return plan_and_carry_out(call, plans_of_experiments);
}

int command_run(const invocation *call)
{
    return plan_and_carry_out(call, plans_of_specs);
}

int command_job(const invocation *call)
{
    cdlab_error error;
    invocation job = *call;
    print_veiled_paths(); /* its log lies among the results */
    return carry_out(&job, submission_read(&job, &error), &error);
}

/* An upgrade replaces the shipped specs, and their new figures and claims may need other runs. */
static bool follows_its_spec(cdlab_pool *pool, const spec_plan *plan)
{
    const char *parent =
        json_string_value(json_array_get(json_object_get(plan->document, "parents"), 0));
    return file_exists(plan->path) && (!parent || file_exists(path_revealed(pool, ".", parent))) &&
           (!plan_shipped_name(pool, plan) || plan_is_of_this_release(plan->document));
}

/* Gives the plans the present words of their specs and experiments, where those are about the runs
 * that are stored. */
static int refresh(const invocation *call, spec_plan *plans)
{
    cdlab_error error;
    json_t *outdated = pool_json(call->pool, json_object());
    int status = EXIT_DONE;
    for (spec_plan *plan = plans; plan; plan = plan->next) {
        bool current = false;
        const bool follows = follows_its_spec(call->pool, plan);
        if (follows && !plan_refresh(call->pool, call->drivers, plan, &current, &error))
            status = worse_status(status, complain(&error));
        else if (follows && !current)
            print_plain(
                stdout,
                pool_format(
                    call->pool,
                    "note: the settings or files of %s have changed, so its runs keep their old "
                    "titles, figures and claims; run it for the new ones.\n",
                    plan->path));
        if (!current)
            cdlab_set_flag(outdated, plan->experiment, true);
    }
    for (spec_plan *plan = plans; plan; plan = plan->next) {
        const char *study = plan_study(plan);
        if (study && !json_object_get(outdated, plan->experiment) && folder_exists(study)) {
            json_t *chapter = experiment_read(call, path_absolute(call->pool, study), &error);
            if (!chapter)
                return complain(&error);
            json_object_set(plan->document, "chapter", chapter);
        }
    }
    return status;
}

int command_plot(const invocation *call)
{
    cdlab_error error;
    const char *out = results_named(call, &error);
    if (!out)
        return complain(&error);
    plans_lock(call->pool, out);
    spec_plan *stored = plans_load(call->pool, out, PLANS_TO_DRAW, &error), *plans = NULL;
    if (!stored)
        return complain(&error);
    const int status = refresh(call, stored);
    for (; stored; stored = stored->next) {
        spec_plan *plan = plan_open(call->pool, stored->document, &error);
        if (!plan)
            return complain(&error);
        plans_insert(&plans, plan);
    }
    plans_warn(call, plans);
    if (!consent_is_given(call, plans))
        return EXIT_USAGE;
    if (!ownership_check(out, plans, &error))
        return complain(&error);
    return worse_status(status, present(call, out, plans, false));
}
