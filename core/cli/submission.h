/* What Slurm's jobs are to do: a file in OUT/slurm with the plans, and beside it a mark for each
 * share that has come to its end. */
#ifndef CDLAB_CLI_SUBMISSION_H
#define CDLAB_CLI_SUBMISSION_H

#include "cli/command.h"
#include "plan/planned.h"

/* The operands of `cdlab job`: the file, and then the folders that are veiled in it. */
json_t *submission_write(const invocation *call, const spec_plan *plans, cdlab_error *error);
/* Its plans, if this job can and should work on them. The call gets its styles. */
spec_plan *submission_read(invocation *call, cdlab_error *error);
bool submission_mark_share(const invocation *call, cdlab_error *error);

#endif
