#include "report/figures/figure.h"
#include "base/files.h"
#include "report/typeset/item.h"
#include "report/typeset/labels.h"
#include "report/typeset/markup.h"

#include <string.h>

/* Passes, unless some solver does not count them. */
static const char *usual_cost(const summary *results)
{
    for (const summary_case *it = results->cases; it < results->cases + results->case_count; it++)
        for (size_t m = 0; m < it->method_count; m++)
            if (it->methods[m].run_count && !run_is_counted(it->methods[m].runs))
                return "seconds";
    return "passes";
}

const json_t *figures_listed(cdlab_pool *pool, const summary *results)
{
    const json_t *figures = json_object_get(results->plan.spec, "figures");
    bool has_methods = false;
    for (size_t c = 0; c < results->case_count; c++)
        has_methods |= results->cases[c].method_count > 0;
    if (json_array_size(figures) || cdlab_get_length(results->plan.spec, "tables") || !has_methods)
        return figures;
    return pool_json(pool, json_pack("[{ssssss}]", "name", "convergence", "title", "Convergence",
                                     "x", usual_cost(results)));
}

/* What `error` stands for, if it is the same throughout the panel. */
static const char *error_name(const panel *frame)
{
    const char *name = frame->member_count ? frame->members[0].instance->plan.error_name : "error";
    for (size_t m = 0; m < frame->member_count; m++)
        if (strcmp(frame->members[m].instance->plan.error_name, name) != 0)
            return "error";
    return name;
}

static const char *label_from(const panel *frame, const char *formula)
{
    static const char *const names[][2] = {
        {"relative", "relative error"},
        {"seconds", "CPU seconds"},
        {"seconds - setup_seconds", "CPU seconds, without set-up"},
        {"duality_gap", "duality gap"},
        {"support", "non-zero coordinates"}};
    for (size_t n = 0; n < LENGTH(names); n++)
        if (strcmp(formula, names[n][0]) == 0)
            return names[n][1];
    return strcmp(formula, "error") == 0 ? error_name(frame) : formula;
}

static void label_axes(figure *plot, panel *frame)
{
    const char *x = label_from(frame, frame->x.text), *y = label_from(frame, frame->y.text);
    x = plot->type == TYPE_BOX ? "" : x;
    if (plot->type == TYPE_HEATMAP && !plot->value.label)
        plot->value.label = label_from(frame, plot->value.text);
    if (plot->type == TYPE_PROFILE) {
        x = pool_format(plot->pool, "%s, as a multiple of the least", x);
        y = "share of cases solved";
    }
    frame->x.label = frame->x.label ? frame->x.label : x;
    frame->y.label = frame->y.label ? frame->y.label : y;
}

/* "(a) Its title", unless the spec has lettered it. */
static void letter_panel(const figure *plot, panel *frame)
{
    const char *letter = pool_format(plot->pool, "(%c)", (char)('a' + (frame - plot->panels)));
    const char *title = label_typeset(plot->results, or_empty(frame->title));
    if (letter && strncmp(title, letter, strlen(letter)) != 0)
        frame->title = pool_format(plot->pool, "%s %s", letter, title);
}

figure *figure_plan(cdlab_pool *pool, const summary *results, const json_t *item,
                    cdlab_error *error)
{
    figure *plot = figure_of_item(pool, item, error);
    if (!plot)
        return NULL;
    plot->results = results;
    if (!panels_plan(plot, error))
        return NULL;
    for (size_t p = 0; p < plot->panel_count; p++) {
        label_axes(plot, &plot->panels[p]);
        if (plot->panel_count > 1 && cdlab_get_flag(plot->settings, "panel_letters"))
            letter_panel(plot, &plot->panels[p]);
    }
    return cdlab_pool_ok(pool, error) ? plot : NULL;
}

bool figure_has_companion(const figure *plot)
{
    for (size_t p = 0; p < plot->panel_count; p++)
        if (plot->panels[p].source)
            return true;
    return false;
}

figure *figure_plan_companion(cdlab_pool *pool, const summary *results, const json_t *item,
                              cdlab_error *error)
{
    figure *plot = figure_plan(pool, results, item, error);
    if (!plot)
        return NULL;
    plot->kind = FIGURE_COMPANION;
    plot->name = pool_format(pool, "%s-published", plot->name);
    for (panel *frame = plot->panels; frame < plot->panels + plot->panel_count; frame++) {
        if (frame > plot->panels && frame->source == frame[-1].source)
            frame->published = frame[-1].published;
        else if (frame->source)
            frame->published = published_find(pool, results, frame->source, error);
        if (frame->source && !frame->published) {
            cdlab_blame(error, "published");
            return NULL;
        }
    }
    return cdlab_pool_ok(pool, error) ? plot : NULL;
}

static const char *why_empty(const figure *plot, const panel *frame)
{
    const char *measure = plot->type == TYPE_HEATMAP   ? plot->value.label
                          : plot->type == TYPE_PROFILE ? frame->x.text
                                                       : frame->y.label;
    if (!frame->member_count)
        return "no case or method matches";
    for (size_t m = 0; m < frame->member_count; m++)
        if (!frame->members[m].method || frame->members[m].method->run_count)
            return pool_format(plot->pool, "%s is not defined here", label_typeset(NULL, measure));
    return "no runs yet";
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

/* Names what the reader would look for in vain. */
static const char *remark_on(const figure *plot, const panel *frame)
{
    json_t *unseen = pool_json(plot->pool, json_object());
    if (!frame->curve_count)
        return why_empty(plot, frame);
    if (json_object_size(frame->absent))
        return pool_format(plot->pool, "no values for %s",
                           set_listed(plot->pool, frame->absent, "; "));
    for (const curve *line = frame->curves; line < frame->curves + frame->curve_count; line++)
        if (!line->published && is_out_of_sight(frame, line))
            cdlab_set_flag(unseen, plot->entries[line->entry].markup, true);
    if (!json_object_size(unseen))
        return NULL;
    return pool_format(plot->pool, "off the axes: %s%s", frame->published ? "our " : "",
                       set_listed(plot->pool, unseen, "; "));
}

static const char *with_credit(const figure *plot, const char *stamp)
{
    for (const panel *frame = plot->panels; frame < plot->panels + plot->panel_count; frame++)
        if (frame->published && frame->published->credit)
            return pool_format(plot->pool, "%s. Published curves: %s", stamp,
                               frame->published->credit);
    return stamp;
}

bool figure_compute(figure *plot, cdlab_error *error)
{
    static bool (*const compute[])(figure *, panel *, cdlab_error *) = {
        curves_compute, points_compute, profile_compute, box_compute, heatmap_compute};
    for (panel *frame = plot->panels; frame < plot->panels + plot->panel_count; frame++) {
        frame->curves = cdlab_take(plot->pool, MOST_CURVES, sizeof *frame->curves);
        frame->absent = pool_json(plot->pool, json_object());
        frame->x.ticks = pool_json(plot->pool, json_copy(frame->x.ticks));
        frame->y.ticks = pool_json(plot->pool, json_copy(frame->y.ticks));
        if (!cdlab_pool_ok(plot->pool, error) || !compute[plot->type](plot, frame, error))
            return false;
    }
    ranges_fit(plot);
    for (size_t p = 0; p < plot->panel_count; p++)
        plot->panels[p].remark = remark_on(plot, &plot->panels[p]);
    const caveats found = figure_caveats(plot);
    plot->made_with = with_credit(plot, caveats_made_with(&found, &plot->results->plan, false));
    return cdlab_pool_ok(plot->pool, error);
}

caveats figure_caveats(const figure *plot)
{
    caveats found = caveats_create(plot->pool);
    for (const panel *frame = plot->panels; frame < plot->panels + plot->panel_count; frame++)
        for (size_t m = 0; m < frame->member_count; m++)
            caveats_include(&found, frame->members[m].instance, frame->members[m].method);
    return found;
}

json_t *figure_warnings(const figure *plot)
{
    const caveats found = figure_caveats(plot);
    json_t *warnings = caveats_warnings(&found, plot->seen.timed);
    if (plot->abridged)
        json_array_append_new(warnings, json_string("Too large a sweep for one figure: only part "
                                                    "is drawn. Choose with the key \"for\"."));
    return warnings;
}

static const char *place_of(const figure *plot)
{
    const char *place = cdlab_get_text(plot->settings, "where");
    place = place ? place : cdlab_get_text(plot->settings, "title");
    return place ? place : cdlab_get_text(plot->settings, "name");
}

const char *figure_heading(const figure *plot)
{
    const char *where = cdlab_get_text(plot->settings, "where");
    const char *title = cdlab_get_text(plot->settings, "title");
    if (plot->kind == FIGURE_COMPANION)
        return pool_format(plot->pool, "%s: the published curves over ours", place_of(plot));
    if (where && title)
        return pool_format(plot->pool, "%s: %s", where, title);
    return where ? where : title;
}

/* The picture keeps its size, and so that of its type, unless the line is too short for it. */
const char *figure_snippet(const figure *plot)
{
    cdlab_error ignored;
    draft *text = draft_create(plot->pool, &ignored);
    const char *star = figure_width(plot) == 2 ? "*" : "";
    const char *title = cdlab_get_text(plot->settings, "title");
    if (!text)
        return NULL;
    if (plot->kind == FIGURE_COMPANION) /* LaTeX gives it a number of its own */
        title = pool_format(plot->pool, "The published curves over ours (%s)", place_of(plot));
    else if (cdlab_get_text(plot->settings, "caption"))
        title = cdlab_get_text(plot->settings, "caption");
    fputs("% Needs \\usepackage{graphicx}, and this folder in \\graphicspath.\n", text->stream);
    float_begin(text->stream, "figure", *star, "tp");
    fprintf(text->stream,
            "  \\resizebox{\\ifdim\\width>\\linewidth\\linewidth\\else\\width\\fi}{!}"
            "{\\includegraphics{%s.pdf}}\n  \\caption{",
            plot->name);
    const caveats found = figure_caveats(plot);
    caption_write(text->stream, title ? title : place_of(plot),
                  plot->seen.timed ? caveats_timing(&found, plot->seen.rough) : "");
    fprintf(text->stream, "}\n  \\label{%s}\n\\end{figure%s}\n",
            label_for_latex(plot->pool, "fig", plot->results, plot->name), star);
    return draft_text(text);
}
