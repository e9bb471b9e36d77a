/* The stages of `run`, `reproduce`, `job` and `plot`, in their order. */
#ifndef CDLAB_CLI_RUN_H
#define CDLAB_CLI_RUN_H

#include "cli/command.h"
#include "run/queue.h"
#include "store/summary.h"

/* folders.c: gives each plan its folder in OUT, and leaves word of it there. */
bool folders_claim(const invocation *call, spec_plan *plans, cdlab_error *error);

/* slurm.c: has the stages below done by an array of jobs, and by one that waits for it. */
bool slurm_submit(const invocation *call, const spec_plan *plans, cdlab_error *error);
/* job.c: writes down what they are to do. Returns the operands of `cdlab job`, for the shell. */
const char *job_prepare(const invocation *call, const spec_plan *plans, cdlab_error *error);

/* run.c: the runs, their seconds and the report. A share stops after the first. */
bool carry_out(invocation *call, const spec_plan *plans, cdlab_error *error);

/* compute.c: the work, or this share of it. `largest` becomes the bytes of its largest instance. */
work_queue *work_of(const invocation *call, const spec_plan *plans, double *largest,
                    cdlab_error *error);
bool compute_runs(invocation *call, const spec_plan *plans, cdlab_error *error);
bool compute_seconds(invocation *call, const spec_plan *plans, cdlab_error *error);

/* present.c: writes the report. Needs the lock of OUT. */
bool present(invocation *call, const spec_plan *plans, cdlab_error *error);
/* outcomes.c: how each method ended, and what it cost. */
void outcomes_print(const summary *results);
/* verdicts.c: the claims that failed, which worsen the status, and a count of all. */
void verdicts_print(invocation *call, const json_t *claims);

#endif
