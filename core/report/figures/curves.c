/* Figures of recorded curves. */
#include "base/parameters.h"
#include "report/figures/figure.h"

#include <string.h>

/* The plan numbers equal labels on one case: "RCD", "RCD (2)". */
static size_t length_without_number(const char *label)
{
    const char *open = strrchr(label, '(');
    const size_t digits = open ? strspn(open + 1, "0123456789") : 0;
    const bool numbered =
        digits && open > label && open[-1] == ' ' && !strcmp(open + 1 + digits, ")");
    return numbered ? (size_t)(open - 1 - label) : strlen(label);
}

/* A number that only tells a method from one in another panel is left out. */
static const char *method_label(cdlab_pool *pool, const panel *frame, member who)
{
    const char *label = who.method->plan.label;
    const size_t length = length_without_number(label);
    size_t alike_here = 0, alike_on_case = 0;
    for (const summary_method *other = who.instance->methods;
         other < who.instance->methods + who.instance->method_count; other++) {
        if (length_without_number(other->plan.label) == length &&
            !strncmp(other->plan.label, label, length)) {
            alike_on_case += !other->plan.label[length];
            alike_here += panel_holds(frame, (member){who.instance, other});
        }
    }
    return alike_on_case && alike_here == 1 ? pool_format(pool, "%.*s", (int)length, label) : label;
}

static bool has_one_method(const panel *frame)
{
    for (size_t m = 0; m < frame->member_count; m++)
        if (!frame->members[m].method ||
            strcmp(frame->members[m].method->plan.label, frame->members[0].method->plan.label) != 0)
            return false;
    return true;
}

/* What tells a curve from the others in its panel; the panel's title says the rest. */
static const char *label_in(const figure *plot, const panel *frame, member who)
{
    const json_t *keys = json_object_get(plot->settings, "panels");
    const char *label = method_label(plot->pool, frame, who);
    if (panel_mixes_cases(frame))
        label = has_one_method(frame)
                    ? pool_format(plot->pool, "%s", who.instance->plan.label)
                    : pool_format(plot->pool, "%s, %s", label, who.instance->plan.label);
    for (size_t k = 0; label && json_is_string(json_array_get(keys, k)); k++)
        label = label_without(plot->pool, label, json_string_value(json_array_get(keys, k)));
    return label;
}

static bool add_guide_for(figure *plot, panel *frame, const guide *bound, member who, size_t owner,
                          cdlab_error *error)
{
    const char *centre = cdlab_text_is(plot->settings, "centre", "mean") ? "mean" : "median";
    curve line;
    if (!trace_runs(plot, frame, bound->y, who, centre, &line, error))
        return false;
    line.banded = line.diverged = false;
    const legend_entry entry = {label_expand(plot->pool, bound->label, who)};
    legend_add(plot, frame, line, entry, owner);
    return true;
}

/* A guide goes with each method of the panel that it matches. If there is none, it may name a
 * method that is on the panel's case but is drawn in no panel. */
static bool add_guide(figure *plot, panel *frame, const guide *bound, const size_t *entries,
                      cdlab_error *error)
{
    bool matched = false;
    for (size_t m = 0; m < frame->member_count; m++) {
        const member who = frame->members[m];
        if (!selector_matches(bound->chosen, who.instance, who.method))
            continue;
        matched = true;
        if (!add_guide_for(plot, frame, bound, who, entries[m], error))
            return false;
    }
    const summary_case *instance = frame->member_count ? frame->members[0].instance : NULL;
    for (size_t m = 0; !matched && instance && m < instance->method_count; m++) {
        const member who = {instance, &instance->methods[m]};
        if (selector_matches(bound->chosen, instance, who.method) && !panels_hold(plot, who) &&
            !add_guide_for(plot, frame, bound, who, SIZE_MAX, error))
            return false;
    }
    return true;
}

/* Each takes the style of the method that it belongs to. */
static void add_published(figure *plot, panel *frame)
{
    for (size_t c = 0; frame->published && c < frame->published->count; c++) {
        const published_curve *theirs = &frame->published->curves[c];
        const member *who = member_of_published(frame, theirs);
        curve line = {.count = theirs->points, .published = true};
        line.samples = who ? cdlab_take(plot->pool, line.count, sizeof(sample)) : NULL;
        if (!line.samples)
            continue;
        for (size_t p = 0; p < line.count; p++)
            line.samples[p] = (sample){theirs->x[p], theirs->y[p], theirs->y[p], theirs->y[p]};
        legend_add(plot, frame, line, styled_entry(plot, *who, label_in(plot, frame, *who)),
                   SIZE_MAX);
    }
}

bool curves_compute(figure *plot, panel *frame, cdlab_error *error)
{
    const char *centre = cdlab_get_text(plot->settings, "centre");
    json_t *absent = pool_json(plot->pool, json_object());
    size_t entries[MOST_METHODS] = {0};
    for (size_t m = 0; m < frame->member_count; m++) {
        const member who = frame->members[m];
        curve line;
        if (!trace_runs(plot, frame, frame->y.formula, who, centre, &line, error))
            return false;
        const legend_entry entry =
            who.method ? styled_entry(plot, who, label_in(plot, frame, who)) : (legend_entry){NULL};
        entries[m] = legend_add(plot, frame, line, entry, SIZE_MAX);
        if (entries[m] == SIZE_MAX && entry.label && !plot->abridged)
            json_object_set_new(absent, entry.label, json_null());
    }
    if (json_object_size(absent))
        frame->remark =
            pool_format(plot->pool, "no values for %s", set_listed(plot->pool, absent, "; "));
    for (size_t g = 0; g < frame->guide_count; g++)
        if (!add_guide(plot, frame, &frame->guides[g], entries, error))
            return parameters_blame_item(error, "lines", g);
    add_published(plot, frame);
    return true;
}
