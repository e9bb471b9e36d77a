/* From an item of a spec's `figures` to a figure that is ready to be written. */
#include "report/figures/figure.h"

/* Passes, unless some solver does not count them. */
static const char *usual_cost(const summary *results)
{
    for (const summary_case *it = results->cases; it < results->cases + results->case_count; it++)
        for (size_t m = 0; m < it->method_count; m++)
            if (it->methods[m].run_count && !run_is_counted(it->methods[m].runs))
                return "seconds";
    return "passes";
}

const json_t *figures_listed(cdlab_pool *pool, const summary *results)
{
    const json_t *figures = json_object_get(results->plan.spec, "figures");
    bool has_methods = false;
    for (size_t c = 0; c < results->case_count; c++)
        has_methods |= results->cases[c].method_count > 0;
    if (json_array_size(figures) || cdlab_get_length(results->plan.spec, "tables") || !has_methods)
        return figures;
    return pool_json(pool, json_pack("[{ssssss}]", "name", "convergence", "title", "Convergence",
                                     "x", usual_cost(results)));
}

double figure_evaluate(figure *plot, const quantity *wanted, const scope *where)
{
    double value;
    cdlab_error cause;
    if (plot->failure.fault)
        return NAN;
    if (expression_optional(wanted->formula, where, &value, NULL, &plot->seen, &cause))
        return value;
    cdlab_fail(&plot->failure, cause.fault, "%s: %s", wanted->key, cause.text);
    return NAN;
}

static figure *unless_failed(figure *plot, cdlab_error *error)
{
    if (plot->failure.fault)
        *error = plot->failure;
    return !plot->failure.fault && cdlab_pool_ok(plot->pool, error) ? plot : NULL;
}

figure *figure_plan(cdlab_pool *pool, const summary *results, const json_t *item,
                    cdlab_error *error)
{
    figure *plot = figure_of_item(pool, item, error);
    if (!plot)
        return NULL;
    plot->results = results;
    if (!panels_plan(plot, error))
        return NULL;
    for (panel *frame = plot->panels; frame < plot->panels + plot->panel_count; frame++) {
        panel_label(plot, frame);
        plot->has_companion |= frame->source != NULL;
    }
    return unless_failed(plot, error);
}

figure *figure_plan_companion(const figure *original, cdlab_error *error)
{
    figure *plot = figure_plan(original->pool, original->results, original->item, error);
    if (!plot)
        return NULL;
    plot->kind = FIGURE_COMPANION;
    plot->name = phrase(plot->pool, "%s-published", plot->name);
    for (panel *frame = plot->panels; frame < plot->panels + plot->panel_count; frame++) {
        if (frame > plot->panels && frame->source == frame[-1].source)
            frame->published = frame[-1].published;
        else if (frame->source)
            frame->published = published_find(plot->pool, plot->results, frame->source, error);
        if (frame->source && !frame->published) {
            cdlab_blame(error, "published");
            return NULL;
        }
    }
    return plot;
}

figure *figure_compute(figure *plot, cdlab_error *error)
{
    static panel_filler *const fill[] = {curves_fill, points_fill, profile_fill, box_fill,
                                         heatmap_fill};
    const char *credit = NULL;
    if (!plot)
        return NULL;
    cdlab_pool *pool = plot->pool;
    for (panel *frame = plot->panels; frame < plot->panels + plot->panel_count; frame++) {
        frame->curves = cdlab_take(pool, MOST_CURVES, sizeof *frame->curves);
        frame->absent = pool_json(pool, json_object());
        frame->x.ticks = pool_json(pool, json_copy(frame->x.ticks));
        frame->y.ticks = pool_json(pool, json_copy(frame->y.ticks));
        if (!cdlab_pool_ok(pool, error))
            return NULL;
        fill[plot->type](plot, frame);
        for (size_t m = 0; m < frame->member_count; m++)
            caveats_include(&plot->found, frame->members[m].instance, frame->members[m].method);
        credit = !credit && frame->published ? frame->published->credit : credit;
    }
    ranges_fit(plot);
    plot->made_with = caveats_made_with(&plot->found, &plot->results->plan, false);
    if (credit)
        plot->made_with = phrase(pool, "%s. Published curves: %s", plot->made_with, credit);
    for (panel *frame = plot->panels; frame < plot->panels + plot->panel_count; frame++)
        frame->remark = panel_remark(plot, frame);
    return unless_failed(plot, error);
}
