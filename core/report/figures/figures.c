/* Each figure in each style, with its companion, and their items for the page. */
#include "base/files.h"
#include "base/parameters.h"
#include "report/figures/figure.h"
#include "report/typeset/item.h"

#include <strings.h>

typedef struct {
    const summary *results; /* or NULL, for the plot of agreement, */
    const json_t *claims;   /* which is of these */
    const json_t *listed;   /* the spec's figures */
    json_t *styles;         /* by name */
    const figure_destination *to;
} batch;

static bool name_copy(const batch *all, figure *plot, const char *style, cdlab_error *error)
{
    plot->name = phrase(plot->pool, "%s-%s", plot->name, style);
    plot->copy_style =
        pool_json(plot->pool, json_pack("{sO}", style, json_object_get(all->styles, style)));
    for (size_t f = 0; f < json_array_size(all->listed); f++)
        if (strcasecmp(or_empty(cdlab_get_text(json_array_get(all->listed, f), "name")),
                       plot->name) == 0)
            return cdlab_fail(
                error, CDLAB_BAD_INPUT,
                "name: in the style \"%s\" it would replace the figure \"%s\"; rename one", style,
                plot->name);
    return true;
}

static void describe(const figure *plot, json_t *item)
{
    folder_describe(plot, item);
    if (plot->kind != FIGURE_OF_SPEC)
        return;
    if (plot->seen.timed)
        sentences_add(json_object_get(item, "notes"), "%s",
                      caveats_timing(&plot->found, plot->seen.rough));
    item_add_caveats(item, &plot->found, figure_warnings(plot));
    if (!cdlab_get_flag(plot->settings, "stamp"))
        cdlab_set_text(item, "made_with", plot->made_with);
}

/* With `style` NULL, it is the usual figure. A copy in another is only a link of that one's item.
 */
static bool write_one(const batch *all, const json_t *given, figure_kind kind, const char *style,
                      json_t *item, cdlab_error *error)
{
    SCOPED cdlab_pool *pool = cdlab_pool_create();
    const json_t *styled = style_laid_over(pool, given, json_object_get(all->styles, style));
    figure *plot = all->results
                       ? figure_compute(figure_plan(pool, all->results, styled, kind, error), error)
                       : agreement_figure(pool, all->claims, styled, error);
    if (!plot || !plot->panel_count)
        return plot;
    json_t *study = all->to->looks ? all->to->looks : pool_json(pool, json_object());
    legend_choose_looks(plot, value_member(study, or_empty(style), json_object));
    if ((style && !name_copy(all, plot, style, error)) || !folder_write(plot, all->to, error))
        return false;
    if (kind == FIGURE_COMPANION && !style)
        json_object_set_new(item, "companion", item_create(NULL, NULL));
    json_t *own = kind == FIGURE_COMPANION ? json_object_get(item, "companion") : item;
    if (style) {
        item_link(pool, own, phrase(pool, "PDF, %s", style),
                  path_join(pool, plot->name, plot->name), ".pdf");
        cdlab_set_flag(value_member(own, "copies", json_object), plot->name, true);
    } else {
        describe(plot, own);
    }
    return kind == FIGURE_COMPANION || !plot->has_companion ||
           write_one(all, given, FIGURE_COMPANION, style, item, error);
}

static bool write_figure(const batch *all, const json_t *given, json_t *item, cdlab_error *error)
{
    const char *style;
    json_t *keys;
    bool ok = write_one(all, given, FIGURE_OF_SPEC, NULL, item, error);
    json_object_foreach (all->styles, style, keys)
        ok = ok && write_one(all, given, FIGURE_OF_SPEC, style, item, error);
    return ok;
}

bool figures_write(const summary *results, const figure_destination *to, cdlab_error *error)
{
    SCOPED cdlab_pool *pool = cdlab_pool_create();
    const batch all = {results, NULL, figures_listed(pool, results),
                       styles_in_use(pool, to->folder, to->styles), to};
    const json_t *usual = style_of_spec(pool, &results->plan, error);
    bool ok = usual;
    for (size_t f = 0; f < json_array_size(all.listed); f++) {
        const json_t *given = style_laid_over(pool, json_array_get(all.listed, f), usual);
        json_t *item = pool_json(pool, item_create(given, cdlab_get_text(given, "name")));
        cdlab_error cause;
        if (!write_figure(&all, given, item, &cause)) {
            parameters_blame_item(&cause, "figures", f);
            sentences_add(json_object_get(item, "warnings"), "%s", cause.text);
            *error = ok ? cause : *error;
            ok = false;
        }
        json_array_append(to->items, item);
    }
    return ok;
}

bool figures_write_agreement(const json_t *claims, const figure_destination *to, cdlab_error *error)
{
    static const char name[] = "table-agreement";
    SCOPED cdlab_pool *pool = cdlab_pool_create();
    const batch all = {NULL, claims, NULL, styles_in_use(pool, to->folder, to->styles), to};
    const json_t *given = pool_json(pool, json_pack("{ssssss}", "name", name, "type", "points",
                                                    "title", "Published numbers over ours"));
    json_t *item = pool_json(pool, item_create(given, name));
    const bool ok = items_find(to->items, name) || write_figure(&all, given, item, error);
    if (json_object_get(item, "image"))
        json_array_append(to->items, item);
    return ok;
}
