/* data: the script that downloads the papers' sets. */
#include "base/os/system.h"
#include "cli/command.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

bool command_data(invocation *call, cdlab_error *error)
{
    const char *program = system_program(call->pool);
    const char **arguments = cdlab_take(call->pool, call->operand_count + 3, sizeof *arguments);
    if (!cdlab_pool_ok(call->pool, error))
        return false;
    arguments[0] = "bash";
    arguments[1] = pool_format(call->pool, "%s/experiments/fetch_data.sh", call->home);
    memcpy(arguments + 2, call->operands, call->operand_count * sizeof *arguments);
    setenv("CDLAB", program ? program : "cdlab", 1);
    execvp(arguments[0], (char *const *)arguments);
    return cdlab_fail(error, CDLAB_SYSTEM, "cannot start bash, which the download script needs");
}
