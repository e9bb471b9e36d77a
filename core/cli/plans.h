/* The plans that a command works on: a JSON list, each with the `folder` of its results. */
#ifndef CDLAB_CLI_PLANS_H
#define CDLAB_CLI_PLANS_H

#include "cli/command.h"

/* Plans one spec and appends it. Figures, tables and claims are checked too, so that a bad spec is
 * refused before anything runs. `experiment` is NULL for a user's spec. */
json_t *plans_add(const invocation *call, const planner *how, const char *path,
                  const char *experiment, json_t *plans, cdlab_error *error);
json_t *plans_of_specs(const invocation *call, cdlab_error *error);
/* Prints the likely mistakes that planning found. */
void plans_warn(const invocation *call, const json_t *plans);

#endif
