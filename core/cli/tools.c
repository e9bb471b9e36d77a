/* The small commands: inspect, copy and data. */
#include "base/files.h"
#include "cli/inspect.h"
#include "cli/plans.h"
#include "harness/locate.h"

#include <dirent.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

int command_inspect(const invocation *call)
{
    cdlab_error error;
    const char *name = call->operands[0], *path = data_find(call->pool, name, ".");
    json_t *options = pool_json(call->pool, json_object());
    const bool ok = spec_apply_changes(call->pool, options, call->changes, &error) &&
                    inspect_print(path ? path : name, options, call->json, &error);
    return ok ? EXIT_DONE : complain(&error);
}

/* The copy is for `run`, which needs neither the driver's source nor the list of specs. */
static int is_worth_copying(const struct dirent *entry)
{
    const char *ending = strrchr(entry->d_name, '.');
    return ending && strcmp(entry->d_name, "experiment.json") != 0 &&
           (strcmp(ending, ".json") == 0 || strcmp(ending, ".gp") == 0 ||
            strcmp(ending, ".md") == 0);
}

static bool copy_file(cdlab_pool *pool, const char *from, const char *to, const char *name,
                      cdlab_error *error)
{
    size_t size = 0;
    const char *source = path_join(pool, from, name);
    const char *target = path_join(pool, to, name);
    const char *bytes = cdlab_pool_ok(pool, error) ? file_read(pool, source, &size, error) : NULL;
    return bytes && file_write(target, bytes, size, error) && printf("%s\n", target) > 0;
}

int command_copy(const invocation *call)
{
    cdlab_error error;
    const char *from = experiment_folder(call, call->operands[0], &error);
    const char *to = call->operands[call->operand_count - 1];
    struct dirent **entries = NULL;
    const int count = from ? scandir(from, &entries, is_worth_copying, alphasort) : 0;
    bool ok = from;
    for (int e = 0; ok && e < count; e++)
        if (file_exists(path_join(call->pool, to, entries[e]->d_name)))
            ok = cdlab_fail(&error, CDLAB_BAD_INPUT, "%s/%s is already there; name another folder",
                            to, entries[e]->d_name);
    for (int e = 0; e < count; e++) {
        ok = ok && copy_file(call->pool, from, to, entries[e]->d_name, &error);
        free(entries[e]);
    }
    free(entries);
    return ok ? EXIT_DONE : complain(&error);
}

int command_data(const invocation *call)
{
    cdlab_error error;
    const char *home = need_home(call, &error);
    const char **arguments = cdlab_take(call->pool, call->operand_count + 3, sizeof *arguments);
    const char *program = cdlab_adopt(call->pool, realpath("/proc/self/exe", NULL), free);
    if (!home || !cdlab_pool_ok(call->pool, &error))
        return complain(&error);
    arguments[0] = "bash";
    arguments[1] = pool_format(call->pool, "%s/experiments/fetch_data.sh", home);
    memcpy(arguments + 2, call->operands, call->operand_count * sizeof *arguments);
    setenv("CDLAB", program, 1);
    execvp(arguments[0], (char *const *)arguments);
    cdlab_fail(&error, CDLAB_SYSTEM, "cannot start bash, which the download script needs");
    return complain(&error);
}
