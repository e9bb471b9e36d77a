#include "report/figures/folder.h"
#include "base/files.h"
#include "report/figures/draw.h"

#include <string.h>
#include <unistd.h>

static const char *const shared_scripts[] = {"draw.gp",   "style.gp",  "methods.gp", "text.gp",
                                             "layout.gp", "legend.gp", "gutters.gp", "page.gp",
                                             "panel.gp",  "ticks.gp"};
static const char *const picture_endings[] = {
    ".pdf", ".svg", ".png", "-one-column.pdf", "-two-column.pdf", "-latex.tex", "-latex.pdf"};

/* ---- Removing ------------------------------------------------------------------------------- */

static void remove_file(cdlab_pool *pool, const char *folder, const char *stem, const char *ending)
{
    const char *path = pool_format(pool, "%s/%s%s", folder, stem, ending);
    if (path)
        unlink(path);
}

static void remove_panels(cdlab_pool *pool, const char *folder, size_t first)
{
    for (size_t p = first; p <= MOST_PANELS; p++) {
        char stem[32];
        snprintf(stem, sizeof stem, "panel%zu", p);
        remove_file(pool, folder, stem, ".dat");
    }
}

void folder_remove_figure(cdlab_pool *pool, const char *folder, const char *name)
{
    /* The last is a script of release 1.0.0. */
    static const char *const others[] = {"variables.gp", "figure.gp", "rows.csv", DRAWN_STAMP,
                                         "furniture.gp"};
    cdlab_error absent;
    const char *text = file_read(pool, path_join(pool, folder, "variables.gp"), NULL, &absent);
    const char *line = pool_format(pool, "\nname = \"%s\"\n", name);
    if (!text || !line || !strstr(text, line))
        return;
    for (size_t o = 0; o < LENGTH(others); o++)
        remove_file(pool, folder, others[o], "");
    for (size_t s = 0; s < LENGTH(shared_scripts); s++)
        remove_file(pool, folder, shared_scripts[s], "");
    for (size_t e = 0; e < LENGTH(picture_endings); e++)
        remove_file(pool, folder, name, picture_endings[e]);
    remove_file(pool, folder, name, ".tex");
    remove_panels(pool, folder, 1);
    rmdir(folder);
}

/* ---- Writing -------------------------------------------------------------------------------- */

typedef struct {
    cdlab_pool *pool;
    const char *folder;
    json_t *inputs;
} writer;

/* Most files are as they were, and reading one is cheaper than replacing it. */
static bool put(writer *to, const char *name, const char *text, cdlab_error *error)
{
    const char *path = path_join(to->pool, to->folder, name);
    if (!cdlab_pool_ok(to->pool, error) || !text)
        return text ? false : cdlab_fail(error, CDLAB_NO_MEMORY, "out of memory");
    json_array_append_new(to->inputs, json_string(name));
    size_t size = 0;
    const char *old = file_read(to->pool, path, &size, error);
    return (old && size == strlen(text) && strcmp(old, text) == 0) ||
           file_write(path, text, strlen(text), error);
}

static bool copy(writer *to, const char *name, const char *source, cdlab_error *error)
{
    const char *text = source ? file_read(to->pool, source, NULL, error) : NULL;
    return cdlab_pool_ok(to->pool, error) && text && put(to, name, text, error);
}

const char *folder_script(const figure *plot, const char *home)
{
    const char *own = cdlab_get_text(plot->settings, "script");
    if (!own || plot->kind != FIGURE_OF_SPEC)
        return pool_format(plot->pool, "%s/plots/%s.gp", home,
                           plot->kind == FIGURE_OF_AGREEMENT ? "agreement" : "curves");
    if (*own == '/')
        return own;
    return path_join(plot->pool, path_folder(plot->pool, plot->results->path), own);
}

static bool copy_scripts(writer *to, const figure *plot, const char *home, cdlab_error *error)
{
    for (size_t s = 0; s < LENGTH(shared_scripts); s++)
        if (!copy(to, shared_scripts[s],
                  pool_format(to->pool, "%s/plots/%s", home, shared_scripts[s]), error))
            return false;
    /* Results outlive the folder of their spec, and then the last copy of its script serves. */
    const char *script = folder_script(plot, home);
    const char *kept = pool_format(to->pool, "%s/figure.gp", to->folder);
    return copy(to, "figure.gp", file_exists(script) || !file_exists(kept) ? script : kept, error);
}

static bool write_generated(writer *to, const figure *plot, cdlab_error *error)
{
    for (size_t p = 0; p <= plot->panel_count; p++) {
        draft *text = draft_create(to->pool, error);
        if (!text)
            return false;
        if (p)
            data_write(plot, &plot->panels[p - 1], text->stream);
        else
            variables_write(plot, text->stream);
        const char *name = p ? pool_format(to->pool, "panel%zu.dat", p) : "variables.gp";
        if (!put(to, name, draft_text(text), error))
            return false;
    }
    if (plot->rows_csv && !put(to, "rows.csv", plot->rows_csv, error))
        return false;
    remove_panels(to->pool, to->folder, plot->panel_count + 1);
    return put(to, pool_format(to->pool, "%s.tex", plot->name), figure_snippet(plot), error) &&
           cdlab_pool_ok(plot->pool, error);
}

/* What draw.gp makes, by name; the value says whether this figure has it. */
static json_t *outputs_of(const figure *plot)
{
    const bool latex = !json_is_false(json_object_get(plot->settings, "latex"));
    const int other = figure_other_width(plot);
    const bool made[LENGTH(picture_endings)] = {true,       true,  true, other == 1,
                                                other == 2, latex, latex};
    json_t *names = json_object();
    for (size_t e = 0; e < LENGTH(made); e++)
        json_object_set_new(names, pool_format(plot->pool, "%s%s", plot->name, picture_endings[e]),
                            json_boolean(made[e]));
    return names;
}

json_t *folder_write(const figure *plot, const char *home, const char *folder, cdlab_error *error)
{
    /* A path is bytes, which need not be UTF-8. */
    json_t *job = json_pack("{sos[]so}", "folder", json_string_nocheck(folder), "inputs", "outputs",
                            outputs_of(plot));
    writer to = {cdlab_pool_create(), folder, json_object_get(job, "inputs")};
    bool ok = pool_json(plot->pool, job) ? folder_create(folder, error)
                                         : cdlab_pool_ok(plot->pool, error);
    folder_lock(to.pool, folder);
    ok = ok && write_generated(&to, plot, error) && copy_scripts(&to, plot, home, error);
    cdlab_pool_destroy(to.pool);
    return ok ? job : NULL;
}
