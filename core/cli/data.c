/* data: the script that downloads the papers' sets. */
#include "base/os/system.h"
#include "cli/command.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

int command_data(const invocation *call)
{
    cdlab_error error;
    const char *home = need_home(call, &error);
    const char **arguments = cdlab_take(call->pool, call->operand_count + 3, sizeof *arguments);
    const char *program = system_program(call->pool);
    if (!home || !cdlab_pool_ok(call->pool, &error))
        return complain(&error);
    arguments[0] = "bash";
    arguments[1] = pool_format(call->pool, "%s/experiments/fetch_data.sh", home);
    memcpy(arguments + 2, call->operands, call->operand_count * sizeof *arguments);
    setenv("CDLAB", program ? program : "cdlab", 1);
    execvp(arguments[0], (char *const *)arguments);
    cdlab_fail(&error, CDLAB_SYSTEM, "cannot start bash, which the download script needs");
    return complain(&error);
}
