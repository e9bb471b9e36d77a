/* clean: drops from the store what no plan in the folder names. */
#include "base/files.h"
#include "base/os/machine.h"
#include "cli/plans.h"
#include "store/store.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* A run is KEY-REPEAT.json; the rest are facts, vectors, and parts that a killed process left. */
static bool is_run(const char *path)
{
    const char *dash = strrchr(path_name(path), '-');
    const size_t digits = dash ? strspn(dash + 1, "0123456789") : 0;
    return digits && strcmp(dash + 1 + digits, ".json") == 0;
}

static void announce(const invocation *call, const json_t *paths)
{
    size_t runs = 0;
    double bytes = 0;
    for (member path = {paths}; member_next(&path);) {
        struct stat status;
        runs += is_run(path.text);
        bytes += lstat(path.text, &status) == 0 ? (double)status.st_size : 0;
    }
    const size_t others = json_array_size(paths) - runs;
    printf("%s %zu stored run%s and %zu other file%s that no plan names (%s).\n",
           call->dry_run ? "Would remove" : "Removing", runs, plural(runs), others, plural(others),
           machine_bytes(bytes).text);
}

/* An instance's folder goes with its last file. */
static bool remove_files(cdlab_pool *pool, const json_t *paths, cdlab_error *error)
{
    for (member path = {paths}; member_next(&path);) {
        if (unlink(path.text) != 0 && errno != ENOENT)
            return file_failure(error, "remove", path.text);
        rmdir(path_folder(pool, path.text));
    }
    return true;
}

bool command_clean(invocation *call, cdlab_error *error)
{
    results_wait(call->pool, call->out);
    const spec_plan *plans = plans_load(call->pool, call->out, PLANS_IN_USE, error);
    const json_t *paths = plans ? store_unnamed(call->pool, call->out, plans, error) : NULL;
    if (!paths)
        return false;
    announce(call, paths);
    return call->dry_run || remove_files(call->pool, paths, error);
}
