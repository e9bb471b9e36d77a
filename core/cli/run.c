/* run and reproduce: plans -> store -> report. */
#include "cli/run.h"
#include "base/os/machine.h"
#include "cli/plans.h"

#include <stdlib.h>

bool carry_out(invocation *call, const spec_plan *plans, cdlab_error *error)
{
    if (!compute_runs(call, plans, error))
        return false;
    if (call->shards)
        return true;
    if (!compute_seconds(call, plans, error))
        return false;
    results_wait(call->pool, call->out);
    return present(call, plans, error);
}

/* Under --slurm the memory that counts is that of the jobs, which check it themselves. */
bool command_run(invocation *call, cdlab_error *error)
{
    if (call->slurm)
        setenv(MEMORY_VARIABLE, "inf", 1);
    spec_plan *plans = plans_of_operands(call, error);
    plans_warn(call->pool, plans);
    if (!plans || !consent_check(call, plans, error) || !folders_claim(call, plans, error))
        return false;
    if (call->slurm) {
        unsetenv(MEMORY_VARIABLE);
        return slurm_submit(call, plans, error);
    }
    if (!carry_out(call, plans, error))
        return false;
    if (call->shards)
        puts("This share is done. When all are, `cdlab plot` on their merged folders draws them;\n"
             "this command without --shard also times them.");
    return true;
}
