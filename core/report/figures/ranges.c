/* Axis ranges that no zero, infinity or runaway curve can wreck. */
#include "report/figures/figure.h"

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

/* `span` with the y that is in sight. A diverged curve counts only as far as it stays near its
 * start. */
static extent extent_of(const panel *frame, const curve *line, bool points, extent span)
{
    const axis *x = &frame->x;
    double ceiling = INFINITY;
    for (const sample *s = line->samples; s < line->samples + line->count; s++) {
        if (line->diverged && isinf(ceiling) && isfinite(s->y))
            ceiling = s->y + (frame->y.log ? 30 : 1) * fabs(s->y);
        const bool is_only_marked = isinf(s->y) && s->flaw && !x->nominal;
        const bool beside = !points && ((x->log && s->x <= 0) || s->x < x->low || s->x > x->high);
        const double values[] = {s->y, line->banded ? s->low : NAN, line->banded ? s->high : NAN};
        for (size_t v = 0; v < LENGTH(values) && !beside && !is_only_marked; v++)
            include(&span, values[v] > ceiling ? NAN : values[v]);
    }
    return span;
}

/* A run's last step can overshoot its target by many decades, which are of no interest. */
static double floor_of(const panel *frame)
{
    double target = INFINITY;
    for (size_t m = 0; m < frame->member_count; m++) {
        const summary_method *method = frame->members[m].method;
        target = method ? fmin(target, cdlab_get_number(method->plan.stop, "below")) : target;
    }
    const bool stops_on_it = strcmp(frame->y.shows.text, "error") == 0 && !frame->published;
    return stops_on_it && isfinite(target) ? target / 100 : 0;
}

/* With no target, a method that ends exactly, as CG does, soon falls until only rounding is left.
 * If most curves do not, it leaves the axes a little below them, and does not flatten them. */
static double floor_under_most(const figure *plot, const panel *frame, double top)
{
    const double only_rounding = 1e-20, least_fall = 1e-6, below_others = 1e-2;
    double floor = top * least_fall;
    int exact = 0, others = 0;
    for (const curve *line = frame->curves; line < frame->curves + frame->curve_count; line++) {
        const extent own = extent_of(frame, line, false, NOTHING);
        const bool early =
            line->count && axis_position(&frame->x, line->samples[line->count - 1].x) < 0.5;
        if (early && own.least_above < only_rounding * top) {
            exact++;
        } else if (plot->entries[line->entry].method) {
            others++;
            floor = fmin(floor, below_others * own.least_above);
        }
    }
    return exact < others && exact && !frame->published ? floor : 0;
}

/* A guide is always in sight, and so is its start. Past that it may stretch a log axis by a few
 * decades, since a bound that grows or falls for ever must not squeeze what was measured. */
static void include_guide(extent *span, extent measured, const panel *frame, const curve *line,
                          bool points)
{
    const extent own = extent_of(frame, line, points, NOTHING);
    const bool bounded = frame->y.log && !points && measured.high > 0 && own.high > 0;
    const double reach = 1e3, floor = floor_of(frame) < own.high ? floor_of(frame) : 0;
    const sample *start = line->samples;
    while (start + 1 < line->samples + line->count && !isfinite(start->y))
        start++;
    if (!bounded) {
        include(span, frame->y.log ? own.least_above : own.low);
        include(span, own.high);
        return;
    }
    const double top = fmax(reach * fmax(measured.high, own.least_above), start->y);
    const double bottom = fmax(fmin(measured.least_above, own.high) / reach, floor);
    include(span, fmin(own.high, top));
    include(span, fmax(own.least_above, bottom));
}

void axis_name_next(axis *scale, const char *label)
{
    if (!scale->nominal)
        json_array_clear(scale->ticks);
    const json_int_t place = (json_int_t)json_array_size(scale->ticks) + 1;
    json_array_append_new(scale->ticks, json_pack("[Io]", place, value_from_text(label)));
    scale->nominal = true;
    scale->log = false;
    scale->low = 0.5;
    scale->high = (double)place + 0.5;
}

/* The share of an axis that is kept for what has no place on its scale. */
static const double SIDING = 0.2;

static bool has_points(const figure *plot)
{
    return plot->type == TYPE_POINTS || plot->type == TYPE_BOX;
}

static void fit_panel(const figure *plot, panel *frame)
{
    const bool points = has_points(plot);
    const curve *end = frame->curves + frame->curve_count;
    extent along = NOTHING, measured = NOTHING;
    bool flawed = false, endless = false;
    for (const curve *line = frame->curves; line < end; line++) {
        for (const sample *s = line->samples; s < line->samples + line->count; s++) {
            include(&along, !line->level && (line->banded || !isnan(s->y)) ? s->x : NAN);
            flawed |= s->flaw != FLAW_NONE;
            endless |= points && s->x == INFINITY;
        }
        if (plot->entries[line->entry].method)
            measured = extent_of(frame, line, points, measured);
    }
    const bool from_zero = points && frame->x.log && along.low <= 0 && along.high > 0;
    along.low = frame->x.log && along.high > 0 ? along.least_above : along.low;
    if (!points && !frame->x.log && along.low > 0 && along.low < along.high / 2)
        along.low = 0;
    fit(&frame->x, along, points ? 0.04 : 0);
    if (from_zero)
        frame->x.low = axis_value(&frame->x, -SIDING);
    if (endless)
        frame->x.high = axis_value(&frame->x, 1 + SIDING);

    const double floor =
        floor_of(frame) > 0 ? floor_of(frame) : floor_under_most(plot, frame, measured.high);
    if (!points && floor < measured.high)
        measured.least_above = fmax(measured.least_above, floor);
    extent all = measured;
    for (const curve *line = frame->curves; line < end; line++)
        if (!plot->entries[line->entry].method)
            include_guide(&all, measured, frame, line, points);
    fit(&frame->y, all, 0.03);
    /* The paper's range may end below our curves, and an overlay is there to show both. */
    if (frame->published && measured.high > frame->y.high)
        frame->y.high = measured.high;
    if (flawed && points)
        frame->y.high = axis_value(&frame->y, 1 + SIDING);
}

static void share(axis *ours, const axis *theirs)
{
    if (ours->nominal || theirs->nominal || ours->log != theirs->log ||
        strcmp(ours->shows.text, theirs->shows.text) != 0)
        return;
    ours->low = fmin(ours->low, theirs->low);
    ours->high = fmax(ours->high, theirs->high);
}

static double place_aside(axis *scale, bool endless)
{
    const double at = axis_value(scale, endless ? 0.96 : 0.04);
    json_t *tick = json_pack("[fs]", at, endless ? "$inf$" : "0");
    if (!json_equal(tick, json_array_get(scale->ticks, json_array_size(scale->ticks) - 1)))
        json_array_append(scale->ticks, tick);
    json_decref(tick);
    return at;
}

/* What is infinite, or 0 on a log axis, stands at the axis's end, by a tick that says so. A
 * level line spans the axis, and its marker keeps clear of the next line's. */
static void place_outliers(panel *frame, curve *line)
{
    axis *x = &frame->x;
    const double level_places[] = {0, 0.2 + 0.15 * (double)((line - frame->curves) % 5), 1};
    for (size_t s = 0; s < line->count; s++) {
        double *at = &line->samples[s].x;
        if (line->level)
            *at = axis_value(x, level_places[s]);
        else if (*at == INFINITY || (x->log && *at == 0))
            *at = place_aside(x, *at == INFINITY);
        if (line->samples[s].flaw)
            place_aside(&frame->y, true);
    }
}

/* One scale for all panels: a log one, by default, if the values are positive and far apart. */
static void fit_colours(figure *plot)
{
    const double far_apart = 20;
    extent values = NOTHING;
    for (const panel *frame = plot->panels; frame < plot->panels + plot->panel_count; frame++)
        for (size_t s = 0; frame->curve_count && s < frame->curves->count; s++)
            include(&values, frame->curves->samples[s].low);
    if (!json_object_get(plot->settings, "value_scale") && isnan(plot->value.low))
        plot->value.log = values.low > 0 && values.high > far_apart * values.low;
    fit(&plot->value, values, 0);
}

/* Published curves that mostly end in the first quarter of a linear axis lie in a bundle, where
 * none can be followed. A log axis spreads them out. */
static void spread_overlay(figure *plot)
{
    panel *end = plot->panels + plot->panel_count;
    double start = INFINITY;
    int early_less_late = 0;
    for (const panel *frame = plot->panels; frame < end; frame++) {
        for (const curve *line = frame->curves; line < frame->curves + frame->curve_count; line++) {
            double reach = 0;
            if (!line->published)
                continue;
            for (const sample *s = line->samples; s < line->samples + line->count; s++) {
                reach = panel_contains(frame, s) ? axis_position(&frame->x, s->x) : reach;
                start = s->x > 0 ? fmin(start, s->x) : start;
            }
            early_less_late += reach < 0.25 ? 1 : -1;
        }
    }
    for (panel *frame = plot->panels; early_less_late > 0 && frame < end; frame++) {
        frame->x.log |= start < frame->x.high;
        frame->x.low = frame->x.log ? fmax(frame->x.low, start) : frame->x.low;
    }
}

void ranges_fit(figure *plot)
{
    const char *shared = or_empty(cdlab_get_text(plot->settings, "shared_axes"));
    panel *end = plot->panels + plot->panel_count;
    for (panel *frame = plot->panels; frame < end; frame++)
        fit_panel(plot, frame);
    for (panel *frame = plot->panels; frame < end; frame++) {
        for (const panel *other = plot->panels; other < end; other++) {
            if (frame->curve_count && other->curve_count && word_among(shared, "x|both"))
                share(&frame->x, &other->x);
            if (frame->curve_count && other->curve_count && word_among(shared, "y|both"))
                share(&frame->y, &other->y);
        }
        for (size_t c = 0; has_points(plot) && c < frame->curve_count; c++)
            place_outliers(frame, &frame->curves[c]);
    }
    fit_colours(plot);
    if (plot->type == TYPE_CURVES)
        spread_overlay(plot);
}
