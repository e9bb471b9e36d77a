/* From an item of a spec's `figures` to a figure that is ready to be written. */
#include "report/figures/figure.h"

double figure_evaluate(figure *plot, const quantity *wanted, const scope *where)
{
    double value = NAN;
    if (!plot->failed &&
        !expression_optional(wanted->formula, where, &value, NULL, &plot->seen, plot->error))
        plot->failed = !cdlab_blame(plot->error, "%s", wanted->key);
    return plot->failed ? NAN : value;
}

static void fill_panel(figure *plot, panel *frame)
{
    static panel_filler *const fillers[] = {curves_fill, points_fill, profile_fill, box_fill,
                                            heatmap_fill};
    frame->absent = pool_object(plot->pool);
    frame->x.ticks = pool_json(plot->pool, json_copy(frame->x.ticks));
    frame->y.ticks = pool_json(plot->pool, json_copy(frame->y.ticks));
    panel_label(plot, frame);
    fillers[plot->type](plot, frame);
    for (size_t m = 0; m < frame->member_count; m++)
        caveats_include(&plot->found, frame->members[m].instance, frame->members[m].method);
}

figure *figure_compute(cdlab_pool *pool, const summary *results, const json_t *item,
                       figure_kind kind, cdlab_error *error)
{
    figure *plot = figure_of_item(pool, item, error);
    const char *credit = NULL;
    if (!plot)
        return NULL;
    plot->results = results;
    plot->kind = kind;
    plot->name = kind == FIGURE_COMPANION ? phrase(pool, "%s-published", plot->name) : plot->name;
    if (!panels_plan(plot))
        return NULL;
    for (panel *frame = plot->panels; frame < plot->panels + plot->panel_count; frame++) {
        fill_panel(plot, frame);
        credit = !credit && frame->published ? frame->published->credit : credit;
    }
    ranges_fit(plot);
    size_settle(plot);
    plot->made_with = caveats_made_with(&plot->found, &results->plan, false);
    if (credit)
        plot->made_with = phrase(pool, "%s. Published curves: %s", plot->made_with, credit);
    for (panel *frame = plot->panels; frame < plot->panels + plot->panel_count; frame++)
        frame->remark = panel_remark(plot, frame);
    return !plot->failed && cdlab_pool_ok(pool, error) ? plot : NULL;
}
