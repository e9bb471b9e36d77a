#include "report/figures/figures.h"
#include "base/files.h"
#include "base/parameters.h"
#include "report/figures/folder.h"
#include "report/typeset/item.h"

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

static bool write_computed(const figure *plot, const figure_destination *to, json_t *item,
                           cdlab_error *error)
{
    json_t *job =
        folder_write(plot, to->home, path_join(plot->pool, to->folder, plot->name), error);
    if (job) {
        json_array_append(to->jobs, job);
        describe_files(plot, item);
    }
    return job;
}

static bool write_figure(cdlab_pool *pool, const summary *results, const json_t *given,
                         const figure_destination *to, json_t *item, cdlab_error *error)
{
    figure *plot = figure_plan(pool, results, given, error);
    if (!plot || !figure_compute(plot, error) || !write_computed(plot, to, item, error))
        return false;
    const caveats found = figure_caveats(plot);
    item_add_caveats(item, &found, figure_warnings(plot));
    if (!cdlab_get_flag(plot->settings, "stamp"))
        cdlab_set_text(item, "made_with", plot->made_with);
    if (!figure_has_companion(plot))
        return true;

    figure *companion = figure_plan_companion(pool, results, given, error);
    json_t *beside = pool_json(pool, item_create(NULL, NULL));
    return companion && figure_compute(companion, error) &&
           write_computed(companion, to, beside, error) &&
           json_object_set(item, "companion", beside) == 0;
}

bool figures_write(const summary *results, const figure_destination *to, cdlab_error *error)
{
    cdlab_pool *pool = cdlab_pool_create();
    const json_t *list = figures_listed(pool, results);
    bool ok = cdlab_pool_ok(pool, error);
    for (size_t f = 0; f < json_array_size(list); f++) {
        const json_t *given = json_array_get(list, f);
        json_t *item = pool_json(pool, item_create(given, cdlab_get_text(given, "name")));
        cdlab_pool *scratch = cdlab_pool_create();
        cdlab_error cause;
        if (!write_figure(scratch, results, given, to, item, &cause)) {
            parameters_blame_item(&cause, "figures", f);
            json_array_append_new(json_object_get(item, "warnings"), value_from_text(cause.text));
            *error = ok ? cause : *error;
            ok = false;
        }
        cdlab_pool_destroy(scratch);
        json_array_append(to->items, item);
    }
    cdlab_pool_destroy(pool);
    return ok;
}

bool figures_write_agreement(const json_t *claims, const figure_destination *to, cdlab_error *error)
{
    static const char name[] = "table-agreement";
    if (items_find(to->items, name))
        return true;
    SCOPED cdlab_pool *pool = cdlab_pool_create();
    const figure *plot = agreement_figure(pool, claims, name, error);
    bool ok = plot;
    if (plot && plot->panel_count) {
        json_t *item = pool_json(pool, item_create(plot->settings, name));
        ok = write_computed(plot, to, item, error);
        json_array_append(to->items, item);
    }
    return ok;
}
