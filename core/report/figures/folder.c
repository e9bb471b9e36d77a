#include "report/figures/folder.h"
#include "base/files.h"
#include "plan/inputs.h"
#include "report/figures/draw.h"
#include "report/figures/style_file.h"
#include "store/ownership.h"

#include <string.h>
#include <unistd.h>

static const char *const shared_scripts[] = {"draw.gp",   "style.gp",  "methods.gp", "text.gp",
                                             "layout.gp", "legend.gp", "gutters.gp", "page.gp",
                                             "panel.gp",  "axes.gp",   "ticks.gp"};
static const char *const picture_endings[] = {
    ".pdf", ".svg", ".png", "-one-column.pdf", "-two-column.pdf", "-latex.tex", "-latex.pdf"};

/* variables.gp is written first and removed last. */
static bool holds_figure(cdlab_pool *pool, const char *folder, const char *name)
{
    return file_holds(path_join(pool, folder, "variables.gp"),
                      pool_format(pool, "\nname = \"%s\"\n", name));
}

static void add_panels(json_t *names, size_t first)
{
    for (size_t p = first; p <= MOST_PANELS; p++)
        json_array_append_new(names, json_sprintf("panel%zu.dat", p));
}

/* All that the folder of the figure `name` may get. */
static json_t *files_of(cdlab_pool *pool, const char *name)
{
    json_t *names = pool_json(pool, json_pack("[sssso]", "figure.gp", "rows.csv", KEPT_STYLE,
                                              DRAWN_STAMP, json_sprintf("%s.tex", name)));
    for (size_t s = 0; s < LENGTH(shared_scripts); s++)
        json_array_append_new(names, json_string(shared_scripts[s]));
    for (size_t e = 0; e < LENGTH(picture_endings); e++)
        json_array_append_new(names, json_sprintf("%s%s", name, picture_endings[e]));
    add_panels(names, 1);
    json_array_append_new(names, json_string("variables.gp"));
    return names;
}

static const char *path_of(cdlab_pool *pool, const char *folder, const json_t *names, size_t index)
{
    return path_join(pool, folder, json_string_value(json_array_get(names, index)));
}

static void remove_files(cdlab_pool *pool, const char *folder, const json_t *names)
{
    for (size_t n = 0; n < json_array_size(names); n++)
        unlink(path_of(pool, folder, names, n));
}

/* What a link leads to may be another study's figure. */
void folder_remove_figure(cdlab_pool *pool, const char *folder, const char *name)
{
    if (path_is_link(folder) || !holds_figure(pool, folder, name))
        return;
    remove_files(pool, folder, files_of(pool, name));
    rmdir(folder);
}

/* The stamp will do as a sign too, in case variables.gp is damaged. */
static bool may_write(cdlab_pool *pool, const char *folder, const char *name, cdlab_error *error)
{
    if (holds_figure(pool, folder, name) || file_exists(path_join(pool, folder, DRAWN_STAMP)))
        return true;
    const json_t *present = folder_entries(pool, folder);
    const json_t *names = json_array_size(present) ? files_of(pool, name) : NULL;
    for (size_t n = 0; n < json_array_size(names); n++)
        if (!ownership_check_free(path_of(pool, folder, names, n), error))
            return false;
    return cdlab_pool_ok(pool, error);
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

static bool copy_scripts(writer *to, const figure *plot, const char *home, cdlab_error *error)
{
    for (size_t s = 0; s < LENGTH(shared_scripts); s++)
        if (!copy(to, shared_scripts[s],
                  pool_format(to->pool, "%s/plots/%s", home, shared_scripts[s]), error))
            return false;
    const char *own =
        plot->kind == FIGURE_OF_SPEC ? cdlab_get_text(plot->settings, "script") : NULL;
    static const char *const scripts[] = {"curves", "curves", "curves", "box", "heatmap"};
    const char *usual = plot->kind == FIGURE_OF_AGREEMENT ? "agreement" : scripts[plot->type];
    if (!own)
        return copy(to, "figure.gp", pool_format(to->pool, "%s/plots/%s.gp", home, usual), error);
    /* A plan from before release 1.2.0 keeps no script, and then the last copy serves. */
    const char *text = input_text(to->pool, &plot->results->plan, own, error);
    return text ? put(to, "figure.gp", text, error)
                : copy(to, "figure.gp", path_join(to->pool, to->folder, "figure.gp"), error);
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
    const char *kept = path_join(to->pool, to->folder, KEPT_STYLE);
    if (plot->copy_style && !file_write_json(kept, plot->copy_style, error))
        return false;
    json_t *unused = pool_json(to->pool, json_array());
    if (!plot->copy_style)
        json_array_append_new(unused, json_string(KEPT_STYLE));
    add_panels(unused, plot->panel_count + 1);
    remove_files(to->pool, to->folder, unused);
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
    ok = ok && may_write(to.pool, folder, plot->name, error) && write_generated(&to, plot, error) &&
         copy_scripts(&to, plot, home, error);
    cdlab_pool_destroy(to.pool);
    return ok ? job : NULL;
}
