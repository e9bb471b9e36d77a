/* Labels, and the one legend that all panels share. */
#include "report/figures/figure.h"

#include <math.h>
#include <string.h>

const char *label_without(cdlab_pool *pool, const char *label, const char *key)
{
    const char *pattern = pool_format(pool, ", %s = ", key);
    const char *found = pattern ? strstr(label, pattern) : NULL;
    const char *rest = found ? strstr(found + 1, ", ") : NULL;
    const char *shorter =
        found ? pool_format(pool, "%.*s%s", (int)(found - label), label, rest ? rest : "") : NULL;
    return shorter ? shorter : label;
}

const char *label_flattened(cdlab_pool *pool, const char *text)
{
    enum { LONGEST = 1200 };
    size_t length = text ? strnlen(text, LONGEST) : 0;
    while (length && (text[length] & 0xC0) == 0x80)
        length--;
    char *line = pool_format(pool, "%.*s%s", (int)length, text ? text : "",
                             length && text[length] ? "..." : "");
    for (char *c = line; c && *c; c++)
        *c = (unsigned char)*c < ' ' ? ' ' : *c;
    return line ? line : "";
}

static bool shows_anything(const curve *line)
{
    for (size_t s = 0; s < line->count; s++)
        if (isfinite(line->samples[s].x) && isfinite(line->samples[s].y))
            return true;
    return false;
}

static bool same_entry(legend_entry a, legend_entry b)
{
    return strcmp(a.label, b.label) == 0 &&
           strcmp(a.method ? a.method : "", b.method ? b.method : "") == 0;
}

/* A bound that depends on the case alone comes out the same for each of its methods. */
static curve *twin_of(panel *frame, const curve *line)
{
    for (curve *other = frame->curves; other < frame->curves + frame->curve_count; other++)
        if (other->entry == line->entry && !line->published && other->count == line->count &&
            memcmp((void *)other->samples, (void *)line->samples, line->count * sizeof(sample)) ==
                0)
            return other;
    return NULL;
}

size_t legend_add(figure *plot, panel *frame, curve line, legend_entry entry, size_t owner)
{
    if (!entry.label || !shows_anything(&line))
        return SIZE_MAX;
    line.entry = 0;
    while (line.entry < plot->entry_count && !same_entry(plot->entries[line.entry], entry))
        line.entry++;
    if (line.entry == MOST_ENTRIES || frame->curve_count == MOST_CURVES) {
        plot->abridged = true;
        return SIZE_MAX;
    }
    plot->entry_count += line.entry == plot->entry_count;
    plot->entries[line.entry] = entry;
    line.owner = owner == SIZE_MAX ? line.entry : owner;

    curve *twin = twin_of(frame, &line);
    if (twin)
        twin->owner = twin->entry;
    else
        frame->curves[frame->curve_count++] = line;
    return line.entry;
}
