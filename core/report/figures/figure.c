/* From an item of a spec's `figures` to a figure that is ready to be written. */
#include "report/figures/figure.h"

const json_t *figures_listed(cdlab_pool *pool, const summary *results)
{
    const json_t *figures = json_object_get(results->plan.spec, "figures");
    bool has_methods = false, are_counted = true;
    if (json_array_size(figures) || cdlab_get_length(results->plan.spec, "tables"))
        return figures;
    for (scope at = {results}; scope_next(&at);) {
        has_methods |= at.method != NULL;
        are_counted &= !at.method || !at.method->run_count || run_is_counted(at.method->runs);
    }
    const char *cost = are_counted ? "passes" : "seconds";
    return !has_methods ? NULL
                        : pool_json(pool, json_pack("[{ssssss}]", "name", "convergence", "title",
                                                    "Convergence", "x", cost));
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

figure *figure_plan(cdlab_pool *pool, const summary *results, const json_t *item, figure_kind kind,
                    cdlab_error *error)
{
    figure *plot = figure_of_item(pool, item, error);
    if (!plot)
        return NULL;
    plot->results = results;
    plot->kind = kind;
    plot->name = kind == FIGURE_COMPANION ? phrase(pool, "%s-published", plot->name) : plot->name;
    return panels_plan(plot, error) ? unless_failed(plot, error) : NULL;
}

figure *figure_compute(figure *plot, cdlab_error *error)
{
    static panel_filler *const fillers[] = {curves_fill, points_fill, profile_fill, box_fill,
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
        panel_label(plot, frame);
        fillers[plot->type](plot, frame);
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
