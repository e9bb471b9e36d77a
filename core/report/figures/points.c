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
    json_object_foreach ((json_t *)(who.method ? who.method->settings : NULL), key, value)
        if (expression_reads(frame->x.formula, key))
            return key;
    return NULL;
}

/* Members with one label are joined. Along a setting, that is the method without the setting. */
static const char *series_label(const figure *plot, const panel *frame, member who)
{
    cdlab_pool *pool = plot->pool;
    if (!who.method)
        return who.instance->id ? who.instance->id : frame->y.label;
    const char *along = setting_along_x(frame, who);
    if (!along)
        return who.method->label;

    const char *label = label_without(pool, who.method->label, along);
    const char *value = value_show(pool, json_object_get(who.method->settings, along));
    const char *shown = label == who.method->label ? strstr(label, value) : NULL;
    if (shown)
        label = pool_format(pool, "%.*s%s%s", (int)(shown - label), label, along,
                            shown + strlen(value));
    return panel_mixes_cases(frame) ? pool_format(pool, "%s, %s", label, who.instance->label)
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

/* Draws the series that member `first` begins, and strikes its members out of `labels`. */
static bool add_series(figure *plot, panel *frame, const char **labels, size_t first,
                       cdlab_error *error)
{
    const char *label = labels[first];
    const member head = frame->members[first];
    size_t owner = SIZE_MAX;
    for (size_t g = 0; g <= frame->guide_count; g++) {
        const guide *bound = g ? &frame->guides[g - 1] : NULL;
        curve line = {.samples = cdlab_take(plot->pool, frame->member_count, sizeof(sample))};
        for (size_t m = first; line.samples && m < frame->member_count; m++) {
            const member who = frame->members[m];
            if (labels[m] && strcmp(labels[m], label) == 0 &&
                (!bound || selector_matches(bound->chosen, who.instance, who.method)) &&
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
    for (size_t m = first; m < frame->member_count; m++)
        labels[m] = labels[m] && strcmp(labels[m], label) == 0 ? NULL : labels[m];
    return true;
}

bool points_compute(figure *plot, panel *frame, cdlab_error *error)
{
    const char **labels = cdlab_take(plot->pool, frame->member_count, sizeof *labels);
    for (size_t m = 0; labels && m < frame->member_count; m++)
        labels[m] = series_label(plot, frame, frame->members[m]);
    size_t series = 0;
    for (size_t m = 0; labels && m < frame->member_count; m++) {
        plot->abridged |= labels[m] && series == MOST_METHODS;
        if (!labels[m] || series == MOST_METHODS)
            continue;
        series++;
        if (!add_series(plot, frame, labels, m, error))
            return false;
    }
    return cdlab_pool_ok(plot->pool, error);
}
