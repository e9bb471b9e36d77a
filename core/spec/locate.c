#include "spec/locate.h"
#include "base/files.h"
#include "base/os/system.h"
#include "base/places.h"
#include "base/provenance.h"
#include "base/spelling.h"

#include <stdlib.h>
#include <string.h>

/* A path that is absolute is in no folder but its own. */
static const char *in_folder(cdlab_pool *pool, const char *folder, const char *name)
{
    static const char *const endings[] = {"", ".gz", ".bz2", ".xz", ".tar.gz"};
    const char *stem = path_from(pool, folder, name);
    for (size_t k = 0; k < LENGTH(endings); k++) {
        const char *path = pool_format(pool, "%s%s", stem, endings[k]);
        if (file_exists(path))
            return path;
    }
    return NULL;
}

const char *data_beside(cdlab_pool *pool, const char *name, const char *folder)
{
    return *name == '/' ? NULL : in_folder(pool, folder, name);
}

const char *spec_folder_of(const json_t *spec, const char *name, const char *own)
{
    const char *folder = cdlab_get_text(json_object_get(spec, "folders"), name);
    return folder ? folder : own;
}

const char *data_find(cdlab_pool *pool, const char *name, const char *beside)
{
    const char *path = beside ? in_folder(pool, beside, name) : NULL;
    char *rest = pool_format(pool, "%s:data", or_empty(getenv("CDLAB_DATA")));
    for (const char *folder; !path && (folder = strsep(&rest, ":"));)
        path = *folder ? in_folder(pool, folder, name) : NULL;
    return path;
}

const char *spec_find(cdlab_pool *pool, const char *name, const char *folder)
{
    const char *const folders[] = {folder, shipped_folder(pool)};
    for (size_t k = 0; k < 2 * LENGTH(folders); k++) {
        const char *path = path_from(pool, folders[k / 2], name);
        path = k % 2 ? pool_format(pool, "%s.json", path) : path;
        if (file_exists(path))
            return path;
    }
    return NULL;
}

static bool is_home(cdlab_pool *pool, const char *folder)
{
    return folder && file_exists(pool_format(pool, "%s/plots/style.gp", folder));
}

static const char *home_above_program(cdlab_pool *pool)
{
    enum { LEVELS = 4 }; /* as from build/tests/unit/ */
    const char *folder = system_program(pool);
    for (int level = 0; folder && level < LEVELS; level++) {
        folder = path_folder(pool, folder);
        const char *shared = folder ? pool_format(pool, "%s/share/cdlab", folder) : NULL;
        if (is_home(pool, folder))
            return folder;
        if (is_home(pool, shared))
            return shared;
    }
    return NULL;
}

const char *home_find(cdlab_pool *pool)
{
    const char *home = getenv("CDLAB_HOME");
    if (home && *home)
        return is_home(pool, home) ? home : NULL;
    home = home_above_program(pool);
    if (home)
        return home;
    return is_home(pool, this_build.home) ? this_build.home : NULL;
}

const char *shipped_folder(cdlab_pool *pool)
{
    const char *home = home_find(pool);
    return home ? path_absolute(pool, path_join(pool, home, "experiments")) : "/nowhere";
}
