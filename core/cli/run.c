/* reproduce, run and plot: plans -> store -> report. */
#include "base/os/blas.h"
#include "cli/consent.h"
#include "cli/experiments.h"
#include "cli/plans.h"
#include "cli/present.h"
#include "cli/progress.h"
#include "cli/slurm.h"
#include "cli/stored_plans.h"
#include "plan/pins.h"
#include "run/workers.h"
#include "store/ownership.h"

#include <math.h>
#include <stdio.h>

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
    if (!work || !queue_drop_stored(work, call->out, error) || !plans_save(call, plans, error))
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

static int carry_out(const invocation *call, spec_plan *plans, cdlab_error *error)
{
    int status = EXIT_DONE;
    plans_warn(call, plans);
    if (!consent_is_given(call, plans))
        return EXIT_USAGE;
    if (plans && call->slurm)
        return slurm_submit(call, error) ? EXIT_DONE : complain(error);
    if (!plans || !fill_store(call, plans, &status, error))
        return complain(error);
    if (!call->shards)
        return worse_status(status, present(call, call->out, plans, status != EXIT_DONE));
    puts("This share is done. When all are, `cdlab plot` on their merged folders draws them.");
    return status;
}

int command_reproduce(const invocation *call)
{
    cdlab_error error;
    return carry_out(call, plans_of_experiments(call, &error), &error);
}

int command_run(const invocation *call)
{
    cdlab_error error;
    return carry_out(call, plans_of_specs(call, &error), &error);
}

int command_plot(const invocation *call)
{
    cdlab_error error;
    const char *out = call->operand_count ? call->operands[0] : call->out;
    spec_plan *plans = plans_load(call->pool, out, &error);
    if (!plans)
        return complain(&error);
    int status = EXIT_DONE;
    for (spec_plan *plan = plans; plan; plan = plan->next) {
        bool current = true;
        if (!plan_refresh(call->pool, call->drivers, plan, &current, &error))
            status = worse_status(status, complain(&error));
        if (!current)
            printf("note: the settings in %s have changed; these are the runs of the old ones.\n",
                   plan->path);
        cdlab_error ignored; /* an experiment that this program lacks keeps its stored chapter */
        const json_t *chapter =
            plan_study(plan) ? experiment_read(call, plan_study(plan), &ignored) : NULL;
        plan->chapter = chapter ? chapter : plan->chapter;
    }
    plans_warn(call, plans);
    if (!consent_is_given(call, plans))
        return EXIT_USAGE;
    if (!ownership_check(out, plans, &error))
        return complain(&error);
    return worse_status(status, present(call, out, plans, false));
}
