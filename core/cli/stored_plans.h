/* The plans that are kept with the results. */
#ifndef CDLAB_CLI_STORED_PLANS_H
#define CDLAB_CLI_STORED_PLANS_H

#include "cli/command.h"
#include "plan/planned.h"

/* Writes each as OUT/folder/plan.json; and finds those again, the experiments' in their order. */
bool plans_save(const invocation *call, spec_plan *plans, cdlab_error *error);
spec_plan *plans_load(cdlab_pool *pool, const char *out, cdlab_error *error);
/* The same, but it fails if a folder that it cannot see into, or damage, could hide a run. */
spec_plan *plans_load_all(cdlab_pool *pool, const char *out, cdlab_error *error);
/* plans_load, or the plan of a spec's own folder; then `out` becomes the folder with its store. */
spec_plan *plans_find(cdlab_pool *pool, const char **out, cdlab_error *error);

#endif
