/* Figures of recorded curves. */
#include "base/parameters.h"
#include "report/figures/figure.h"

/* Moves a guide up or down, as the axis shows it, until it meets its method's curve at the anchor,
 * or at the nearest place where both have a value. */
static void anchor(const panel *frame, const guide *bound, const curve *measured, curve *line)
{
    const double wanted = cdlab_get_number(bound->keys, "anchor");
    double nearest = INFINITY, from = NAN, to = NAN;
    for (size_t s = 0; s < line->count && s < measured->count; s++) {
        const sample ours = measured->samples[s], theirs = line->samples[s];
        const bool usable = isfinite(ours.y) && isfinite(theirs.y) &&
                            (!frame->y.log || (ours.y > 0 && theirs.y > 0));
        if (usable && fabs(ours.x - wanted) < nearest) {
            nearest = fabs(ours.x - wanted);
            from = theirs.y;
            to = ours.y;
        }
    }
    for (sample *s = line->samples; !isnan(from) && s < line->samples + line->count; s++)
        s->y = s->low = s->high = frame->y.log ? s->y / from * to : s->y - from + to;
}

guide_trace guide_traced(const figure *plot, const panel *frame, const guide *bound, member who,
                         curve line, const curve *measured)
{
    anchor(frame, bound, measured, &line);
    line.banded = line.diverged = line.each = false;
    return (guide_trace){line, label_expand(plot->pool, bound->label, who), NO_ENTRY};
}

static bool trace_guide(figure *plot, const panel *frame, const guide *bound, member who,
                        guide_trace *trace, cdlab_error *error)
{
    curve line, measured = {0};
    if (!trace_runs(plot, frame, bound->y, who, false, &line, error) ||
        (json_object_get(bound->keys, "anchor") &&
         !trace_runs(plot, frame, frame->y.formula, who, false, &measured, error)))
        return false;
    *trace = guide_traced(plot, frame, bound, who, line, &measured);
    return true;
}

/* A guide goes with each method of the panel that it matches. If there is none, it may name a
 * method that is on the panel's case but is drawn in no panel. */
static bool add_guide(figure *plot, panel *frame, const guide *bound, const size_t *owners,
                      cdlab_error *error)
{
    guide_trace traces[MOST_METHODS];
    size_t count = 0;
    for (size_t m = 0; m < frame->member_count; m++) {
        const member who = frame->members[m];
        if (!selector_matches(bound->chosen, who.instance, who.method))
            continue;
        if (!trace_guide(plot, frame, bound, who, &traces[count], error))
            return false;
        traces[count++].owner = owners[m];
    }
    const summary_case *instance = frame->member_count && !count ? frame->members->instance : NULL;
    for (size_t m = 0; instance && m < instance->method_count && count < MOST_METHODS; m++) {
        const member who = {instance, &instance->methods[m]};
        if (selector_matches(bound->chosen, instance, who.method) && !panels_hold(plot, who) &&
            !trace_guide(plot, frame, bound, who, &traces[count++], error))
            return false;
    }
    legend_add_guide(plot, frame, bound, traces, count);
    return true;
}

void curves_add_published(figure *plot, panel *frame, const legend_entry *entries)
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
        legend_add(plot, frame, line, entries[who - frame->members]);
    }
}

bool curves_compute(figure *plot, panel *frame, cdlab_error *error)
{
    const bool each = cdlab_text_is(plot->settings, "centre", "each");
    const legend_entry *entries = entries_of(plot, frame, NULL, NULL);
    size_t owners[MOST_METHODS] = {0};
    if (!entries)
        return cdlab_pool_ok(plot->pool, error);
    for (size_t m = 0; m < frame->member_count; m++) {
        curve line;
        if (!trace_runs(plot, frame, frame->y.formula, frame->members[m], each, &line, error))
            return false;
        owners[m] = legend_add(plot, frame, line, entries[m]);
        if (owners[m] == NO_ENTRY && frame->members[m].method && !plot->abridged)
            cdlab_set_flag(frame->absent, entries[m].markup, true);
    }
    for (size_t g = 0; g < frame->guide_count; g++)
        if (!add_guide(plot, frame, &frame->guides[g], owners, error))
            return parameters_blame_item(error, "lines", g);
    curves_add_published(plot, frame, entries);
    return true;
}
