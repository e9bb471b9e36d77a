/* Figures in which each case and method has one place: points, heat maps and boxes. */
#include "report/figures/figure.h"
#include "report/typeset/labels.h"

#include <stdlib.h>

/* ---- Places --------------------------------------------------------------------------------- */

static const json_t *place_on(figure *plot, const axis *scale, variant who)
{
    const double value =
        figure_evaluate(plot, &scale->shows, &(scope){plot->results, who.instance, who.method});
    const json_t *word = isnan(value) ? member_value(who, scale->shows.text) : NULL;
    return word ? word
                : pool_json(plot->pool,
                            value == INFINITY ? json_string("inf") : value_from_number(value));
}

static bool is_word(const json_t *place)
{
    return !json_is_null(place) && isnan(value_as_number(place));
}

/* Gives each distinct place a tick at 1, 2, ...: the numbers in order, and then the words. The
 * members' places become those of their ticks. */
static void name_places(const figure *plot, panel *frame, axis *scale)
{
    const bool is_x = scale == &frame->x;
    cdlab_pool *pool = plot->pool;
    json_t *distinct = pool_list(pool), *ticks = pool_object(pool);
    for (variant *who = frame->members; who < frame->members + frame->member_count; who++) {
        json_t *place = (json_t *)(is_x ? who->x : who->y);
        size_t at = json_array_size(distinct);
        if (json_is_null(place) || rank_among(ticks, value_show(pool, place)) < at)
            continue;
        while (at && !is_word(place) &&
               !(value_as_number(json_array_get(distinct, at - 1)) < value_as_number(place)))
            at--;
        json_array_insert(distinct, at, place);
    }
    for (member place = {distinct}; member_next(&place);) {
        cdlab_set_number(ticks, value_show(pool, place.value), (double)place.index + 1);
        axis_name_next(scale, label_of_value(pool, plot->results, scale->shows.text, place.value));
    }
    for (variant *who = frame->members; who < frame->members + frame->member_count; who++) {
        const json_t **own = is_x ? &who->x : &who->y;
        *own = json_object_get(ticks, value_show(pool, *own));
    }
}

/* ---- Points --------------------------------------------------------------------------------- */

/* A method that lacks the setting along x has one value for all of it. */
static bool is_level(const panel *frame, variant who)
{
    for (size_t m = 0; m < frame->member_count; m++) {
        const summary_method *other = frame->members[m].method;
        for (member it = {other ? other->plan.settings : NULL}; member_next(&it);)
            if (expression_reads(frame->x.shows.formula, it.key) && !member_value(who, it.key))
                return true;
    }
    return false;
}

/* The 95% interval of the centre, as in a table. */
static void take_interval(const figure *plot, const quantity *y, variant who, sample *point)
{
    const char *text =
        phrase(plot->pool, "%s(%s)", cdlab_get_text(plot->settings, "centre"), y->text);
    const expression *centre = expression_parse(plot->pool, text, IGNORE_ERROR);
    if (!centre || point->flaw || !who.method)
        return;
    const confidence known =
        expression_interval(centre, &(scope){plot->results, who.instance, who.method});
    point->low = fmin(known.low, point->y);
    point->high = fmax(known.high, point->y);
}

enum { LEVEL_SAMPLES = 3 }; /* its ends, and its marker */

/* Adds the member's point to the line, or one for each of its runs. */
static void add_point(figure *plot, const panel *frame, const quantity *y, variant who, curve *line)
{
    const bool is_guide = y != &frame->y.shows;
    const double x = value_as_number(who.x);
    const readings ys = readings_take(plot, y, who, !is_guide);
    if (line->each && !isnan(x)) {
        const readings xs = readings_take(plot, &frame->x.shows, who, false);
        for (size_t r = 0; r < ys.count && r < xs.count; r++) {
            const double at = frame->x.nominal ? x : xs.runs[r].value, own = ys.runs[r].value;
            line->samples[line->count++] =
                (sample){at, own, own, own, isinf(own) ? ys.worst : FLAW_NONE};
        }
        return;
    }
    sample point = readings_summed_up(plot, isnan(x) ? 0 : x, ys);
    if (!is_guide && cdlab_text_is(plot->settings, "band", "interval"))
        take_interval(plot, y, who, &point);
    line->level |= isnan(x) && !line->count && is_level(frame, who);
    for (; line->level && line->count < LEVEL_SAMPLES; line->count++) {
        line->samples[line->count] = point;
        line->samples[line->count].flaw = line->count == 1 ? point.flaw : FLAW_NONE;
    }
    if (!isnan(x) && !line->level)
        line->samples[line->count++] = point;
    line->banded |= point.low < point.high;
}

static int by_x(const void *a, const void *b)
{
    const sample *p = a, *q = b;
    return (p->x > q->x) - (p->x < q->x);
}

static curve join_points(figure *plot, const panel *frame, const series *of, const quantity *y,
                         bool each)
{
    size_t room = LEVEL_SAMPLES + of->count;
    for (const variant *who = of->members; who < of->members + of->count; who++)
        room += who->method ? who->method->run_count : 0;
    curve line = {.samples = cdlab_take(plot->pool, room, sizeof(sample)), .each = each};
    if (!line.samples)
        return line;
    for (size_t m = 0; m < of->count; m++)
        add_point(plot, frame, y, of->members[m], &line);
    qsort(line.samples, line.count, sizeof(sample), by_x);
    return line;
}

void points_fill(figure *plot, panel *frame)
{
    bool any_word = false;
    for (variant *who = frame->members; who < frame->members + frame->member_count; who++) {
        who->x = place_on(plot, &frame->x, *who);
        any_word |= is_word(who->x);
    }
    if (any_word)
        name_places(plot, frame, &frame->x);
    lines_add(plot, frame, join_points);
}

/* ---- Heat maps ------------------------------------------------------------------------------ */

static void add_map(figure *plot, const panel *whole, const series *map, bool is_alone)
{
    if (json_is_null(map->members->x) || json_is_null(map->members->y)) {
        summary_warn(plot->results, "the heat map \"%s\" leaves out %s, which lacks %s or %s",
                     plot->name, map->entry.label, whole->x.shows.text, whole->y.shows.text);
    } else if (plot->panel_count == MOST_PANELS) {
        plot->abridged = true;
    } else {
        panel *frame = &plot->panels[plot->panel_count++];
        *frame = *whole;
        frame->members = map->members;
        frame->member_count = map->count;
        if (!whole->title || !is_alone)
            frame->title =
                texts_joined(plot->pool, or_empty(whole->title), ": ", map->entry.markup);
    }
}

void heatmap_split(figure *plot)
{
    const panel *given = pool_keep(plot->pool, plot->panels, sizeof plot->panels);
    const size_t count = given ? plot->panel_count : 0;
    plot->panel_count = 0;
    for (const panel *whole = given; whole < given + count; whole++) {
        for (variant *who = whole->members; who < whole->members + whole->member_count; who++) {
            who->x = place_on(plot, &whole->x, *who);
            who->y = place_on(plot, &whole->y, *who);
        }
        for (const series *map = panel_series(plot, whole); map && map->count; map++)
            add_map(plot, whole, map, map->count == whole->member_count);
    }
    plot->panel_count += !plot->panel_count; /* the first, which will say that it is empty */
}

/* A cell is a sample at its column and row, with its value for a band. */
void heatmap_fill(figure *plot, panel *frame)
{
    name_places(plot, frame, &frame->x);
    name_places(plot, frame, &frame->y);
    curve line = {.samples = cdlab_take(plot->pool, frame->member_count, sizeof(sample))};
    for (size_t m = 0; line.samples && m < frame->member_count; m++) {
        const variant who = frame->members[m];
        const sample value =
            readings_summed_up(plot, 0, readings_take(plot, &plot->value.shows, who, true));
        const sample cell = {value_as_number(who.x), value_as_number(who.y), value.y, value.y,
                             value.flaw};
        if (!isnan(cell.x + cell.y + cell.low))
            line.samples[line.count++] = cell;
    }
    legend_add(plot, frame, line,
               (legend_entry){plot->value.shows.text, plot->value.label, .owner = NO_ENTRY});
}

/* ---- Boxes ---------------------------------------------------------------------------------- */

/* A box is two samples at its median: one has the quartiles for a band, and one all the runs. */
void box_fill(figure *plot, panel *frame)
{
    static const double bands[][2] = {{0.25, 0.75}, {0, 1}};
    for (const series *it = panel_series(plot, frame); it && it->count; it++) {
        curve line = {.samples = cdlab_take(plot->pool, LENGTH(bands), sizeof(sample)),
                      .banded = true};
        const readings all = readings_take(plot, &frame->y.shows, it->members[0], true);
        sample box = readings_summed_up(plot, (double)frame->curve_count + 1, all);
        while (line.samples && !isnan(box.y) && line.count < LENGTH(bands)) {
            box.low = sample_quantile(all.runs, all.count, bands[line.count][0]);
            box.high = sample_quantile(all.runs, all.count, bands[line.count][1]);
            line.samples[line.count++] = box;
        }
        if (legend_add(plot, frame, line, it->entry) != NO_ENTRY)
            axis_name_next(&frame->x, it->entry.markup);
    }
}
