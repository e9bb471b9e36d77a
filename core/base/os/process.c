#include "base/os/process.h"
#include "base/os/system.h"

#include <errno.h>
#include <sys/wait.h>
#include <unistd.h>

static void drain(int input, draft *into)
{
    char chunk[4096];
    for (ssize_t size; (size = read(input, chunk, sizeof chunk)) > 0 || (size && errno == EINTR);)
        draft_append(into, chunk, size > 0 ? (size_t)size : 0);
}

static bool ended_well(pid_t child, const char *name, draft *output, cdlab_error *error)
{
    enum { SHOWN = 400 };
    int status = 0;
    while (waitpid(child, &status, 0) < 0 && errno == EINTR)
        continue;
    const char *text = draft_text(output);
    if (text && WIFEXITED(status) && WEXITSTATUS(status) == 0)
        return true;
    const char *tail = text ? text + (output->size > SHOWN ? output->size - SHOWN : 0) : "";
    return cdlab_fail(error, CDLAB_SYSTEM, "%s failed: %s", name, *tail ? tail : "no message");
}

const char *process_run(cdlab_pool *pool, const char *folder, const char *const *arguments,
                        cdlab_error *error)
{
    draft *output = draft_create(pool, error);
    int ends[2];
    if (!output)
        return NULL;
    pid_t child = 0;
    int cause = system_pipe(ends);
    if (!cause) {
        cause = system_spawn(&child, SYSTEM_OUR_GROUP, (int[]){-1, ends[1], ends[1]}, 3, folder,
                             arguments, system_environment());
        close(ends[1]);
        drain(ends[0], output);
        close(ends[0]);
    }
    if (cause) {
        cdlab_fail(error, CDLAB_SYSTEM, "cannot start %s: %s", arguments[0],
                   system_error(cause).text);
        return NULL;
    }
    return ended_well(child, arguments[0], output, error) ? draft_text(output) : NULL;
}
