/* All that a figure says in words, but for its legend's entries. */
#include "base/files.h"
#include "report/figures/figure.h"
#include "report/typeset/item.h"
#include "report/typeset/labels.h"

#include <string.h>

const char *label_flattened(cdlab_pool *pool, const char *text)
{
    enum { LONGEST = 1200 };
    char *line = text_cut(pool, or_empty(text), LONGEST);
    for (char *c = line; c && *c; c++)
        *c = (unsigned char)*c < ' ' ? ' ' : *c;
    return or_empty(line);
}

/* ---- Of a panel ----------------------------------------------------------------------------- */

/* What `error` stands for, if it is the same throughout the panel. */
static const char *error_name(const panel *frame)
{
    const char *name = frame->member_count ? frame->members[0].instance->plan.error_name : "error";
    for (size_t m = 0; m < frame->member_count; m++)
        if (strcmp(frame->members[m].instance->plan.error_name, name) != 0)
            return "error";
    return name;
}

static const char *usual_label(const figure *plot, const panel *frame, const axis *scale)
{
    const char *const names[][2] = {
        {"error", error_name(frame)},   {"relative", "relative error"},
        {"seconds", "CPU seconds"},     {"seconds - setup_seconds", "CPU seconds, without set-up"},
        {"duality_gap", "duality gap"}, {"support", "non-zero coordinates"}};
    for (size_t n = 0; n < LENGTH(names); n++)
        if (strcmp(scale->shows.text, names[n][0]) == 0)
            return names[n][1];
    const char *text = scale->shows.text;
    return json_object_get(json_object_get(plot->settings, "latex"), text)
               ? text
               : label_of_key(plot->pool, text);
}

void panel_label(figure *plot, panel *frame)
{
    const char *x = plot->type == TYPE_BOX ? "" : usual_label(plot, frame, &frame->x);
    const char *y = usual_label(plot, frame, &frame->y);
    if (plot->type == TYPE_PROFILE) {
        x = phrase(plot->pool, "%s, as a multiple of the least", x);
        y = "share of cases solved";
    }
    frame->x.label = frame->x.label ? frame->x.label : x;
    frame->y.label = frame->y.label ? frame->y.label : y;
    plot->value.label =
        plot->value.label ? plot->value.label : usual_label(plot, frame, &plot->value);

    const char *letter = phrase(plot->pool, "(%c)", (char)('a' + (frame - plot->panels)));
    const bool is_lettered = strncmp(or_empty(frame->title), letter, strlen(letter)) == 0;
    if (plot->panel_count > 1 && cdlab_get_flag(plot->settings, "panel_letters") && !is_lettered)
        frame->title = phrase(plot->pool, "%s %s", letter,
                              label_typeset(plot->results, or_empty(frame->title)));
}

static const char *why_empty(const figure *plot, const panel *frame)
{
    const char *measure = plot->type == TYPE_HEATMAP   ? plot->value.label
                          : plot->type == TYPE_PROFILE ? frame->x.shows.text
                                                       : frame->y.label;
    for (size_t m = 0; m < frame->member_count; m++)
        if (!frame->members[m].method || frame->members[m].method->run_count)
            return phrase(plot->pool, "%s is not defined here", label_typeset(NULL, measure));
    return frame->member_count ? "no runs yet" : "no case or method matches";
}

static bool is_out_of_sight(const panel *frame, const curve *line)
{
    bool above = true, below = true;
    for (const sample *s = line->samples; s < line->samples + line->count; s++) {
        const bool counts = s->x >= frame->x.low && s->x <= frame->x.high && isfinite(s->y);
        above &= !counts || s->y > frame->y.high;
        below &= !counts || (s->y < frame->y.low && (s->y > 0 || !frame->y.log));
    }
    return above != below;
}

const char *panel_remark(const figure *plot, const panel *frame)
{
    json_t *unseen = pool_object(plot->pool);
    if (!frame->curve_count)
        return why_empty(plot, frame);
    if (json_object_size(frame->absent))
        return phrase(plot->pool, "no values for %s", set_listed(plot->pool, frame->absent, "; "));
    for (const curve *line = frame->curves; line < frame->curves + frame->curve_count; line++)
        if (!line->published && is_out_of_sight(frame, line))
            cdlab_set_flag(unseen, plot->entries[line->entry].markup, true);
    if (!json_object_size(unseen))
        return NULL;
    return phrase(plot->pool, "off the axes: %s%s", frame->published ? "our " : "",
                  set_listed(plot->pool, unseen, "; "));
}

/* ---- Of the whole --------------------------------------------------------------------------- */

const char *figure_band_label(const figure *plot)
{
    const char *whose = plot->kind == FIGURE_COMPANION ? "ours: " : "";
    const char *centre = cdlab_text_is(plot->settings, "centre", "mean") ? "mean" : "median";
    const bool by_draws =
        json_object_size(plot->found.instance_counts) && !plot->found.repeats.most;
    const char *over = by_draws ? "instances" : "runs";
    if (!plot->banded)
        return *whose ? "ours" : "";
    if (plot->kind == FIGURE_OF_AGREEMENT)
        return "our interval";
    if (plot->type == TYPE_BOX)
        return phrase(plot->pool, "quartiles and range of %s", over);
    if (cdlab_text_is(plot->settings, "band", "interval"))
        return phrase(plot->pool, "%s%s, 95%% interval", whose, centre);
    if (cdlab_text_is(plot->settings, "band", "stderr"))
        return phrase(plot->pool, "%smean ± standard error", whose);
    return phrase(plot->pool, "%s%s, %g–%g%% of %s", whose, centre,
                  100 * cdlab_get_item(plot->settings, "band", 0),
                  100 * cdlab_get_item(plot->settings, "band", 1), over);
}

json_t *figure_warnings(const figure *plot)
{
    json_t *warnings = caveats_warnings(&plot->found, plot->seen.timed);
    if (plot->abridged)
        sentences_add(warnings, "Too large a sweep for one figure: only part is drawn. "
                                "Choose with the key \"for\".");
    return warnings;
}

/* The first of two keys that is given, or else the figure's name. */
static const char *first_given(const figure *plot, const char *best, const char *next)
{
    const char *text = cdlab_get_text(plot->settings, best);
    text = text ? text : cdlab_get_text(plot->settings, next);
    return text ? text : cdlab_get_text(plot->settings, "name");
}

const char *figure_heading(const figure *plot)
{
    const char *where = cdlab_get_text(plot->settings, "where");
    const char *title = cdlab_get_text(plot->settings, "title");
    if (plot->kind == FIGURE_COMPANION)
        return phrase(plot->pool, "%s: the published curves over ours",
                      first_given(plot, "where", "title"));
    return texts_joined(plot->pool, or_empty(where), ": ", or_empty(title));
}

/* The picture keeps its size, and so that of its type, unless the line is too short for it. */
const char *figure_snippet(const figure *plot)
{
    draft *text = draft_create(plot->pool, IGNORE_ERROR);
    const char *star = plot->size.columns == 2 ? "*" : "";
    const char *title = cdlab_get_text(plot->settings, "caption");
    if (!text)
        return NULL;
    if (plot->kind == FIGURE_COMPANION) /* LaTeX gives it a number of its own */
        title = phrase(plot->pool, "The published curves over ours (%s)",
                       first_given(plot, "where", "title"));
    fputs("% Needs \\usepackage{graphicx}, and this folder in \\graphicspath.\n", text->stream);
    float_begin(text->stream, "figure", *star, "tp");
    fprintf(text->stream,
            "  \\resizebox{\\ifdim\\width>\\linewidth\\linewidth\\else\\width\\fi}{!}"
            "{\\includegraphics{%s.pdf}}\n  \\caption{",
            plot->name);
    caption_write(text->stream, title ? title : first_given(plot, "title", "where"),
                  plot->seen.timed ? caveats_timing(&plot->found, plot->seen.rough) : "");
    fprintf(text->stream, "}\n  \\label{%s}\n\\end{figure%s}\n",
            label_for_latex(plot->pool, "fig", plot->results, plot->name), star);
    return draft_text(text);
}
