/* A panel's data file. Beside each value stands the one to draw, because gnuplot reads a plain
 * column many times faster than it evaluates an expression. */
#include "base/files.h"
#include "report/figures/figure.h"
#include "report/typeset/markup.h"

static double within(const axis *scale, double value)
{
    return value < scale->low ? scale->low : value > scale->high ? scale->high : value;
}

/* Gnuplot clips a line itself, but has no place for infinity, nor for 0 on a log axis. */
static double drawable(const axis *scale, double value)
{
    const double far = 1e3 * (scale->high - scale->low);
    if (scale->log && value <= 0)
        return scale->low;
    if (scale->log && isfinite(value))
        return value;
    return within(&(axis){.low = scale->low - far, .high = scale->high + far}, value);
}

/* The marks of flaws at one x stand in rows, along the top of the panel. */
static double flaw_height(const panel *frame, const curve *line, double x)
{
    enum { ROWS = 3 };
    size_t earlier = 0;
    for (const curve *other = frame->curves; other < line; other++) {
        bool here = false;
        for (const sample *s = other->samples; s < other->samples + other->count; s++)
            here |= s->flaw && s->x == x;
        earlier += here;
    }
    return axis_value(&frame->y, 0.96 - 0.045 * (double)(earlier % ROWS));
}

/* Where a diverged curve is about to leave the panel, or else where it ends. */
sample divergence_mark(const panel *frame, const curve *line)
{
    const double edge = 0.96;
    sample last = {NAN, NAN};
    for (const sample *s = line->samples; s < line->samples + line->count; s++)
        if (s->flaw == FLAW_DIVERGED && !frame->y.nominal)
            return (sample){s->x, flaw_height(frame, line, s->x)};
    for (const sample *s = line->samples; line->diverged && s < line->samples + line->count; s++) {
        const double from = fmin(edge, axis_position(&frame->y, last.y));
        const double share = (edge - from) / (axis_position(&frame->y, s->y) - from);
        if (s->y > frame->y.high && s->x <= frame->x.high && !isnan(last.x))
            return (sample){last.x + share * (s->x - last.x), axis_value(&frame->y, edge)};
        if (panel_contains(frame, s) && (isnan(last.x) || axis_position(&frame->y, s->y) <= edge))
            last = *s;
    }
    return last;
}

static void write_row(const figure *plot, const panel *frame, const curve *line, const sample *s,
                      bool mark, FILE *out)
{
    const axis *y = &frame->y;
    const bool off_line = plot->type == TYPE_POINTS && isinf(s->y);
    const double hidden = off_line || (frame->x.log && s->x <= 0) ? NAN : 0;
    const double flaw_at = !s->flaw ? NAN : y->nominal ? s->y : flaw_height(frame, line, s->x);
    const double values[] = {s->y,
                             s->low,
                             s->high,
                             hidden + drawable(y, s->y),
                             hidden + within(y, s->low),
                             hidden + within(y, s->high),
                             mark && !isinf(s->y) ? hidden + drawable(y, s->y) : NAN,
                             s->flaw == FLAW_SHORT ? flaw_at : NAN,
                             s->flaw == FLAW_DIVERGED ? flaw_at : NAN};
    fprintf(out, "%.10g", s->x);
    for (size_t v = 0; v < LENGTH(values); v++)
        if (isnan(values[v]))
            fputs(" NaN", out);
        else
            fprintf(out, " %.9g", values[v]);
    fputc('\n', out);
}

static double distance(const panel *frame, const sample *a, const sample *b)
{
    return hypot(axis_position(&frame->x, a->x) - axis_position(&frame->x, b->x),
                 axis_position(&frame->y, a->y) - axis_position(&frame->y, b->y));
}

/* Markers are spaced along the curve as it is seen, and staggered from curve to curve by the golden
 * ratio, so that curves which coincide can still be told apart. */
static void write_curve(const figure *plot, const panel *frame, size_t index, FILE *out)
{
    const double spacing = plot->panel_count > 4 ? 0.45 : 0.3;
    const curve *line = &frame->curves[index];
    const sample *end = line->samples + line->count;
    const bool all = plot->type == TYPE_POINTS || line->count <= 3;
    double ahead = spacing * (0.2 + fmod(0.618 * (double)index, 1));
    bool marked = false;
    for (const sample *s = line->samples; s < end; s++) {
        if (isnan(s->x)) {
            fputs(s > line->samples && !isnan(s[-1].x) ? "\n" : "", out);
            continue;
        }
        const bool inside = panel_contains(frame, s);
        if (inside && s > line->samples && panel_contains(frame, s - 1))
            ahead -= distance(frame, s - 1, s);
        const bool last = s + 1 == end || !panel_contains(frame, s + 1);
        const bool mark = all || (inside && (ahead <= 0 || (last && !marked)));
        ahead = mark ? spacing + fmod(ahead, spacing) : ahead;
        marked |= mark;
        write_row(plot, frame, line, s, line->level ? s == line->samples + 1 : mark, out);
    }
}

static const char *as_comment(const figure *plot, const char *label)
{
    return markup_plain(plot->pool, label_flattened(plot->pool, label));
}

static void write_ticks(const figure *plot, const char *name, const axis *scale, FILE *out)
{
    for (member tick = {scale->ticks}; member_next(&tick);) {
        const char *label = json_string_value(json_array_get(tick.value, 1));
        if (label && plot->type != TYPE_BOX)
            fprintf(out, "## %s = %.10g stands for %s\n", name,
                    json_number_value(json_array_get(tick.value, 0)), as_comment(plot, label));
    }
}

const char *data_text(const figure *plot, const panel *frame)
{
    draft *text = draft_create(plot->pool, IGNORE_ERROR);
    if (!text)
        return NULL;
    FILE *out = text->stream;
    fputs("# One block for each curve. 1: x  2: y  3, 4: the band\n"
          "# As drawn on these axes, 5: y  6, 7: the band  8: y where there is a marker\n"
          "# 9, 10: y of the mark for runs that did not converge, and that diverged\n",
          out);
    if (frame->title)
        fprintf(out, "## %s\n", as_comment(plot, frame->title));
    if (plot->type == TYPE_BOX)
        fputs("# A box has two rows: its band is the quartiles, and then all the runs\n", out);
    if (plot->type == TYPE_HEATMAP)
        fputs("# A cell's value is in column 3\n", out);
    write_ticks(plot, "x", &frame->x, out);
    write_ticks(plot, "y", &frame->y, out);
    for (size_t c = 0; c < frame->curve_count; c++) {
        const char *label = plot->entries[frame->curves[c].entry].label;
        fprintf(out, "%s# %s%s\n", c ? "\n\n" : "", as_comment(plot, label),
                frame->curves[c].published ? " (published)" : "");
        write_curve(plot, frame, c, out);
    }
    return draft_text(text);
}
