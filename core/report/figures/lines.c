/* What figures of curves and of points share: a line for each series, guides such as bounds, and
 * published curves. */
#include "report/figures/figure.h"

#include <string.h>

/* A guide, as it comes out for one series. */
typedef struct {
    curve line;
    legend_entry entry;
} guide_line;

/* Moves a guide up or down, as the axis shows it, until it meets the measured curve at x, or at the
 * nearest place where both have a value. */
static void anchor(curve *line, curve measured, double x, bool log)
{
    double nearest = INFINITY, from = NAN, to = NAN;
    for (size_t s = 0; s < line->count && s < measured.count; s++) {
        const sample ours = measured.samples[s], theirs = line->samples[s];
        const bool usable = isfinite(ours.y + theirs.y) && (!log || (ours.y > 0 && theirs.y > 0));
        if (usable && fabs(ours.x - x) < nearest) {
            nearest = fabs(ours.x - x);
            from = theirs.y;
            to = ours.y;
        }
    }
    for (sample *s = line->samples; !isnan(from) && s < line->samples + line->count; s++)
        s->y = s->low = s->high = log ? s->y / from * to : s->y - from + to;
}

static guide_line trace_guide(figure *plot, const panel *frame, tracer *trace, const rule *guide,
                              const series *of)
{
    const double x = cdlab_get_number(guide->keys, "anchor");
    const char *label = cdlab_get_text(guide->keys, "label");
    curve line = trace(plot, frame, of, &guide->y, false);
    if (!isnan(x))
        anchor(&line, trace(plot, frame, of, &frame->y.shows, false), x, frame->y.log);
    line.banded = line.diverged = line.each = false;
    label = label_expand(plot->pool, label ? label : guide->y.text, of->members[0]);
    return (guide_line){line, {label, label, .style = guide->keys, of->number}};
}

/* Whether each sample of `a` lies between those of `b` on either side of it. */
static bool runs_along(const curve *a, const curve *b)
{
    const double rounding = 1e-9;
    const sample *next = b->samples, *end = b->samples + b->count;
    size_t compared = 0;
    for (const sample *s = a->samples; s < a->samples + a->count; s++) {
        while (next < end && !(next->x >= s->x))
            next++;
        if (next == end || (next == b->samples && next->x != s->x))
            continue;
        const double before = next->x == s->x ? next->y : next[-1].y, slack = rounding * fabs(s->y);
        if (s->y < fmin(before, next->y) - slack || s->y > fmax(before, next->y) + slack)
            return false;
        compared++;
    }
    return compared;
}

static double reach_of(const curve *line)
{
    double reach = -INFINITY;
    for (const sample *s = line->samples; s < line->samples + line->count; s++)
        reach = isnan(s->y) ? reach : s->x;
    return reach;
}

/* A bound that depends on the case alone comes out the same for each method, though on the points
 * at which that one was recorded. The longest stands for them all. Returns the new count. */
static size_t keep_if_new(guide_line *kept, size_t count, guide_line next)
{
    for (guide_line *twin = kept; twin < kept + count; twin++) {
        if (runs_along(&twin->line, &next.line) && runs_along(&next.line, &twin->line) &&
            strcmp(twin->entry.label, next.entry.label) == 0) {
            twin->line = reach_of(&next.line) > reach_of(&twin->line) ? next.line : twin->line;
            twin->entry.owner = NO_ENTRY;
            return count;
        }
    }
    if (count < MOST_METHODS && curve_shows_anything(&next.line))
        kept[count++] = next;
    return count;
}

/* Lines that have one label gain that of their method. */
static void add_guide_lines(figure *plot, panel *frame, const guide_line *lines, size_t count)
{
    for (const guide_line *it = lines; it < lines + count; it++) {
        legend_entry entry = it->entry;
        size_t namesakes = 0;
        for (size_t other = 0; other < count; other++)
            namesakes += strcmp(lines[other].entry.label, entry.label) == 0;
        if (namesakes > 1 && entry.owner != NO_ENTRY) {
            const legend_entry *owner = &plot->entries[entry.owner];
            entry.label = phrase(plot->pool, "%s: %s", entry.label, owner->label);
            entry.markup = phrase(plot->pool, "%s: %s", entry.markup, owner->markup);
        }
        legend_add(plot, frame, it->line, entry);
    }
}

static series part_matching(cdlab_pool *pool, const series *whole, const selector *chosen)
{
    series part = {whole->entry, cdlab_take(pool, whole->count, sizeof(variant)), 0, whole->number};
    for (const variant *who = whole->members; part.members && who < whole->members + whole->count;
         who++)
        if (selector_matches(chosen, who->instance, who->method))
            part.members[part.count++] = *who;
    return part;
}

static bool is_drawn(const figure *plot, variant who)
{
    for (const panel *frame = plot->panels; frame < plot->panels + plot->panel_count; frame++)
        if (panel_find(frame, who))
            return true;
    return false;
}

/* A guide goes with each series that it matches. If there is none among curves, it may name a
 * method that is on the panel's case but is drawn in no panel. */
static void add_guide(figure *plot, panel *frame, tracer *trace, const rule *guide,
                      const series *all)
{
    guide_line lines[MOST_METHODS];
    size_t count = 0;
    const summary_case *instance = plot->type == TYPE_CURVES ? all->entry.who.instance : NULL;
    for (; all->count; all++) {
        const series part = part_matching(plot->pool, all, guide->chosen);
        instance = part.count ? NULL : instance;
        if (part.count)
            count = keep_if_new(lines, count, trace_guide(plot, frame, trace, guide, &part));
    }
    for (size_t m = 0; instance && m < instance->method_count && count < MOST_METHODS; m++) {
        variant who = {instance, &instance->methods[m]};
        const series hidden = {.members = &who, 1, NO_ENTRY};
        if (selector_matches(guide->chosen, instance, who.method) && !is_drawn(plot, who))
            count = keep_if_new(lines, count, trace_guide(plot, frame, trace, guide, &hidden));
    }
    add_guide_lines(plot, frame, lines, count);
}

/* It takes the entry of the first series that it belongs to. */
static void add_published(figure *plot, panel *frame, const published_curve *theirs,
                          const series *ours)
{
    while (ours->count &&
           !(ours->entry.who.method && part_matching(plot->pool, ours, theirs->chosen).count))
        ours++;
    curve line = {.samples = cdlab_take(plot->pool, theirs->points, sizeof(sample)),
                  .published = true};
    for (size_t p = 0; line.samples && p < theirs->points; p++)
        line.samples[line.count++] =
            (sample){theirs->x[p], theirs->y[p], theirs->y[p], theirs->y[p]};
    if (ours->count)
        legend_add(plot, frame, line, ours->entry);
}

void lines_add(figure *plot, panel *frame, tracer *trace)
{
    const bool each = cdlab_text_is(plot->settings, "centre", "each");
    series *all = panel_series(plot, frame), *it = all;
    if (!all)
        return;
    for (; it->count && it < all + MOST_METHODS; it++)
        it->number =
            legend_add(plot, frame, trace(plot, frame, it, &frame->y.shows, each), it->entry);
    plot->abridged |= it->count > 0;
    it->count = 0;
    for (const rule *guide = frame->guides; guide->chosen; guide++)
        add_guide(plot, frame, trace, guide, all);
    for (size_t c = 0; frame->published && c < frame->published->count; c++)
        add_published(plot, frame, &frame->published->curves[c], all);
}
