/* The one legend that all panels share, and the look of each entry throughout a study. */
#include "base/digest.h"
#include "report/figures/figure.h"

#include <stdlib.h>
#include <string.h>

bool curve_shows_anything(const curve *line)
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
    if (!curve_shows_anything(&line)) {
        if (entry.who.method)
            cdlab_set_flag(frame->absent, entry.markup, true);
        return NO_ENTRY;
    }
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
    plot->banded |= line.banded;
    for (size_t s = 0; s < line.count; s++)
        plot->flawed[line.samples[s].flaw] = true;
    return line.entry;
}

/* ---- Looks ---------------------------------------------------------------------------------- */

static int by_member(const void *a, const void *b)
{
    return member_order(&(*(legend_entry *const *)a)->who, &(*(legend_entry *const *)b)->who);
}

enum { BY_LABEL, BY_SETTINGS, WAYS };

/* A checksum, since looks are kept with the results, and a setting may be a path. */
static const char *known_as(cdlab_pool *pool, const legend_entry *entry, int way)
{
    const json_t *settings = entry->who.method ? entry->who.method->plan.settings : NULL;
    const char *name = way == BY_LABEL ? entry->label : value_show(pool, settings);
    return phrase(pool, "%s %s", entry->method, digest_bytes(name, strlen(name)).text);
}

static void recall_look(figure *plot, const json_t *known, legend_entry *entry, int way)
{
    const size_t look = cdlab_get_count(known, known_as(plot->pool, entry, way));
    bool usable = !entry->look && look <= json_array_size(plot->looks);
    for (size_t e = 0; e < plot->entry_count; e++)
        usable &= plot->entries[e].look != look;
    entry->look = usable ? look : entry->look;
}

/* From 0 to 1, for the many variants of a method that has most of the entries; or else -1. A place
 * is passed over if another variant keeps it from an earlier figure. */
static double place_on_ramp(const json_t *looks, legend_entry *const *methods, size_t count,
                            size_t m)
{
    enum { MOST_SHADES = 3 };
    size_t variants = 0, place = 0;
    for (size_t other = 0; other < count; other++) {
        place = other == m ? variants : place;
        variants += strcmp(methods[other]->method, methods[m]->method) == 0;
    }
    if (variants <= MOST_SHADES || 2 * variants <= count)
        return -1;
    bool taken[MOST_ENTRIES] = {false};
    for (size_t other = 0; other < count; other++) {
        const double kept =
            cdlab_get_number(json_array_get(looks, methods[other]->look - 1), "ramp");
        if (kept >= 0 && kept <= 1 && strcmp(methods[other]->method, methods[m]->method) == 0)
            taken[lround(kept * (double)(variants - 1))] = true;
    }
    while (taken[place])
        place = (place + 1) % variants;
    return (double)place / (double)(variants - 1);
}

void legend_choose_looks(figure *plot, json_t *study)
{
    json_t *known = value_member(study, "known", json_object);
    json_t *looks = plot->looks = value_member(study, "looks", json_array);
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
                                            "ramp", place_on_ramp(looks, methods, count, m)));
            entry->look = json_array_size(looks);
        }
        for (int way = 0; way < WAYS; way++)
            if (!json_object_get(known, known_as(plot->pool, entry, way)))
                cdlab_set_number(known, known_as(plot->pool, entry, way), (double)entry->look);
        entry->hue = rank_among(hues, phrase(plot->pool, "%zu", entry->look));
    }
}
