/* The plans that are kept with the results. */
#ifndef CDLAB_CLI_STORED_PLANS_H
#define CDLAB_CLI_STORED_PLANS_H

#include "cli/command.h"

/* Writes each as OUT/folder/plan.json; and finds those again, the experiments' in their order. */
bool plans_save(const invocation *call, const json_t *plans, cdlab_error *error);
json_t *plans_load(cdlab_pool *pool, const char *out, cdlab_error *error);
/* The same, or the one plan of a spec's own folder; then `out` becomes the folder with its store.
 */
json_t *plans_find(cdlab_pool *pool, const char **out, cdlab_error *error);

#endif
