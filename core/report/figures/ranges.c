/* Axis ranges that no zero, infinity or runaway curve can wreck. */
#include "report/figures/figure.h"

#include <math.h>
#include <string.h>

typedef struct {
    double low, high;   /* of the finite values */
    double least_above; /* the least of them above 0 */
} extent;

static const extent NOTHING = {INFINITY, -INFINITY, INFINITY};

static void include(extent *span, double value)
{
    if (!isfinite(value))
        return;
    /* This leaves room for margins within the range of a double. */
    value = value == 0 ? 0 : copysign(fmin(fmax(fabs(value), 1e-250), 1e250), value);
    span->low = fmin(span->low, value);
    span->high = fmax(span->high, value);
    span->least_above = value > 0 ? fmin(span->least_above, value) : span->least_above;
}

double axis_position(const axis *scale, double value)
{
    if (!scale->log)
        return (value - scale->low) / (scale->high - scale->low);
    return value <= 0 ? -INFINITY
                      : (log(value) - log(scale->low)) / (log(scale->high) - log(scale->low));
}

double axis_value(const axis *scale, double position)
{
    return scale->log ? pow(scale->low, 1 - position) * pow(scale->high, position)
                      : scale->low + position * (scale->high - scale->low);
}

bool panel_contains(const panel *frame, const sample *point)
{
    const double across = axis_position(&frame->x, point->x);
    const double up = axis_position(&frame->y, point->y);
    return across >= 0 && across <= 1 + 1e-9 && up >= 0 && up <= 1;
}

/* `margin` is a share of the range. On a log axis with room for it, the zeros get a floor of their
 * own, below every other value. */
static void fit(axis *scale, extent span, double margin)
{
    if (!isnan(scale->low))
        return;
    if (span.low > span.high)
        span = (extent){scale->log ? 0.1 : 0, 1, 0.1};
    scale->log = scale->log && span.high > 0;
    double low = scale->log ? log10(span.least_above) : span.low;
    double high = scale->log ? log10(span.high) : span.high;
    double room = margin * (high - low);
    if (high - low <= 1e-9 * fmax(fabs(high), scale->log))
        room = scale->log || high == 0 ? 1 : fabs(high) / 2;
    if (scale->log && span.low <= 0 && margin > 0)
        low -= fmax(1, room);
    low -= scale->log || low != 0 || high == 0 ? room : 0;
    high += room;
    scale->low = scale->log ? pow(10, low) : low;
    scale->high = scale->log ? pow(10, high) : high;
}

/* A diverged curve counts only as far as it stays near its start. */
static void include_curve(extent *span, const panel *frame, const curve *line)
{
    const axis *x = &frame->x;
    double ceiling = INFINITY;
    for (const sample *s = line->samples; s < line->samples + line->count; s++) {
        if (line->diverged && isinf(ceiling) && isfinite(s->y))
            ceiling = s->y + (frame->y.log ? 30 : 1) * fabs(s->y);
        const double values[] = {s->y, line->banded ? s->low : NAN, line->banded ? s->high : NAN};
        const bool beside = (x->log && s->x <= 0) || s->x < x->low || s->x > x->high;
        for (size_t v = 0; v < LENGTH(values); v++)
            include(span, beside || values[v] > ceiling ? NAN : values[v]);
    }
}

/* A run's last step can overshoot its target by many decades, which are of no interest. */
static double floor_of(const panel *frame)
{
    double target = INFINITY;
    for (size_t m = 0; m < frame->member_count; m++) {
        const summary_method *method = frame->members[m].method;
        target = method ? fmin(target, cdlab_get_number(method->plan.stop, "below")) : target;
    }
    const bool stops_on_it = strcmp(frame->y.text, "error") == 0 && !frame->published;
    return stops_on_it && isfinite(target) ? target / 100 : 0;
}

/* Guides may stretch a log axis upwards by a few decades, but a bound that is far off, or that
 * falls for ever, must not squeeze what was measured. */
static extent with_guides(extent measured, extent guides, bool log)
{
    if (measured.low > measured.high)
        return guides;
    const double reach = log ? 1e3 : INFINITY;
    include(&measured, fmin(guides.high, measured.high > 0 ? measured.high * reach : INFINITY));
    include(&measured, log ? fmax(guides.least_above, measured.least_above / reach) : guides.low);
    return measured;
}

void ranges_fit(const figure *plot, panel *frame)
{
    const bool points = cdlab_text_is(plot->settings, "type", "points");
    const curve *end = frame->curves + frame->curve_count;
    extent along = NOTHING, measured = NOTHING, guides = NOTHING;
    for (const curve *line = frame->curves; line < end; line++) {
        for (size_t s = 0; s < line->count; s++)
            if (line->banded || !isnan(line->samples[s].y))
                include(&along, line->samples[s].x);
        include_curve(plot->entries[line->entry].method ? &measured : &guides, frame, line);
    }
    along.low = frame->x.log && along.high > 0 ? along.least_above : along.low;
    if (!points && !frame->x.log && along.low > 0 && along.low < along.high / 2)
        along.low = 0;
    fit(&frame->x, along, points ? 0.04 : 0);

    measured = with_guides(measured, guides, frame->y.log);
    if (!points && floor_of(frame) < measured.high)
        measured.least_above = fmax(measured.least_above, floor_of(frame));
    fit(&frame->y, measured, 0.03);
}
