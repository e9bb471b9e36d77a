/* The same command as a Slurm job array, and a job that waits for it and writes the report. */
#ifndef CDLAB_CLI_SLURM_H
#define CDLAB_CLI_SLURM_H

#include "cli/command.h"

bool slurm_submit(const invocation *call, cdlab_error *error);

#endif
