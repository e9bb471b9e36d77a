/* Figures in which each case and method has one place: points, heat maps and boxes. */
#include "base/parameters.h"
#include "report/figures/figure.h"
#include "report/typeset/labels.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* ---- Places --------------------------------------------------------------------------------- */

/* Where each member is on an axis: a number, "inf", a word such as "cyclic", or null. */
static json_t *places_on(figure *plot, const panel *frame, const axis *scale, cdlab_error *error)
{
    json_t *places = pool_json(plot->pool, json_array());
    for (const member *who = frame->members; who < frame->members + frame->member_count; who++) {
        const scope where = {plot->results, who->instance, who->method};
        double value;
        if (!expression_optional(scale->formula, &where, &value, NULL, &plot->seen, error)) {
            cdlab_blame(error, scale == &frame->x ? "x" : "y");
            return NULL;
        }
        json_t *word = isnan(value) ? (json_t *)member_value(*who, scale->text) : NULL;
        json_array_append_new(places, word                ? json_incref(word)
                                      : value == INFINITY ? json_string("inf")
                                                          : value_from_number(value));
    }
    return cdlab_pool_ok(plot->pool, error) ? places : NULL;
}

static bool is_word(const json_t *place)
{
    return !json_is_null(place) && isnan(value_as_number(place));
}

/* Gives each distinct place a tick at 1, 2, ...: the numbers in order, and then the words. Returns
 * the position of each, by its text. */
static json_t *name_places(const figure *plot, axis *scale, const json_t *places)
{
    json_t *distinct = pool_json(plot->pool, json_array()), *place;
    json_t *positions = pool_json(plot->pool, json_object());
    size_t m;
    json_array_foreach (places, m, place) {
        if (json_is_null(place) || json_object_get(positions, value_show(plot->pool, place)))
            continue;
        cdlab_set_flag(positions, value_show(plot->pool, place), true);
        size_t at = json_array_size(distinct);
        while (at && !is_word(place) &&
               !(value_as_number(json_array_get(distinct, at - 1)) < value_as_number(place)))
            at--;
        json_array_insert(distinct, at, place);
    }
    json_array_foreach (distinct, m, place) {
        cdlab_set_number(positions, value_show(plot->pool, place), (double)m + 1);
        axis_name_next(scale, label_of_value(plot->pool, plot->results, scale->text, place));
    }
    return positions;
}

static double position_of(const figure *plot, const json_t *positions, const json_t *place)
{
    return positions ? cdlab_get_number(positions, value_show(plot->pool, place))
                     : value_as_number(place);
}

/* ---- Points --------------------------------------------------------------------------------- */

/* Of several keys that the cases sweep, a line follows the one that x names, or else the one with
 * the most values. Returns each member's value of it. */
static json_t *places_on_sweep(const figure *plot, const panel *frame)
{
    json_t *values = pool_json(plot->pool, json_object()), *value;
    const char *key, *along = NULL;
    for (const member *who = frame->members; who < frame->members + frame->member_count; who++)
        json_object_foreach ((json_t *)who->instance->plan.axes, key, value)
            cdlab_set_flag(value_member(values, key, json_object), value_show(plot->pool, value),
                           true);
    size_t most = 0;
    json_object_foreach (values, key, value) {
        const size_t claim =
            expression_reads(frame->x.formula, key) ? SIZE_MAX : json_object_size(value);
        along = claim > most ? key : along;
        most = claim > most ? claim : most;
    }
    if (json_object_size(values) < 2)
        return NULL;
    json_t *places = pool_json(plot->pool, json_array());
    for (const member *who = frame->members; who < frame->members + frame->member_count; who++) {
        value = json_object_get(who->instance->plan.axes, along);
        json_array_append_new(
            places, json_pack("[O?O?]", value, who->method ? who->method->plan.axes : NULL));
    }
    return places;
}

/* A method that lacks the setting along x has one value for all of it. */
static bool is_level(const panel *frame, member who)
{
    for (size_t m = 0; m < frame->member_count; m++) {
        const summary_method *other = frame->members[m].method;
        const char *key;
        json_t *value;
        json_object_foreach (other ? (json_t *)other->plan.settings : NULL, key, value)
            if (expression_reads(frame->x.formula, key) && !member_value(who, key))
                return true;
    }
    return false;
}

static int by_x(const void *a, const void *b)
{
    const sample *p = a, *q = b;
    return (p->x > q->x) - (p->x < q->x);
}

/* The 95% interval of the centre, as in a table. */
static void take_interval(const figure *plot, const panel *frame, member who, sample *point)
{
    cdlab_error too_long;
    const char *text =
        pool_format(plot->pool, "%s(%s)", cdlab_get_text(plot->settings, "centre"), frame->y.text);
    const expression *centre = text ? expression_parse(plot->pool, text, &too_long) : NULL;
    if (!centre || point->flaw || !who.method)
        return;
    const confidence known =
        expression_interval(centre, &(scope){plot->results, who.instance, who.method});
    point->low = fmin(known.low, point->y);
    point->high = fmax(known.high, point->y);
}

enum { LEVEL_SAMPLES = 3 }; /* its ends, and its marker */

/* Adds the member's point at x to the line, or one for each of its runs. */
static bool measure(figure *plot, const panel *frame, const guide *bound, member who, double x,
                    curve *line, cdlab_error *error)
{
    readings ys, xs;
    if (!readings_take(plot, bound ? bound->y : frame->y.formula, who, !bound, &ys, error))
        return cdlab_blame(error, "y");
    if (line->each && !isnan(x)) {
        if (!readings_take(plot, frame->x.formula, who, false, &xs, error))
            return cdlab_blame(error, "x");
        for (size_t r = 0; r < ys.count; r++) {
            const double y = ys.runs[r].value;
            line->samples[line->count++] = (sample){frame->x.nominal ? x : xs.runs[r].value, y, y,
                                                    y, isinf(y) ? ys.worst : FLAW_NONE};
        }
        return true;
    }
    sample point = readings_summed_up(plot, isnan(x) ? 0 : x, ys);
    if (!bound && cdlab_text_is(plot->settings, "band", "interval"))
        take_interval(plot, frame, who, &point);
    line->level |= isnan(x) && !line->count && is_level(frame, who);
    for (; line->level && line->count < LEVEL_SAMPLES; line->count++) {
        line->samples[line->count] = point;
        line->samples[line->count].flaw = line->count == 1 ? point.flaw : FLAW_NONE;
    }
    if (!isnan(x) && !line->level)
        line->samples[line->count++] = point;
    line->banded |= point.low < point.high;
    return true;
}

/* The members `listed` as one line; `xs` has the place of every member. */
static bool join(figure *plot, const panel *frame, const guide *bound, const json_t *listed,
                 const double *xs, curve *line, cdlab_error *error)
{
    size_t room = LEVEL_SAMPLES;
    for (size_t k = 0; k < json_array_size(listed); k++) {
        const summary_method *method = frame->members[index_at(listed, k)].method;
        room += method ? method->run_count + 1 : 1;
    }
    *line = (curve){.samples = cdlab_take(plot->pool, room, sizeof(sample)),
                    .each = !bound && cdlab_text_is(plot->settings, "centre", "each")};
    if (!line->samples)
        return cdlab_pool_ok(plot->pool, error);
    for (size_t k = 0; k < json_array_size(listed); k++) {
        const member who = frame->members[index_at(listed, k)];
        if ((!bound || selector_matches(bound->chosen, who.instance, who.method)) &&
            !measure(plot, frame, bound, who, xs[index_at(listed, k)], line, error))
            return false;
    }
    qsort(line->samples, line->count, sizeof(sample), by_x);
    return true;
}

static bool add_lines(figure *plot, panel *frame, const legend_entry *entries, const double *xs,
                      cdlab_error *error)
{
    json_t *series = entries_grouped(plot->pool, entries, frame->member_count), *listed;
    guide_trace *traces = cdlab_take(plot->pool, frame->guide_count * MOST_METHODS, sizeof *traces);
    const char *label;
    size_t count = 0;
    plot->abridged |= json_object_size(series) > MOST_METHODS;
    json_object_foreach (series, label, listed) {
        const legend_entry *entry = &entries[index_at(listed, 0)];
        curve measured, line;
        if (!traces || count == MOST_METHODS)
            break;
        if (!join(plot, frame, NULL, listed, xs, &measured, error))
            return false;
        const size_t owner = legend_add(plot, frame, measured, *entry);
        if (owner == NO_ENTRY && entry->who.method)
            cdlab_set_flag(frame->absent, entry->markup, true);
        for (size_t g = 0; g < frame->guide_count; g++) {
            guide_trace *trace = &traces[g * MOST_METHODS + count];
            if (!join(plot, frame, &frame->guides[g], listed, xs, &line, error))
                return parameters_blame_item(error, "lines", g);
            *trace = guide_traced(plot, frame, &frame->guides[g], entry->who, line, &measured);
            trace->owner = owner;
        }
        count++;
    }
    for (size_t g = 0; traces && g < frame->guide_count; g++)
        legend_add_guide(plot, frame, &frame->guides[g], traces + g * MOST_METHODS, count);
    return cdlab_pool_ok(plot->pool, error);
}

bool points_compute(figure *plot, panel *frame, cdlab_error *error)
{
    const json_t *places = places_on(plot, frame, &frame->x, error), *positions = NULL;
    double *xs = places ? cdlab_vector(plot->pool, frame->member_count) : NULL;
    if (!xs)
        return places && cdlab_pool_ok(plot->pool, error);
    for (size_t m = 0; m < frame->member_count && !positions; m++)
        if (is_word(json_array_get(places, m)))
            positions = name_places(plot, &frame->x, places);
    for (size_t m = 0; m < frame->member_count; m++)
        xs[m] = position_of(plot, positions, json_array_get(places, m));
    const legend_entry *entries = entries_of(plot, frame, places, places_on_sweep(plot, frame));
    if (!add_lines(plot, frame, entries, xs, error))
        return false;
    curves_add_published(plot, frame, entries);
    return true;
}

/* ---- Heat maps ------------------------------------------------------------------------------ */

/* A cell is a sample at its column and row, with its value for a band. */
bool heatmap_compute(figure *plot, panel *frame, cdlab_error *error)
{
    const json_t *xs = places_on(plot, frame, &frame->x, error);
    const json_t *ys = xs ? places_on(plot, frame, &frame->y, error) : NULL;
    if (!ys)
        return false;
    const json_t *columns = name_places(plot, &frame->x, xs),
                 *rows = name_places(plot, &frame->y, ys);
    curve line = {.samples = cdlab_take(plot->pool, frame->member_count, sizeof(sample))};
    for (size_t m = 0; line.samples && m < frame->member_count; m++) {
        readings all;
        if (!readings_take(plot, plot->value.formula, frame->members[m], true, &all, error))
            return cdlab_blame(error, "value");
        sample cell =
            readings_summed_up(plot, position_of(plot, columns, json_array_get(xs, m)), all);
        cell.low = cell.high = cell.y;
        cell.y = position_of(plot, rows, json_array_get(ys, m));
        if (!isnan(cell.x + cell.y + cell.low))
            line.samples[line.count++] = cell;
    }
    legend_add(plot, frame, line,
               (legend_entry){plot->value.text, plot->value.label, .owner = NO_ENTRY});
    return cdlab_pool_ok(plot->pool, error);
}

bool heatmap_split(figure *plot, cdlab_error *error)
{
    panel given[MOST_PANELS];
    const size_t count = plot->panel_count;
    memcpy(given, plot->panels, sizeof given);
    plot->panel_count = 0;
    for (const panel *all = given; all < given + count; all++) {
        const json_t *xs = places_on(plot, all, &all->x, error);
        const json_t *ys = xs ? places_on(plot, all, &all->y, error) : NULL;
        json_t *cells = pool_json(plot->pool, json_array()), *listed;
        if (!ys)
            return false;
        for (size_t m = 0; m < all->member_count; m++)
            json_array_append_new(cells,
                                  json_pack("[OO]", json_array_get(xs, m), json_array_get(ys, m)));
        const legend_entry *entries = entries_of(plot, all, cells, NULL);
        json_t *maps = entries_grouped(plot->pool, entries, all->member_count);
        const char *label;
        json_object_foreach (maps, label, listed) {
            const size_t first = index_at(listed, 0);
            plot->abridged |= plot->panel_count == MOST_PANELS;
            const bool placed = !json_is_null(json_array_get(xs, first)) &&
                                !json_is_null(json_array_get(ys, first));
            if (!placed)
                summary_warn(plot->results,
                             "the heat map \"%s\" leaves out %s, which lacks %s or %s", plot->name,
                             label, all->x.text, all->y.text);
            if (plot->panel_count == MOST_PANELS || !placed)
                continue;
            panel *frame = &plot->panels[plot->panel_count++];
            *frame = *all;
            frame->members = cdlab_take(plot->pool, json_array_size(listed), sizeof(member));
            frame->member_count = frame->members ? json_array_size(listed) : 0;
            for (size_t k = 0; k < frame->member_count; k++)
                frame->members[k] = all->members[index_at(listed, k)];
            if (!all->title || json_object_size(maps) > 1)
                frame->title = pool_format(plot->pool, "%s%s%s", or_empty(all->title),
                                           all->title ? ": " : "", entries[first].markup);
        }
    }
    plot->panel_count += !plot->panel_count; /* the first, which will say that it is empty */
    return cdlab_pool_ok(plot->pool, error);
}

/* ---- Boxes ---------------------------------------------------------------------------------- */

/* A box is two samples at its median: one has the quartiles for a band, and one all the runs. */
bool box_compute(figure *plot, panel *frame, cdlab_error *error)
{
    static const double bands[][2] = {{0.25, 0.75}, {0, 1}};
    const legend_entry *entries = entries_of(plot, frame, NULL, NULL);
    for (size_t m = 0; entries && m < frame->member_count; m++) {
        curve line = {.samples = cdlab_take(plot->pool, LENGTH(bands), sizeof(sample)),
                      .banded = true};
        readings all;
        if (!readings_take(plot, frame->y.formula, frame->members[m], true, &all, error))
            return cdlab_blame(error, "y");
        sample box = readings_summed_up(plot, (double)frame->curve_count + 1, all);
        while (line.samples && !isnan(box.y) && line.count < LENGTH(bands)) {
            box.low = sample_quantile(all.runs, all.count, bands[line.count][0]);
            box.high = sample_quantile(all.runs, all.count, bands[line.count][1]);
            line.samples[line.count++] = box;
        }
        if (legend_add(plot, frame, line, entries[m]) != NO_ENTRY)
            axis_name_next(&frame->x, entries[m].markup);
        else if (frame->members[m].method)
            cdlab_set_flag(frame->absent, entries[m].markup, true);
    }
    return cdlab_pool_ok(plot->pool, error);
}
