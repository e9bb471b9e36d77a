/* The plans that a command works on, as a list. */
#ifndef CDLAB_CLI_PLANS_H
#define CDLAB_CLI_PLANS_H

#include "cli/command.h"
#include "plan/planned.h"

/* Plans one spec and appends it. Figures, tables and claims are checked too, so that a bad spec is
 * refused before anything runs. `place` is NULL for a user's spec, and otherwise holds the plan's
 * keys experiment, chapter and position. */
bool plans_add(const invocation *call, const planner *how, const char *path, json_t *place,
               spec_plan **plans, cdlab_error *error);
spec_plan *plans_of_specs(const invocation *call, cdlab_error *error);
/* Prints the likely mistakes that planning found. */
void plans_warn(const invocation *call, const spec_plan *plans);

#endif
