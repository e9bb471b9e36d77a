/* The tables that end a command on the terminal. */
#ifndef CDLAB_CLI_OUTCOMES_H
#define CDLAB_CLI_OUTCOMES_H

#include "cli/command.h"
#include "store/summary.h"

/* How each method ended, and what it cost. */
void outcomes_print(const summary *results);
/* The claims that failed, which worsen the status, and a count of the verdicts. */
void verdicts_print(invocation *call, const json_t *claims);

#endif
