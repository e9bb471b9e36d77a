/* The one legend that all panels share, and the look of each entry throughout a study. */
#include "base/parameters.h"
#include "report/figures/figure.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static bool shows_anything(const curve *line)
{
    for (const sample *s = line->samples; s < line->samples + line->count; s++)
        if (!isnan(s->x) && (isfinite(s->y) || s->flaw))
            return true;
    return false;
}

static bool same_entry(legend_entry a, legend_entry b)
{
    return strcmp(a.label, b.label) == 0 && strcmp(or_empty(a.method), or_empty(b.method)) == 0;
}

size_t legend_add(figure *plot, panel *frame, curve line, legend_entry entry)
{
    if (!entry.label || !shows_anything(&line))
        return NO_ENTRY;
    line.entry = 0;
    while (line.entry < plot->entry_count && !same_entry(plot->entries[line.entry], entry))
        line.entry++;
    if (line.entry == MOST_ENTRIES || frame->curve_count == MOST_CURVES) {
        plot->abridged = true;
        return NO_ENTRY;
    }
    if (line.entry == plot->entry_count)
        plot->entries[plot->entry_count++] = entry;
    else if (plot->entries[line.entry].owner != entry.owner)
        plot->entries[line.entry].owner = NO_ENTRY;
    frame->curves[frame->curve_count++] = line;
    return line.entry;
}

/* ---- Guides --------------------------------------------------------------------------------- */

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
 * at which that one was recorded. The longest stands for them all. Returns how many differ. */
static size_t merge_traces(guide_trace *traces, size_t count)
{
    size_t kept = 0;
    for (const guide_trace *next = traces; next < traces + count; next++) {
        if (!shows_anything(&next->line))
            continue;
        guide_trace *twin = traces;
        while (twin < traces + kept &&
               !(runs_along(&twin->line, &next->line) && runs_along(&next->line, &twin->line) &&
                 strcmp(twin->label, next->label) == 0))
            twin++;
        if (twin == traces + kept) {
            traces[kept++] = *next;
            continue;
        }
        twin->owner = NO_ENTRY;
        if (reach_of(&next->line) > reach_of(&twin->line))
            twin->line = next->line;
    }
    return kept;
}

void legend_add_guide(figure *plot, panel *frame, const guide *bound, guide_trace *traces,
                      size_t count)
{
    count = merge_traces(traces, count);
    for (const guide_trace *trace = traces; trace < traces + count; trace++) {
        legend_entry entry = {trace->label, trace->label, .style = bound->keys, trace->owner};
        size_t namesakes = 0;
        for (size_t t = 0; t < count; t++)
            namesakes += strcmp(traces[t].label, trace->label) == 0;
        if (namesakes > 1 && trace->owner != NO_ENTRY) {
            const legend_entry *owner = &plot->entries[trace->owner];
            entry.label = pool_format(plot->pool, "%s: %s", entry.label, owner->label);
            entry.markup = pool_format(plot->pool, "%s: %s", entry.markup, owner->markup);
        }
        legend_add(plot, frame, trace->line, entry);
    }
}

/* ---- Looks ---------------------------------------------------------------------------------- */

static int by_member(const void *a, const void *b)
{
    return member_order(&(*(legend_entry *const *)a)->who, &(*(legend_entry *const *)b)->who);
}

enum { BY_LABEL, BY_SETTINGS, WAYS };

static const char *known_as(cdlab_pool *pool, const legend_entry *entry, int way)
{
    const json_t *settings = entry->who.method ? entry->who.method->plan.settings : NULL;
    return pool_format(pool, "%d %s %s", way, entry->method,
                       way == BY_LABEL ? entry->label : value_show(pool, settings));
}

static void recall_look(figure *plot, const json_t *known, legend_entry *entry, int way)
{
    const size_t look = cdlab_get_count(known, known_as(plot->pool, entry, way));
    bool taken = entry->look;
    for (size_t e = 0; e < plot->entry_count; e++)
        taken |= plot->entries[e].look == look;
    entry->look = taken ? entry->look : look;
}

/* From 0 to 1, for the many variants of a method that has most of the entries; or else -1. */
static double place_on_ramp(legend_entry *const *methods, size_t count, size_t m)
{
    enum { MOST_SHADES = 3 };
    size_t variants = 0, earlier = 0;
    for (size_t other = 0; other < count; other++) {
        earlier = other == m ? variants : earlier;
        variants += strcmp(methods[other]->method, methods[m]->method) == 0;
    }
    return variants > MOST_SHADES && 2 * variants > count ? (double)earlier / (double)(variants - 1)
                                                          : -1;
}

void legend_choose_looks(figure *plot, json_t *study)
{
    json_t *known = value_member(study, "known", json_object);
    json_t *looks = value_member(study, "looks", json_array);
    const char *palette = value_show(plot->pool, json_object_get(plot->settings, "palette"));
    json_t *hues = value_member(study, palette, json_object);
    legend_entry *methods[MOST_ENTRIES];
    size_t count = 0;
    for (size_t e = 0; e < plot->entry_count; e++)
        if (plot->entries[e].method)
            methods[count++] = &plot->entries[e];
    if (plot->results)
        qsort((void *)methods, count, sizeof(legend_entry *), by_member);
    for (int way = 0; way < WAYS; way++)
        for (size_t m = 0; m < count; m++)
            recall_look(plot, known, methods[m], way);

    for (size_t m = 0; m < count; m++) {
        legend_entry *entry = methods[m];
        if (!entry->look) {
            json_array_append_new(looks,
                                  json_pack("{sosf}", "method", value_from_text(entry->method),
                                            "ramp", place_on_ramp(methods, count, m)));
            entry->look = json_array_size(looks);
        }
        for (int way = 0; way < WAYS; way++)
            if (!json_object_get(known, known_as(plot->pool, entry, way)))
                cdlab_set_number(known, known_as(plot->pool, entry, way), (double)entry->look);
        const char *look = pool_format(plot->pool, "%zu", entry->look);
        if (!json_object_get(hues, look))
            cdlab_set_number(hues, look, (double)json_object_size(hues));
        entry->hue = cdlab_get_count(hues, look);
    }
    plot->looks = looks;
}
