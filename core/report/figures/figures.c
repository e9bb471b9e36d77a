#include "report/figures/figures.h"
#include "base/files.h"
#include "base/parameters.h"
#include "report/figures/folder.h"
#include "report/figures/style_file.h"
#include "report/typeset/item.h"

#include <strings.h>

static void describe_files(const figure *plot, json_t *item)
{
    static const char *const others[][2] = {
        {NULL}, {"PDF, one column", "-one-column.pdf"}, {"PDF, two columns", "-two-column.pdf"}};
    cdlab_pool *pool = plot->pool;
    const char *stem = path_join(pool, plot->name, plot->name);
    const char *const *other = others[figure_other_width(plot)];
    cdlab_set_text(item, "name", plot->name);
    cdlab_set_text(item, "image", pool_format(pool, "%s.svg", stem));
    item_link(pool, item, "PDF", stem, ".pdf");
    if (other[0])
        item_link(pool, item, other[0], stem, other[1]);
    item_link(pool, item, "SVG", stem, ".svg");
    item_link(pool, item, "PNG", stem, ".png");
    item_link(pool, item, "LaTeX", stem, ".tex");
    item_link(pool, item, "Script", plot->name, "/figure.gp");
    item_link(pool, item, plot->panel_count > 1 ? "Data of panel 1" : "Data", plot->name,
              "/panel1.dat");
    for (size_t p = 2; p <= plot->panel_count; p++)
        item_link(pool, item, pool_format(pool, "%zu", p), plot->name,
                  pool_format(pool, "/panel%zu.dat", p));
    if (plot->rows_csv)
        item_link(pool, item, "Rows", plot->name, "/rows.csv");
    cdlab_set_text(item, "snippet", figure_snippet(plot));
}

/* One of the styles in which figures are drawn. The usual one has no name. */
typedef struct {
    const char *name;
    const json_t *keys;
} edition;

/* A copy in another style is only a link of the usual figure's item. */
static bool write_computed(figure *plot, edition in, const figure_destination *to, json_t *item,
                           cdlab_error *error)
{
    cdlab_pool *pool = plot->pool;
    json_t *study = to->looks ? to->looks : pool_json(pool, json_object());
    legend_choose_looks(plot, value_member(study, or_empty(in.name), json_object));
    if (in.name) {
        plot->name = or_empty(pool_format(pool, "%s-%s", plot->name, in.name));
        plot->copy_style = pool_json(pool, json_pack("{sO}", in.name, in.keys));
        const json_t *list = plot->results ? figures_listed(pool, plot->results) : NULL;
        for (size_t f = 0; f < json_array_size(list); f++)
            if (strcasecmp(value_show(pool, json_object_get(json_array_get(list, f), "name")),
                           plot->name) == 0)
                return cdlab_fail(
                    error, CDLAB_BAD_INPUT,
                    "name: in the style \"%s\" it would replace the figure \"%s\"; rename one",
                    in.name, plot->name);
    }
    json_t *job = folder_write(plot, to->home, path_join(pool, to->folder, plot->name), error);
    if (!job)
        return false;
    json_array_append(to->jobs, job);
    if (in.name) {
        item_link(pool, item, pool_format(pool, "PDF, %s", in.name),
                  path_join(pool, plot->name, plot->name), ".pdf");
        cdlab_set_flag(value_member(item, "copies", json_object), plot->name, true);
    } else {
        describe_files(plot, item);
    }
    return true;
}

static bool write_edition(const summary *results, const json_t *given, edition in,
                          const figure_destination *to, json_t *item, cdlab_error *error)
{
    SCOPED cdlab_pool *pool = cdlab_pool_create();
    given = style_laid_over(pool, given, in.keys);
    figure *plot = figure_plan(pool, results, given, error);
    if (!plot || !figure_compute(plot, error) || !write_computed(plot, in, to, item, error))
        return false;
    if (!in.name) {
        const caveats found = figure_caveats(plot);
        if (plot->seen.timed)
            sentences_add(json_object_get(item, "notes"), "%s",
                          caveats_timing(&found, plot->seen.rough));
        item_add_caveats(item, &found, figure_warnings(plot));
        if (!cdlab_get_flag(plot->settings, "stamp"))
            cdlab_set_text(item, "made_with", plot->made_with);
    }
    if (!figure_has_companion(plot))
        return true;

    figure *companion = figure_plan_companion(pool, results, given, error);
    json_t *beside =
        in.name ? json_object_get(item, "companion") : pool_json(pool, item_create(NULL, NULL));
    return companion && figure_compute(companion, error) &&
           write_computed(companion, in, to, beside, error) &&
           json_object_set(item, "companion", beside) == 0;
}

static bool write_figure(const summary *results, const json_t *given, const json_t *styles,
                         const figure_destination *to, json_t *item, cdlab_error *error)
{
    edition in = {NULL};
    json_t *keys;
    if (!write_edition(results, given, in, to, item, error))
        return false;
    json_object_foreach ((json_t *)styles, in.name, keys) {
        in.keys = keys;
        if (!write_edition(results, given, in, to, item, error))
            return false;
    }
    return true;
}

bool figures_write(const summary *results, const figure_destination *to, cdlab_error *error)
{
    SCOPED cdlab_pool *pool = cdlab_pool_create();
    const json_t *list = figures_listed(pool, results);
    const json_t *usual = style_of_spec(pool, &results->plan, error);
    const json_t *styles = styles_in_use(pool, to->folder, to->styles);
    bool ok = usual && cdlab_pool_ok(pool, error);
    for (size_t f = 0; f < json_array_size(list); f++) {
        const json_t *given = style_laid_over(pool, json_array_get(list, f), usual);
        json_t *item = pool_json(pool, item_create(given, cdlab_get_text(given, "name")));
        cdlab_error cause;
        if (!write_figure(results, given, styles, to, item, &cause)) {
            parameters_blame_item(&cause, "figures", f);
            json_array_append_new(json_object_get(item, "warnings"), value_from_text(cause.text));
            *error = ok ? cause : *error;
            ok = false;
        }
        json_array_append(to->items, item);
    }
    return ok;
}

static bool write_agreement(const json_t *claims, const json_t *given, edition in,
                            const figure_destination *to, json_t *item, cdlab_error *error)
{
    SCOPED cdlab_pool *pool = cdlab_pool_create();
    figure *plot = agreement_figure(pool, claims, style_laid_over(pool, given, in.keys), error);
    return plot && (!plot->panel_count || write_computed(plot, in, to, item, error));
}

bool figures_write_agreement(const json_t *claims, const figure_destination *to, cdlab_error *error)
{
    static const char name[] = "table-agreement";
    if (items_find(to->items, name))
        return true;
    SCOPED cdlab_pool *pool = cdlab_pool_create();
    const json_t *given = pool_json(pool, json_pack("{ssssss}", "name", name, "type", "points",
                                                    "title", "Published numbers over ours"));
    json_t *item = pool_json(pool, item_create(given, name)), *keys;
    json_t *styles = styles_in_use(pool, to->folder, to->styles);
    const char *style;
    bool ok = write_agreement(claims, given, (edition){NULL}, to, item, error);
    json_object_foreach (styles, style, keys)
        ok = ok && write_agreement(claims, given, (edition){style, keys}, to, item, error);
    if (json_object_get(item, "image"))
        json_array_append(to->items, item);
    return ok;
}
