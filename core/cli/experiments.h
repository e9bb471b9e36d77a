/* An experiment is a folder whose experiment.json lists its specs. Those in the home's experiments/
 * are shipped, and are also known by their names there. */
#ifndef CDLAB_CLI_EXPERIMENTS_H
#define CDLAB_CLI_EXPERIMENTS_H

#include "cli/command.h"
#include "plan/planned.h"

/* The folder that an operand names: a shipped one, or else the path as it is. */
const char *experiment_folder(const invocation *call, const char *operand, cdlab_error *error);
/* Its experiment.json, checked. */
json_t *experiment_read(const invocation *call, const char *operand, cdlab_error *error);
/* The name of each shipped experiment; one in a folder of several is "more/name". */
json_t *experiments_shipped(cdlab_pool *pool);

/* "figure3", of an item of its "specs". */
const char *experiment_spec_name(cdlab_pool *pool, const json_t *file);

/* The plans of the operands, each an experiment, one of its specs, or a folder of experiments. */
spec_plan *plans_of_experiments(const invocation *call, cdlab_error *error);

#endif
