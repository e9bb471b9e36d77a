/* Writes the report of some plans, and says on the terminal what is in it. */
#ifndef CDLAB_CLI_PRESENT_H
#define CDLAB_CLI_PRESENT_H

#include "cli/command.h"
#include "plan/planned.h"

/* Needs the lock of `out`. Returns the exit status. `explained`: the user has been told why any
 * runs are missing. */
int present(const invocation *call, const char *out, const spec_plan *plans, bool explained);

#endif
