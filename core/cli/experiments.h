/* The shipped experiments: each is a driver, and a folder of specs that experiment.json lists. */
#ifndef CDLAB_CLI_EXPERIMENTS_H
#define CDLAB_CLI_EXPERIMENTS_H

#include "cli/command.h"
#include "plan/planned.h"

const char *experiment_folder(const invocation *call, const char *name, cdlab_error *error);
/* Its experiment.json. */
json_t *experiment_read(const invocation *call, const char *name, cdlab_error *error);
/* "figure3", of an item of its "specs". */
const char *experiment_spec_name(cdlab_pool *pool, const json_t *file);

/* The plans of the operands, each "experiment" or "experiment/spec"; without any, of all. */
spec_plan *plans_of_experiments(const invocation *call, cdlab_error *error);

#endif
