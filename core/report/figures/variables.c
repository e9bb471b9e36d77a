/* A figure as gnuplot reads it; docs/figures.md lists the variables. */
#include "base/digest.h"
#include "base/files.h"
#include "report/figures/figure.h"
#include "report/typeset/escape.h"
#include "report/typeset/labels.h"
#include "report/typeset/markup.h"
#include "report/typeset/symbols.h"

#include <stdlib.h>
#include <string.h>

/* They are gathered as JSON, by name, so that each array is written as one statement. */
typedef struct {
    const figure *plot;
    json_t *values;
    json_t *words; /* the arrays that plots/text.gp wraps texts by */
    json_t *texts; /* the set of those that are in them */
} variables;

static void set(json_t *values, const char *name, json_t *value)
{
    json_object_set_new(values, name, value);
}

static void append(json_t *values, const char *name, json_t *value)
{
    json_array_append_new(value_member(values, name, json_array), value);
}

static json_t *whole(size_t count)
{
    return json_integer((json_int_t)count);
}

static json_t *real(double value)
{
    return isfinite(value) ? json_real(value) : json_null();
}

/* Each key of the table that may be a word, or else a number or a flag. Absent, it is "" or 0. */
static void relay(const variables *all, const cdlab_parameter *table, const json_t *settings,
                  const char *prefix, void (*add)(json_t *, const char *, json_t *))
{
    for (const cdlab_parameter *key = table; key->name; key++) {
        const char *name = phrase(all->plot->pool, "%s_%s", prefix, key->name);
        const json_t *value = json_object_get(settings, key->name);
        if (key->forms & CDLAB_WORD)
            add(all->values, name, json_string(or_empty(json_string_value(value))));
        else if (key->forms & CDLAB_NUMBER)
            add(all->values, name, real(json_number_value(value)));
        else if (key->forms & (CDLAB_INTEGER | CDLAB_FLAG))
            add(all->values, name,
                whole(json_is_object(value) ? 1 : cdlab_get_count(settings, key->name)));
    }
}

/* ---- Texts, word by word and measured ------------------------------------------------------- */

/* How much wider than DejaVu Sans the figure's font may be. */
static double stretch_of(const char *font)
{
    return font && strcmp(font, "sans-serif") != 0 ? 1.1 : 1;
}

static double ems_in(const char *font, const char *plain, double ems)
{
    const double fixed_width = 0.61;
    const bool is_fixed = font && (strstr(font, "ono") || strstr(font, "ourier"));
    return fmax(is_fixed ? fixed_width * text_width(plain) : 0, stretch_of(font) * ems);
}

/* Words are numbered from 1, through all the texts. */
static void add_words(const variables *all, const char *markup, bool enhanced)
{
    const char *font = cdlab_get_text(all->plot->settings, "font");
    size_t count;
    const word *words = markup_words(all->plot->pool, markup, &count);
    double end = 0, widest = 0.1;
    for (const word *it = words; it < words + count; it++) {
        const double ems = ems_in(font, it->set.plain, it->set.ems);
        append(all->words, "word_text",
               value_from_text(enhanced ? it->set.gnuplot : it->set.plain));
        append(all->words, "word_latex", value_from_text(it->set.latex));
        append(all->words, "word_start", json_real(end));
        append(all->words, "word_end", json_real(end + ems));
        end += ems + (it->spaced ? ems_in(font, " ", symbols_ems(" ")) : 0);
        widest = fmax(widest, ems);
    }
    append(all->words, "first_word", whole(cdlab_get_length(all->words, "word_text") + 1));
    append(all->words, "has_formula", whole(enhanced));
    append(all->words, "widest_word", json_real(widest));
}

/* Lists `text`, which may be NULL, and returns it as plain Unicode, by which it is looked up. */
static json_t *shown(const variables *all, const char *text)
{
    const figure *plot = all->plot;
    const char *markup = label_typeset(plot->results, label_flattened(plot->pool, text));
    const char *plain = markup_plain(plot->pool, markup);
    const char *latex = cdlab_get_text(json_object_get(plot->settings, "latex"), text);
    json_t *value = value_from_text(plain[strspn(plain, " ")] ? plain : "");
    if (rank_among(all->texts, json_string_value(value)) ==
        cdlab_get_length(all->words, "plain_text")) {
        append(all->words, "plain_text", json_incref(value));
        append(all->words, "latex_text", value_from_text(or_empty(latex)));
        add_words(all, markup, strcmp(markup, plain) != 0);
    }
    return value;
}

/* ---- The figure ----------------------------------------------------------------------------- */

static void describe_figure(const variables *all, const figure *plot)
{
    const double timing_lines = 24; /* what the caption says of seconds takes two */
    const char *font = cdlab_get_text(plot->settings, "font");
    json_t *values = all->values;
    set(values, "name", value_from_text(plot->name));
    set(values, "heading", shown(all, figure_heading(plot)));
    set(values, "made_with", shown(all, plot->made_with));
    set(values, "warning", shown(all, all_joined(plot->pool, figure_warnings(plot), " ")));
    set(values, "stalls", shown(all, all_joined(plot->pool, caveats_stalls(&plot->found), " ")));
    set(values, "band_label", shown(all, figure_band_label(plot)));
    set(values, "published_label", shown(all, plot->kind == FIGURE_COMPANION ? "published" : ""));
    set(values, "short_label", shown(all, plot->flawed[FLAW_SHORT] ? "not converged" : ""));
    set(values, "diverged_label", shown(all, "diverged"));
    set(values, "any_diverged", whole(plot->flawed[FLAW_DIVERGED]));
    set(values, "any_banded", whole(plot->banded));
    set(values, "of_agreement", whole(plot->kind == FIGURE_OF_AGREEMENT));
    set(values, "stamp", whole(cdlab_get_flag(plot->settings, "stamp")));
    relay(all, figure_parameters, plot->settings, "given", set);

    set(values, "given_font", json_string(or_empty(font)));
    set(values, "font_stretch", real(stretch_of(font)));
    set(values, "own_width", whole((size_t)plot->size.columns));
    set(values, "other_width", whole((size_t)plot->size.other_columns));
    set(values, "grid_columns", whole((size_t)fmax(cdlab_get_item(plot->settings, "grid", 1), 0)));
    set(values, "given_width", json_pack("[ff]", plot->size.widths[0], plot->size.widths[1]));
    set(values, "given_height", real(plot->size.height));
    set(values, "given_tallest", real(plot->size.tallest - plot->seen.timed * timing_lines));
}

static void describe_axis(const variables *all, const char *name, const axis *scale)
{
    cdlab_pool *pool = all->plot->pool;
    json_t *values = all->values;
    append(values, phrase(pool, "%s_label", name), shown(all, scale->label));
    append(values, phrase(pool, "%s_log", name), whole(scale->log));
    append(values, phrase(pool, "%s_low", name), real(scale->low));
    append(values, phrase(pool, "%s_high", name), real(scale->high));
    append(values, phrase(pool, "%s_format", name), json_string(or_empty(scale->format)));
    append(values, phrase(pool, "%s_nominal", name), whole(scale->nominal));
    append(values, phrase(pool, "%s_first_tick", name),
           whole(cdlab_get_length(values, "tick_at") + 1));
    append(values, phrase(pool, "%s_ticks", name), whole(json_array_size(scale->ticks)));
    for (member tick = {scale->ticks}; member_next(&tick);) {
        append(values, "tick_at", real(json_number_value(json_array_get(tick.value, 0))));
        append(values, "tick_label", shown(all, json_string_value(json_array_get(tick.value, 1))));
    }
}

static void describe_panels(const variables *all, const figure *plot)
{
    json_t *values = all->values;
    size_t curves = 0;
    for (const panel *frame = plot->panels; frame < plot->panels + plot->panel_count; frame++) {
        append(values, "panel_title", shown(all, frame->title));
        append(values, "panel_remark", shown(all, frame->remark));
        append(values, "ends_row", whole(frame->ends_row));
        describe_axis(all, "x", &frame->x);
        describe_axis(all, "y", &frame->y);
        append(values, "first_curve", whole(curves + 1));
        append(values, "last_curve", whole(curves += frame->curve_count));
        for (const curve *line = frame->curves; line < frame->curves + frame->curve_count; line++) {
            append(values, "curve_entry", whole(line->entry + 1));
            append(values, "curve_samples", whole(line->count));
            append(values, "curve_banded", whole(line->banded));
            append(values, "curve_each", whole(line->each));
            append(values, "curve_published", whole(line->published));
            append(values, "diverged_x", real(divergence_mark(frame, line).x));
            append(values, "diverged_y", real(divergence_mark(frame, line).y));
        }
    }
    set(values, "panels", whole(plot->panel_count));
    set(values, "curves", whole(curves));
    if (plot->type == TYPE_HEATMAP)
        describe_axis(all, "value", &plot->value);
}

/* The first item of `legend_order` that names the entry, or else their number. */
static size_t rank_of(const figure *plot, const legend_entry *entry)
{
    const json_t *order = json_object_get(plot->settings, "legend_order");
    const variant who = entry->who;
    for (member item = {order}; member_next(&item);) {
        const char *text = value_show(plot->pool, item.value);
        const selector *chosen =
            who.instance ? selector_parse(plot->pool, text, IGNORE_ERROR) : NULL;
        if (strcmp(text, entry->label) == 0 ||
            (chosen && selector_matches(chosen, who.instance, who.method)))
            return item.index;
    }
    return json_array_size(order);
}

/* Its own or the palette's: a name as it is, and #rrggbb as a decimal number. */
static json_t *colour_of(const figure *plot, const legend_entry *entry)
{
    const json_t *palette = json_object_get(plot->settings, "palette");
    const char *colour = or_empty(cdlab_get_text(entry->style, "colour"));
    if (!*colour && entry->look && json_array_size(palette))
        colour = json_string_value(json_array_get(palette, entry->hue % json_array_size(palette)));
    return *colour == '#' ? json_sprintf("%ld", strtol(colour + 1, NULL, 16)) : json_string(colour);
}

static void describe_legend(const variables *all, const figure *plot)
{
    json_t *values = all->values;
    size_t looks = 0;
    for (const legend_entry *e = plot->entries; e < plot->entries + plot->entry_count; e++) {
        append(values, "entry_label", shown(all, e->markup));
        append(values, "entry_method", value_from_text(or_empty(e->method)));
        append(values, "entry_look", whole(e->look));
        append(values, "entry_owner", whole(e->method || e->owner == NO_ENTRY ? 0 : e->owner + 1));
        append(values, "entry_rank", whole(rank_of(plot, e)));
        append(values, "styled_colour", colour_of(plot, e));
        relay(all, style_parameters, e->style, "styled", append);
        looks = e->look > looks ? e->look : looks;
    }
    for (size_t l = 0; l < looks; l++) {
        const json_t *look = json_array_get(plot->looks, l);
        const char *method = or_empty(cdlab_get_text(look, "method"));
        append(values, "look_method", json_string(method));
        append(values, "look_hash", whole(digest_bytes(method, strlen(method)).low % 1000000));
        append(values, "look_ramp", real(cdlab_get_number(look, "ramp")));
    }
    set(values, "entries", whole(plot->entry_count));
    set(values, "looks", whole(looks));
}

/* ---- As gnuplot's commands ------------------------------------------------------------------ */

/* In octal, the text by which words are looked up is safe from a search and replace, which would
 * otherwise leave the old words under the new text. Gnuplot 6 takes no fewer than three digits. */
static void write_in_octal(FILE *out, const char *text)
{
    fputc('"', out);
    for (; *text; text++)
        fprintf(out, "\\%03o", (unsigned char)*text);
    fputc('"', out);
}

static void write_value(FILE *out, const char *name, const json_t *value)
{
    if (json_is_string(value))
        (strcmp(name, "plain_text") == 0 ? write_in_octal
                                         : escape_gnuplot)(out, json_string_value(value));
    else if (json_is_integer(value))
        fprintf(out, "%lld", (long long)json_integer_value(value));
    else if (json_is_real(value)) /* with a point, or gnuplot would divide it as an integer */
        fprintf(out, "%#.13g", json_real_value(value));
    else if (json_is_null(value))
        fputs("NaN", out);
    for (size_t i = 0; i < json_array_size(value); i++) {
        fputs(i ? ", " : "[", out);
        write_value(out, name, json_array_get(value, i));
    }
    fputs(json_is_array(value) ? "]" : "", out);
}

/* Gnuplot 6.0 reads what follows the 1024th byte of a line as a new command. A line is continued
 * between the texts of an array where it can be, and else between any two characters. */
static void write_folded(FILE *out, const char *text)
{
    enum { USUAL_WIDTH = 80, WIDEST = 900 };
    for (size_t width = 0; *text; text++) {
        const bool before_text = width >= USUAL_WIDTH && strncmp(text - 2, ", \"", 3) == 0;
        if (before_text || (width >= WIDEST && (*text & 0xC0) != 0x80)) {
            fputs("\\\n", out);
            width = 0;
        }
        fputc(*text, out);
        width = *text == '\n' ? 0 : width + 1;
    }
}

const char *variables_text(const figure *plot)
{
    cdlab_pool *pool = plot->pool;
    const variables all = {plot, pool_object(pool),
                           pool_json(pool, json_pack("{s[i]}", "first_word", 1)),
                           pool_object(pool)};
    draft *text = draft_create(pool, IGNORE_ERROR);
    if (!text)
        return NULL;
    describe_figure(&all, plot);
    describe_panels(&all, plot);
    describe_legend(&all, plot);
    json_object_update(all.values, all.words);

    fputs("# Written by cdlab. After an edit, `gnuplot draw.gp` redraws the figure.\n",
          text->stream);
    for (member it = {all.values}; member_next(&it);) {
        const size_t size = json_array_size(it.value);
        fprintf(text->stream, "%s = ", size ? phrase(pool, "array %s[%zu]", it.key, size) : it.key);
        write_value(text->stream, it.key, it.value);
        fputc('\n', text->stream);
    }
    return escaped(pool, write_folded, or_empty(draft_text(text)));
}
