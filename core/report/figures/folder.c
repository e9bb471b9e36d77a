/* A figure's folder: its data, its variables, copies of the scripts, and what gnuplot makes. */
#include "base/digest.h"
#include "base/files.h"
#include "plan/planned.h"
#include "report/figures/figure.h"
#include "report/typeset/item.h"
#include "store/ownership.h"

#include <string.h>
#include <unistd.h>

static const char *const shared_scripts[] = {"draw.gp",   "style.gp",  "methods.gp", "text.gp",
                                             "layout.gp", "legend.gp", "gutters.gp", "page.gp",
                                             "panel.gp",  "axes.gp",   "ticks.gp"};

/* What draw.gp makes. It exits with 0 after a short write, so a whole file is known by its end. */
static const struct picture {
    const char *ending, *last_bytes, *link;
    int other_width; /* it is made only with this, */
    bool latex;      /* or only with the key `latex` */
} pictures[] = {{".pdf", "%%EOF\n", "PDF"},
                {"-one-column.pdf", "%%EOF\n", "PDF, one column", 1},
                {"-two-column.pdf", "%%EOF\n", "PDF, two columns", 2},
                {".svg", "</svg>\n", "SVG"},
                {".png", "IEND\xAE\x42\x60\x82", "PNG"},
                {"-latex.tex", "\\endgroup\n", .latex = true},
                {"-latex.pdf", "%%EOF\n", .latex = true}};

static bool is_made(const figure *plot, const struct picture *kind)
{
    if (kind->latex)
        return !json_is_false(json_object_get(plot->settings, "latex"));
    return !kind->other_width || kind->other_width == plot->size.other_columns;
}

void folder_describe(const figure *plot, json_t *item)
{
    cdlab_pool *pool = plot->pool;
    const char *stem = path_join(pool, plot->name, plot->name);
    cdlab_set_text(item, "name", plot->name);
    cdlab_set_text(item, "image", phrase(pool, "%s.svg", stem));
    cdlab_set_text(item, "snippet", figure_snippet(plot));
    for (const struct picture *kind = pictures; kind->link; kind++)
        if (is_made(plot, kind))
            item_link(pool, item, kind->link, stem, kind->ending);
    item_link(pool, item, "LaTeX", stem, ".tex");
    item_link(pool, item, "Script", plot->name, "/figure.gp");
    item_link(pool, item, plot->panel_count > 1 ? "Data of panel 1" : "Data", plot->name,
              "/panel1.dat");
    for (size_t p = 2; p <= plot->panel_count; p++)
        item_link(pool, item, phrase(pool, "%zu", p), plot->name, phrase(pool, "/panel%zu.dat", p));
    if (plot->rows_csv)
        item_link(pool, item, "Rows", plot->name, "/rows.csv");
}

/* ---- Which files are ours ------------------------------------------------------------------- */

/* variables.gp is written first and removed last. */
static bool holds_figure(cdlab_pool *pool, const char *folder, const char *name)
{
    return file_holds(path_join(pool, folder, "variables.gp"),
                      pool_format(pool, "\nname = \"%s\"\n", name));
}

/* All that the folder of the figure `name` may get. */
static json_t *files_of(cdlab_pool *pool, const char *name)
{
    json_t *names = pool_json(pool, json_pack("[sssso]", "figure.gp", "rows.csv", KEPT_STYLE,
                                              DRAWN_STAMP, json_sprintf("%s.tex", name)));
    for (size_t s = 0; s < LENGTH(shared_scripts); s++)
        json_array_append_new(names, json_string(shared_scripts[s]));
    for (size_t p = 0; p < LENGTH(pictures); p++)
        json_array_append_new(names, json_sprintf("%s%s", name, pictures[p].ending));
    for (size_t p = 1; p <= MOST_PANELS; p++)
        json_array_append_new(names, json_sprintf("panel%zu.dat", p));
    json_array_append_new(names, json_string("variables.gp"));
    return names;
}

/* What a link leads to may be another study's figure. */
void folder_remove_figure(cdlab_pool *pool, const char *folder, const char *name)
{
    if (path_is_link(folder) || !holds_figure(pool, folder, name))
        return;
    for (member file = {files_of(pool, name)}; member_next(&file);)
        unlink(path_join(pool, folder, file.text));
    rmdir(folder);
}

/* The stamp will do as a sign too, in case variables.gp is damaged. */
static bool may_write(cdlab_pool *pool, const char *folder, const char *name, cdlab_error *error)
{
    if (holds_figure(pool, folder, name) || file_exists(path_join(pool, folder, DRAWN_STAMP)))
        return true;
    for (member file = {files_of(pool, name)}; member_next(&file);)
        if (!ownership_check_free(path_join(pool, folder, file.text), error))
            return false;
    return true;
}

/* ---- Writing -------------------------------------------------------------------------------- */

typedef struct {
    cdlab_pool *pool;
    const char *folder;
    cdlab_error *error;
    digest checksum; /* of all that has been put */
} writer;

/* With `text` NULL, the file is removed. Most files are as they were, and reading one is cheaper
 * than replacing it. */
static bool put(writer *to, const char *name, const char *text)
{
    const char *path = path_join(to->pool, to->folder, name);
    if (!cdlab_pool_ok(to->pool, to->error)) /* or a piece of the text may be missing */
        return false;
    if (!text) {
        unlink(path);
        return true;
    }
    size_t size = 0;
    const char *old = file_read(to->pool, path, &size, to->error);
    to->checksum = digest_format("%s %s", to->checksum.text, digest_bytes(text, strlen(text)).text);
    return (old && size == strlen(text) && strcmp(old, text) == 0) ||
           file_write(path, text, strlen(text), to->error);
}

static bool copy(writer *to, const char *name, const char *source)
{
    const char *text = file_read(to->pool, source, NULL, to->error);
    return text && put(to, name, text);
}

static bool copy_scripts(writer *to, const figure *plot, const char *plots)
{
    static const char *const scripts[] = {"curves.gp", "curves.gp", "curves.gp", "box.gp",
                                          "heatmap.gp"};
    const char *usual = plot->kind == FIGURE_OF_AGREEMENT ? "agreement.gp" : scripts[plot->type];
    const char *own = cdlab_get_text(plot->settings, "script");
    for (size_t s = 0; s < LENGTH(shared_scripts); s++)
        if (!copy(to, shared_scripts[s], path_join(to->pool, plots, shared_scripts[s])))
            return false;
    if (!own || plot->kind != FIGURE_OF_SPEC)
        return copy(to, "figure.gp", path_join(to->pool, plots, usual));
    /* A plan from before release 1.2.0 keeps no script, and then the last copy serves. */
    const char *text = input_text(to->pool, &plot->results->plan, own, to->error);
    return text ? put(to, "figure.gp", text)
                : copy(to, "figure.gp", path_join(to->pool, to->folder, "figure.gp"));
}

static bool write_generated(writer *to, const figure *plot)
{
    const char *style = plot->copy_style ? value_compact(to->pool, plot->copy_style) : NULL;
    bool ok = put(to, "variables.gp", variables_text(plot));
    for (size_t p = 0; ok && p < MOST_PANELS; p++)
        ok = put(to, phrase(to->pool, "panel%zu.dat", p + 1),
                 p < plot->panel_count ? data_text(plot, &plot->panels[p]) : NULL);
    return ok && (!plot->rows_csv || put(to, "rows.csv", plot->rows_csv)) &&
           put(to, KEPT_STYLE, style) &&
           put(to, phrase(to->pool, "%s.tex", plot->name), figure_snippet(plot));
}

bool folder_write(const figure *plot, const figure_destination *to)
{
    cdlab_pool *pool = plot->pool;
    writer files = {pool, path_join(pool, to->folder, plot->name), plot->error};
    if (!folder_create(files.folder, plot->error) ||
        !may_write(pool, files.folder, plot->name, plot->error) || !write_generated(&files, plot) ||
        !copy_scripts(&files, plot, path_join(pool, to->home, "plots")))
        return false;
    json_t *made = json_object();
    for (const struct picture *kind = pictures; kind < pictures + LENGTH(pictures); kind++)
        json_object_set_new(made, phrase(pool, "%s%s", plot->name, kind->ending),
                            is_made(plot, kind) ? json_string_nocheck(kind->last_bytes)
                                                : json_null());
    /* A path is bytes, which need not be UTF-8. */
    json_array_append_new(to->jobs,
                          json_pack("{sossso}", "folder", json_string_nocheck(files.folder),
                                    "checksum", files.checksum.text, "pictures", made));
    return true;
}
