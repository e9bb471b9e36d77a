#include "report/stale.h"
#include "base/files.h"
#include "report/figures/figures.h"
#include "report/typeset/item.h"
#include "store/ownership.h"

#include <ctype.h>
#include <string.h>
#include <unistd.h>

/* A file system may not tell capitals apart. */
static const char *folded(cdlab_pool *pool, const char *name, const char *ending)
{
    char *file = pool_format(pool, "%s%s", or_empty(name), ending);
    for (char *c = file; c && *c; c++)
        *c = (char)tolower((unsigned char)*c);
    return or_empty(file);
}

/* A figure has a folder, and so have its copies and its companion. A table has its LaTeX. */
static void add_names(cdlab_pool *pool, json_t *names, const json_t *item)
{
    const char *ending = cdlab_get_text(item, "table") ? ".tex" : "", *copy;
    json_t *value;
    cdlab_set_flag(names, folded(pool, cdlab_get_text(item, "name"), ending), true);
    json_object_foreach (json_object_get(item, "copies"), copy, value)
        cdlab_set_flag(names, folded(pool, copy, ""), true);
    if (json_object_get(item, "companion"))
        add_names(pool, names, json_object_get(item, "companion"));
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
    json_t *listed = pool_json(pool, json_object()), *entries = folder_entries(pool, folder), *it;
    size_t index;
    json_array_foreach (items, index, it)
        add_names(pool, listed, it);
    json_array_foreach (entries, index, it) {
        const char *name = json_string_value(it), *dot = strrchr(name, '.');
        if (json_object_get(listed, folded(pool, name, "")) || !pool_is_ok(pool))
            continue;
        if (!dot)
            folder_remove_figure(pool, path_join(pool, folder, name), name);
        else if (strcmp(dot, ".tex") == 0)
            remove_table(pool, results, folder, phrase(pool, "%.*s", (int)(dot - name), name));
    }
}
