/* Specs get shared, so what they would run is shown, and runs only under --allow-commands. */
#ifndef CDLAB_CLI_CONSENT_H
#define CDLAB_CLI_CONSENT_H

#include "cli/command.h"

bool consent_is_needed(cdlab_pool *pool, const spec_plan *plan);
/* Lists the plans' external solvers and gnuplot scripts. Returns whether there are any. */
bool consent_show_commands(const invocation *call, const spec_plan *plans, FILE *to);
/* Fails if the plans have commands and the user has not allowed them. */
bool consent_check(const invocation *call, const spec_plan *plans, cdlab_error *error);
/* Gnuplot starts in a figure's folder, which may have been sent. This keeps a relative entry of a
 * search path from finding a program or a library there. */
void consent_guard_search_paths(cdlab_pool *pool);

#endif
