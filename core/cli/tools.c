/* The small commands: copy and data. */
#include "base/files.h"
#include "base/os/system.h"
#include "base/spelling.h"
#include "cli/experiments.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* The driver is in the program already. */
static bool is_worth_copying(const char *name)
{
    const char *ending = strrchr(name, '.');
    return *name != '.' && !(ending && word_among(ending, ".c|.h"));
}

/* Maps each target to its source in `copies`, for the files of inner folders too. */
static void list_copies(cdlab_pool *pool, const char *from, const char *to, json_t *copies)
{
    const json_t *names = folder_entries(pool, from);
    for (size_t e = 0; e < json_array_size(names); e++) {
        const char *name = json_string_value(json_array_get(names, e));
        if (!is_worth_copying(name))
            continue;
        const char *source = path_join(pool, from, name), *target = path_join(pool, to, name);
        if (folder_exists(source))
            list_copies(pool, source, target, copies);
        else
            json_object_set_new_nocheck(copies, target, json_string_nocheck(source));
    }
}

static bool copy_files(cdlab_pool *pool, json_t *copies, cdlab_error *error)
{
    const char *target;
    json_t *source;
    json_object_foreach (copies, target, source)
        if (path_is_taken(target))
            return cdlab_fail(error, CDLAB_BAD_INPUT, "%s is already there; name another folder",
                              target);
    json_object_foreach (copies, target, source) {
        size_t size = 0;
        const char *bytes = file_read(pool, json_string_value(source), &size, error);
        if (!bytes || !file_write(target, bytes, size, error))
            return false;
        puts(target);
    }
    return cdlab_pool_ok(pool, error);
}

int command_copy(const invocation *call)
{
    cdlab_error error;
    const char *from = experiment_folder(call, call->operands[0], &error);
    json_t *copies = pool_json(call->pool, json_object());
    if (from)
        list_copies(call->pool, from, call->operands[call->operand_count - 1], copies);
    return from && copy_files(call->pool, copies, &error) ? EXIT_DONE : complain(&error);
}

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
