/* clean: drops from the store what no plan in the folder names. */
#include "base/files.h"
#include "base/os/machine.h"
#include "cli/stored_plans.h"
#include "store/unnamed.h"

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
    size_t runs = 0, index;
    double bytes = 0;
    const json_t *path;
    json_array_foreach (paths, index, path) {
        struct stat status;
        runs += is_run(json_string_value(path));
        bytes += lstat(json_string_value(path), &status) == 0 ? (double)status.st_size : 0;
    }
    const size_t others = json_array_size(paths) - runs;
    printf("%s %zu stored run%s and %zu other file%s that no plan names (%s).\n",
           call->dry_run ? "Would remove" : "Removing", runs, plural(runs), others, plural(others),
           machine_bytes(bytes).text);
}

/* An instance's folder goes with its last file. */
static bool remove_files(cdlab_pool *pool, const json_t *paths, cdlab_error *error)
{
    for (size_t k = 0; k < json_array_size(paths); k++) {
        const char *path = json_string_value(json_array_get(paths, k));
        if (unlink(path) != 0 && errno != ENOENT)
            return file_failure(error, "remove", path);
        rmdir(path_folder(pool, path));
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
