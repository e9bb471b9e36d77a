/* The plans that a command works on: a JSON list, each with the `folder` of its results. */
#ifndef CDLAB_CLI_PLANS_H
#define CDLAB_CLI_PLANS_H

#include "cli/command.h"

/* Both check figures, tables and claims too, so that a bad spec is refused before anything runs. */
json_t *plans_of_specs(const invocation *call, cdlab_error *error);
json_t *plans_of_experiments(const invocation *call, cdlab_error *error);

/* The folder of a shipped experiment, and its experiment.json. */
const char *experiment_folder(const invocation *call, const char *name, cdlab_error *error);
json_t *experiment_read(const invocation *call, const char *name, cdlab_error *error);

/* Writes each as OUT/folder/plan.json; and finds those again, the experiments' in their order. */
bool plans_save(const invocation *call, const json_t *plans, cdlab_error *error);
json_t *plans_load(cdlab_pool *pool, const char *out, cdlab_error *error);

#endif
