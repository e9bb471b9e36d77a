#include "report/stale.h"
#include "base/files.h"
#include "report/figures/figures.h"
#include "report/typeset/item.h"
#include "store/ownership.h"

#include <string.h>
#include <strings.h>
#include <unistd.h>

/* A file system may not tell capitals apart. */
static bool is_named(const json_t *item, const char *name)
{
    const char *own = cdlab_get_text(item, "name");
    return (own && strcasecmp(own, name) == 0) ||
           json_object_get(json_object_get(item, "copies"), name);
}

static bool is_listed(const json_t *items, const char *name, bool is_table)
{
    for (size_t i = 0; i < json_array_size(items); i++) {
        const json_t *item = json_array_get(items, i);
        if (!cdlab_get_text(item, "table") != is_table &&
            (is_named(item, name) || is_named(json_object_get(item, "companion"), name)))
            return true;
    }
    return false;
}

static void remove_table(cdlab_pool *pool, const summary *results, const char *folder,
                         const char *name)
{
    static const char *const endings[] = {".md", ".csv", ".tex"};
    cdlab_error ignored;
    const char *stem = path_join(pool, folder, name), *path = pool_format(pool, "%s.tex", stem);
    const char *label = pool_format(pool, "{%s}", label_for_latex(pool, "tab", results, name));
    const char *text = path && label ? file_read(pool, path, NULL, &ignored) : NULL;
    if (!text || strncmp(text, LATEX_TABLE_HEADER, strlen(LATEX_TABLE_HEADER)) != 0 ||
        !strstr(text, label))
        return;
    for (size_t e = 0; e < LENGTH(endings); e++)
        if ((path = pool_format(pool, "%s%s", stem, endings[e])))
            unlink(path);
}

void stale_remove(const summary *results, const char *folder, const json_t *items)
{
    SCOPED cdlab_pool *pool = cdlab_pool_create();
    const json_t *entries = folder_entries(pool, folder);
    for (size_t e = 0; e < json_array_size(entries); e++) {
        const char *name = json_string_value(json_array_get(entries, e)), *dot = strrchr(name, '.');
        const char *stem = dot ? pool_format(pool, "%.*s", (int)(dot - name), name) : NULL;
        if (!dot && !is_listed(items, name, false))
            folder_remove_figure(pool, path_join(pool, folder, name), name);
        else if (stem && strcmp(dot, ".tex") == 0 && !is_listed(items, stem, true))
            remove_table(pool, results, folder, stem);
    }
}
