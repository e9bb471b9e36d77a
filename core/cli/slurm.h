/* A command as a Slurm job array, and a job that waits for it and writes the report. Both are
 * `cdlab job`, on the plans as they were submitted. */
#ifndef CDLAB_CLI_SLURM_H
#define CDLAB_CLI_SLURM_H

#include "cli/command.h"

/* The plans have their folders. */
bool slurm_submit(const invocation *call, const spec_plan *plans, cdlab_error *error);
/* Writes down what the jobs are to do. Returns the operands of `cdlab job`, quoted for the shell.
 */
const char *job_prepare(const invocation *call, const spec_plan *plans, cdlab_error *error);

#endif
