/* A figure as gnuplot reads it; docs/figures.md lists the variables. */
#include "base/digest.h"
#include "report/figures/folder.h"
#include "report/figures/texts.h"
#include "report/typeset/escape.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* A long array is continued on further lines, since gnuplot 6.0 reads 1024 bytes of each. */
enum { LINE_WIDTH = 64, ITEM_WIDTH = 8 };

/* Arrays are gathered as JSON, so that each is written as one statement. */
typedef struct {
    cdlab_pool *pool;
    json_t *values; /* by name: a number, a text or a list of them */
    figure_texts texts;
} variables;

static json_t *shown(variables *all, const char *text)
{
    return texts_add(&all->texts, text);
}

static void set(variables *all, const char *name, json_t *value)
{
    json_object_set_new(all->values, name, value);
}

static void append(variables *all, const char *name, json_t *value)
{
    json_array_append_new(value_member(all->values, name, json_array), value);
}

static json_t *whole(size_t count)
{
    return json_integer((json_int_t)count);
}

static json_t *real(double value)
{
    return isfinite(value) ? json_real(value) : json_null();
}

static json_t *given_text(const json_t *settings, const char *key)
{
    return value_from_text(cdlab_get_text(settings, key) ? cdlab_get_text(settings, key) : "");
}

/* 0 if it is not given. */
static json_t *given_number(const json_t *settings, const char *key)
{
    return real(fmax(value_as_number(json_object_get(settings, key)), 0));
}

static bool any_banded(const figure *plot)
{
    for (const panel *frame = plot->panels; frame < plot->panels + plot->panel_count; frame++)
        for (size_t c = 0; c < frame->curve_count; c++)
            if (frame->curves[c].banded)
                return true;
    return false;
}

/* What a band is spread over. */
static const char *band_source(const figure *plot)
{
    for (const panel *frame = plot->panels; frame < plot->panels + plot->panel_count; frame++)
        for (const member *m = frame->members; m < frame->members + frame->member_count; m++)
            if (m->method && m->method->plan.repeats > m->instance->plan.instances)
                return "runs";
    return "instances";
}

static const char *band_label(const figure *plot)
{
    const bool companion = plot->kind == FIGURE_COMPANION;
    if (!any_banded(plot))
        return companion ? "ours" : "";
    if (plot->kind == FIGURE_OF_AGREEMENT)
        return "our interval";
    if (plot->type == TYPE_BOX)
        return pool_format(plot->pool, "quartiles and range of %s", band_source(plot));
    const char *whose = companion ? "ours: " : "";
    if (cdlab_text_is(plot->settings, "band", "interval"))
        return pool_format(plot->pool, "%s, 95%% interval",
                           cdlab_get_text(plot->settings, "centre"));
    if (cdlab_text_is(plot->settings, "band", "stderr"))
        return pool_format(plot->pool, "%smean ± standard error", whose);
    return pool_format(plot->pool, "%s%s, %g–%g%% of %s", whose,
                       cdlab_text_is(plot->settings, "centre", "mean") ? "mean" : "median",
                       100 * cdlab_get_item(plot->settings, "band", 0),
                       100 * cdlab_get_item(plot->settings, "band", 1), band_source(plot));
}

static bool any_flaw(const figure *plot, flaw kind)
{
    for (const panel *frame = plot->panels; frame < plot->panels + plot->panel_count; frame++)
        for (const curve *line = frame->curves; line < frame->curves + frame->curve_count; line++)
            for (size_t s = 0; s < line->count; s++)
                if (line->samples[s].flaw == kind)
                    return true;
    return false;
}

static void describe_figure(variables *all, const figure *plot)
{
    const caveats found = figure_caveats(plot);
    set(all, "name", value_from_text(plot->name));
    set(all, "heading", shown(all, figure_heading(plot)));
    set(all, "made_with", shown(all, plot->made_with));
    set(all, "warning", shown(all, sentences_joined(all->pool, figure_warnings(plot))));
    set(all, "stalls", shown(all, sentences_joined(all->pool, caveats_stalls(&found))));
    set(all, "band_label", shown(all, band_label(plot)));
    set(all, "published_label",
        shown(all, plot->kind == FIGURE_COMPANION ? "published, with markers" : ""));
    set(all, "short_label", shown(all, any_flaw(plot, FLAW_SHORT) ? "not converged" : ""));
    set(all, "diverged_label", shown(all, "diverged"));
    set(all, "any_diverged", whole(any_flaw(plot, FLAW_DIVERGED)));
    set(all, "any_banded", whole(any_banded(plot)));
    set(all, "of_agreement", whole(plot->kind == FIGURE_OF_AGREEMENT));
}

/* A name as it is, and #rrggbb as a decimal number. */
static json_t *given_colour(const json_t *value)
{
    const char *colour = or_empty(json_string_value(value));
    return *colour == '#' ? json_sprintf("%ld", strtol(colour + 1, NULL, 16)) : json_string(colour);
}

static void describe_page(variables *all, const figure *plot)
{
    const json_t *settings = plot->settings;
    const double timing_lines = 24; /* what the caption says of seconds takes two */
    static const char *const words[] = {"type",       "centre",      "font",   "legend",
                                        "grid_lines", "shared_axes", "palette"};
    static const char *const numbers[] = {"font_size", "line_width", "legend_columns",
                                          "error_bars"};
    for (size_t k = 0; k < LENGTH(words); k++)
        set(all, pool_format(all->pool, "given_%s", words[k]), given_text(settings, words[k]));
    for (size_t k = 0; k < LENGTH(numbers); k++)
        set(all, pool_format(all->pool, "given_%s", numbers[k]),
            given_number(settings, numbers[k]));
    set(all, "stamp", whole(cdlab_get_flag(settings, "stamp")));
    set(all, "with_latex", whole(!json_is_false(json_object_get(settings, "latex"))));
    set(all, "own_width", whole((size_t)figure_width(plot)));
    set(all, "other_width", whole((size_t)figure_other_width(plot)));
    set(all, "grid_columns", whole((size_t)fmax(cdlab_get_item(settings, "grid", 1), 0)));
    append(all, "given_width", real(plot->size.widths[0]));
    append(all, "given_width", real(plot->size.widths[1]));
    set(all, "given_height", real(plot->size.height));
    set(all, "given_tallest", real(plot->size.tallest - plot->seen.timed * timing_lines));
    set(all, "font_stretch", real(texts_stretch(plot)));
}

static void describe_axis(variables *all, const char *name, const axis *scale)
{
    append(all, pool_format(all->pool, "%s_label", name), shown(all, scale->label));
    append(all, pool_format(all->pool, "%s_log", name), whole(scale->log));
    append(all, pool_format(all->pool, "%s_low", name), real(scale->low));
    append(all, pool_format(all->pool, "%s_high", name), real(scale->high));
    append(all, pool_format(all->pool, "%s_format", name), json_string(or_empty(scale->format)));
    append(all, pool_format(all->pool, "%s_nominal", name), whole(scale->nominal));
    append(all, pool_format(all->pool, "%s_first_tick", name),
           whole(cdlab_get_length(all->values, "tick_at") + 1));
    append(all, pool_format(all->pool, "%s_ticks", name), whole(json_array_size(scale->ticks)));
    const json_t *tick;
    size_t t;
    json_array_foreach (scale->ticks, t, tick) {
        append(all, "tick_at", real(json_number_value(json_array_get(tick, 0))));
        append(all, "tick_label", shown(all, json_string_value(json_array_get(tick, 1))));
    }
}

/* Where a diverged curve is about to leave the panel, or else where it ends. */
static sample exit_of(const panel *frame, const curve *line)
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

static void describe_panels(variables *all, const figure *plot)
{
    size_t curves = 0;
    set(all, "panels", whole(plot->panel_count));
    for (const panel *frame = plot->panels; frame < plot->panels + plot->panel_count; frame++) {
        append(all, "panel_title", shown(all, frame->title));
        append(all, "panel_remark", shown(all, frame->remark));
        append(all, "ends_row", whole(frame->ends_row));
        describe_axis(all, "x", &frame->x);
        describe_axis(all, "y", &frame->y);
        append(all, "first_curve", whole(curves + 1));
        append(all, "last_curve", whole(curves += frame->curve_count));
    }
    set(all, "curves", whole(curves));
    if (plot->type == TYPE_HEATMAP)
        describe_axis(all, "value", &plot->value);
    for (const panel *frame = plot->panels; frame < plot->panels + plot->panel_count; frame++) {
        for (const curve *line = frame->curves; line < frame->curves + frame->curve_count; line++) {
            append(all, "curve_entry", whole(line->entry + 1));
            append(all, "curve_samples", whole(line->count));
            append(all, "curve_banded", whole(line->banded));
            append(all, "curve_each", whole(line->each));
            append(all, "curve_published", whole(line->published));
            append(all, "diverged_x", real(exit_of(frame, line).x));
            append(all, "diverged_y", real(exit_of(frame, line).y));
        }
    }
}

static void describe_legend(variables *all, const figure *plot)
{
    const json_t *palette = json_object_get(plot->settings, "palette");
    size_t looks = 0;
    set(all, "entries", whole(plot->entry_count));
    for (const legend_entry *e = plot->entries; e < plot->entries + plot->entry_count; e++) {
        const json_t *colour = json_object_get(e->style, "colour");
        if (!colour && e->look && json_array_size(palette))
            colour = json_array_get(palette, e->hue % json_array_size(palette));
        append(all, "entry_label", shown(all, e->markup));
        append(all, "entry_method", value_from_text(or_empty(e->method)));
        append(all, "entry_look", whole(e->look));
        append(all, "entry_owner", whole(e->method || e->owner == NO_ENTRY ? 0 : e->owner + 1));
        append(all, "entry_rank", whole(legend_rank(plot, e)));
        append(all, "given_colour", given_colour(colour));
        append(all, "given_dash", given_text(e->style, "dash"));
        append(all, "given_marker", given_text(e->style, "marker"));
        append(all, "given_weight", given_number(e->style, "line_width"));
        looks = e->look > looks ? e->look : looks;
    }
    set(all, "looks", whole(looks));
    for (size_t l = 0; l < looks; l++) {
        const json_t *look = json_array_get(plot->looks, l);
        const char *method = or_empty(cdlab_get_text(look, "method"));
        append(all, "look_method", json_string(method));
        append(all, "look_hash", whole(digest_bytes(method, strlen(method)).low % 1000000));
        append(all, "look_ramp", real(cdlab_get_number(look, "ramp")));
    }
}

static void write_value(FILE *out, const json_t *value)
{
    if (json_is_string(value))
        escape_gnuplot(out, json_string_value(value));
    else if (json_is_integer(value))
        fprintf(out, "%lld", (long long)json_integer_value(value));
    else if (json_is_real(value)) /* with a point, or gnuplot would divide it as an integer */
        fprintf(out, "%#.13g", json_real_value(value));
    else
        fputs("NaN", out);
}

void variables_write(const figure *plot, FILE *out)
{
    variables all = {plot->pool, pool_json(plot->pool, json_object()), texts_create(plot)};
    describe_figure(&all, plot);
    describe_page(&all, plot);
    describe_panels(&all, plot);
    describe_legend(&all, plot);
    json_object_update(all.values, texts_arrays(&all.texts));

    fputs("# Written by cdlab. After an edit, `gnuplot draw.gp` redraws the figure.\n", out);
    const char *name;
    json_t *value;
    json_object_foreach (all.values, name, value) {
        const size_t size = json_array_size(value);
        if (size)
            fprintf(out, "array %s[%zu] = [", name, size);
        else
            fprintf(out, "%s = ", name);
        for (size_t i = 0, width = 0; i < size + !size; i++) {
            const json_t *item = size ? json_array_get(value, i) : value;
            const bool full = width >= LINE_WIDTH;
            fputs(full ? ", \\\n    " : i ? ", " : "", out);
            width = (full ? 0 : width) + ITEM_WIDTH + json_string_length(item);
            /* In octal, the text by which words are looked up is safe from a search and replace,
             * which would otherwise leave the old words under the new text. */
            if (strcmp(name, "plain_text") == 0)
                escape_gnuplot_octal(out, or_empty(json_string_value(item)));
            else
                write_value(out, item);
        }
        fputs(size ? "]\n" : "\n", out);
    }
}
