/* The stages of `run`, `reproduce`, `job` and `plot`. Their plans have their folders. */
#ifndef CDLAB_CLI_RUN_H
#define CDLAB_CLI_RUN_H

#include "cli/command.h"
#include "run/queue.h"

/* All of the work, or with --shard its share. `largest` becomes the bytes of an instance. */
work_queue *work_of(const invocation *call, const spec_plan *plans, double *largest,
                    cdlab_error *error);

/* Computes the runs that the store lacks. */
bool compute_runs(invocation *call, const spec_plan *plans, cdlab_error *error);
/* The stage that takes the seconds. */
bool compute_seconds(invocation *call, const spec_plan *plans, cdlab_error *error);
/* Writes the report, and says on the terminal what is in it. Needs the lock of OUT. */
bool present(invocation *call, const spec_plan *plans, cdlab_error *error);

/* All three in turn; a share stops after the first. */
bool carry_out(invocation *call, const spec_plan *plans, cdlab_error *error);

#endif
