/* From a command's operands to its plans. Figures, tables and claims are checked too, so that a bad
 * spec is refused before anything runs. */
#ifndef CDLAB_CLI_OPERANDS_H
#define CDLAB_CLI_OPERANDS_H

#include "cli/command.h"

/* The file of a spec that is named as `extends` may name it; or else the operand as it is. */
const char *spec_named(cdlab_pool *pool, const char *operand);

/* Those of `run` are specs. Any other command's are experiments, specs of those or folders of them,
 * and `check` takes both kinds. */
spec_plan *plans_of_operands(const invocation *call, cdlab_error *error);

#endif
