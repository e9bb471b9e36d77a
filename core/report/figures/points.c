/* Figures with one point for each case and method, joined by method. */
#include "base/parameters.h"
#include "report/figures/figure.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The setting of the method that x runs over, or NULL if x runs over the cases. */
static const char *setting_along_x(const panel *frame, member who)
{
    const char *key;
    json_t *value;
    json_object_foreach ((json_t *)(who.method ? who.method->plan.settings : NULL), key, value)
        if (expression_reads(frame->x.formula, key))
            return key;
    return NULL;
}

/* Members with one label are joined. Along a setting, that is the method without the setting. */
static const char *series_label(const figure *plot, const panel *frame, member who)
{
    cdlab_pool *pool = plot->pool;
    if (!who.method)
        return who.instance->plan.id ? who.instance->plan.id : frame->y.label;
    const char *along = setting_along_x(frame, who);
    if (!along)
        return who.method->plan.label;

    const char *label = label_without(pool, who.method->plan.label, along);
    const char *value = value_show(pool, json_object_get(who.method->plan.settings, along));
    const char *shown = label == who.method->plan.label ? strstr(label, value) : NULL;
    if (shown)
        label = pool_format(pool, "%.*s%s%s", (int)(shown - label), label, along,
                            shown + strlen(value));
    return panel_mixes_cases(frame) ? pool_format(pool, "%s, %s", label, who.instance->plan.label)
                                    : label;
}

static bool measure(figure *plot, const panel *frame, const expression *y, member who, curve *line,
                    cdlab_error *error)
{
    scope where = {plot->results, who.instance, who.method};
    const size_t runs = who.method ? who.method->run_count : 0;
    double x, *values = cdlab_vector(plot->pool, runs + 1);
    if (!values)
        return cdlab_pool_ok(plot->pool, error);
    if (!expression_optional(frame->x.formula, &where, &x, NULL, &plot->seen, error))
        return cdlab_blame(error, "x");
    for (size_t r = 0; r < runs + !runs; r++) {
        where.run = runs ? &who.method->runs[r] : NULL;
        if (!expression_optional(y, &where, &values[r], NULL, &plot->seen, error))
            return cdlab_blame(error, "y");
    }
    const sample point =
        trace_spread(plot, cdlab_get_text(plot->settings, "centre"), x, values, runs + !runs);
    if (isfinite(x))
        line->samples[line->count++] = point;
    line->banded |= point.low < point.high;
    return true;
}

static int by_x(const void *a, const void *b)
{
    const sample *p = a, *q = b;
    return (p->x > q->x) - (p->x < q->x);
}

static bool add_series(figure *plot, panel *frame, const char *label, const json_t *listed,
                       cdlab_error *error)
{
    const member head = frame->members[index_at(listed, 0)];
    size_t owner = SIZE_MAX;
    for (size_t g = 0; g <= frame->guide_count; g++) {
        const guide *bound = g ? &frame->guides[g - 1] : NULL;
        curve line = {.samples = cdlab_take(plot->pool, json_array_size(listed), sizeof(sample))};
        for (size_t k = 0; line.samples && k < json_array_size(listed); k++) {
            const member who = frame->members[index_at(listed, k)];
            if ((!bound || selector_matches(bound->chosen, who.instance, who.method)) &&
                !measure(plot, frame, bound ? bound->y : frame->y.formula, who, &line, error))
                return bound ? parameters_blame_item(error, "lines", g - 1) : false;
        }
        if (!line.samples)
            return cdlab_pool_ok(plot->pool, error);
        qsort(line.samples, line.count, sizeof(sample), by_x);
        line.banded &= !bound && line.count > 1;
        if (bound)
            legend_add(plot, frame, line,
                       (legend_entry){label_expand(plot->pool, bound->label, head)}, owner);
        else
            owner = legend_add(plot, frame, line, styled_entry(plot, head, label), SIZE_MAX);
    }
    return true;
}

bool points_compute(figure *plot, panel *frame, cdlab_error *error)
{
    json_t *by_label = pool_json(plot->pool, json_object()), *listed;
    for (size_t m = 0; m < frame->member_count; m++)
        indices_add(by_label, series_label(plot, frame, frame->members[m]), m);
    plot->abridged |= json_object_size(by_label) > MOST_METHODS;
    size_t series = 0;
    const char *label;
    json_object_foreach (by_label, label, listed)
        if (series++ < MOST_METHODS && !add_series(plot, frame, label, listed, error))
            return false;
    return cdlab_pool_ok(plot->pool, error);
}
