/* The keys of a figure, of its panels and of their lines. */
#include "base/parameters.h"
#include "report/figures/figure.h"
#include "report/figures/figures.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

const cdlab_parameter figure_parameters[] = {
    {"name", CDLAB_TEXT, NULL, "the figure's folder and files"},
    {"where", CDLAB_TEXT, "null", "its place in the paper"},
    {"title", CDLAB_TEXT, "null", "shown with it"},
    {"caption", CDLAB_TEXT, "null", "for LaTeX; by default the title"},
    {"notes", CDLAB_LIST, "null", "sentences, assumptions and misprints"},
    {"type", CDLAB_WORD, "\"curves\"", "what is drawn",
     .words = "curves|points|profile|box|heatmap"},
    {"for", CDLAB_TEXT, "null", "a selector of cases and methods"},
    {"x", CDLAB_TEXT, "\"passes\"", "an expression; in a profile, the cost"},
    {"y", CDLAB_TEXT, "\"error\"", "an expression; for a box, by default passes"},
    {"value", CDLAB_TEXT, "\"passes\"", "an expression, for the colours of a heat map"},
    {"x_label", CDLAB_TEXT, "null", "text, with LaTeX between dollars; by default from x"},
    {"y_label", CDLAB_TEXT, "null", "likewise; by default from y"},
    {"value_label", CDLAB_TEXT, "null", "likewise; by default from value"},
    {"x_scale", CDLAB_WORD, "null", "by default linear; log in a profile", .words = "linear|log"},
    {"y_scale", CDLAB_WORD, "null", "by default log; linear in a profile", .words = "linear|log"},
    {"value_scale", CDLAB_WORD, "null", "by default from the data", .words = "linear|log"},
    {"x_range", CDLAB_NUMBERS, "null", "[low, high]; by default from the data", .length = 2},
    {"y_range", CDLAB_NUMBERS, "null", "[low, high]; by default from the data", .length = 2},
    {"value_range", CDLAB_NUMBERS, "null", "[low, high]; by default from the data", .length = 2},
    {"x_ticks", CDLAB_NUMBERS, "null", "where they stand; by default at round numbers"},
    {"y_ticks", CDLAB_NUMBERS, "null", "likewise"},
    {"x_format", CDLAB_TEXT, "null", "of the ticks, such as %.2f, %.0e or %g ms"},
    {"y_format", CDLAB_TEXT, "null", "likewise"},
    {"value_format", CDLAB_TEXT, "null", "likewise, and of the numbers in the cells"},
    {"shared_axes", CDLAB_WORD, "\"none\"", "those with one range in all panels",
     .words = "none|x|y|both"},
    {"grid_lines", CDLAB_WORD, "\"both\"", "the axes whose ticks have them",
     .words = "none|x|y|both"},
    {"centre", CDLAB_WORD, "\"median\"", "the line drawn for a random method",
     .words = "median|mean|each"},
    {"band", CDLAB_NUMBERS | CDLAB_FLAG | CDLAB_WORD, "[0.1, 0.9]",
     "the quantiles shaded around it, or how well it is known, or false", 0, 1, "stderr|interval",
     2},
    {"error_bars", CDLAB_FLAG, "false", "draw the band as bars"},
    {"lines", CDLAB_LIST, "null",
     "more curves, each with y, and any of label, for, anchor, colour and dash"},
    {"panels", CDLAB_LIST, "null", "swept keys, or objects that override the figure's keys"},
    {"panel_letters", CDLAB_FLAG, "false", "begin their titles with (a), (b), ..."},
    {"grid", CDLAB_INTEGERS, "null", "[rows, columns]", 1, MOST_PANELS, .length = 2},
    {"width", CDLAB_TEXT, "null", "one or two columns, a venue such as icml, or a length: 8.5cm"},
    {"height", CDLAB_TEXT, "null", "a length; by default by the panels"},
    {"font", CDLAB_TEXT, "null", "serif, sans-serif or the name of an installed font"},
    {"font_size", CDLAB_NUMBER, "null", "of labels, in points; by default 8", 4, 36},
    {"legend", CDLAB_WORD, "\"below\"", "beside the panels, or in a corner of the first",
     .words = "below|above|right|top-right|top-left|bottom-left|bottom-right|none"},
    {"legend_columns", CDLAB_INTEGER, "null", "by default as many as fit", 1, MOST_ENTRIES},
    {"legend_order", CDLAB_LIST, "null", "selectors, or labels, of the entries that come first"},
    {"line_width", CDLAB_NUMBER, "null", "in points; by default 1. Markers grow with it", 0.1, 8},
    {"palette", CDLAB_LIST | CDLAB_WORD, "null", "colours for the methods, in turn",
     .words = "greyscale"},
    {"styles", CDLAB_LIST, "null",
     "each with for, and any of colour, dash, marker, line_width and label"},
    {"published", CDLAB_TEXT | CDLAB_OBJECT | CDLAB_FLAG, "null",
     "curves for a companion figure: a claim's id, or an object with their file"},
    {"stamp", CDLAB_FLAG, "true", "print the title, sizes and repeats on the figure"},
    {"latex", CDLAB_FLAG | CDLAB_OBJECT, "false",
     "also write NAME-latex.tex; an object gives LaTeX for plain labels"},
    {"script", CDLAB_TEXT, "null", "a gnuplot file beside the spec, instead of the generic one"},
    {NULL},
};

static const char *const panel_keys[] = {
    "title",   "for",     "lines",   "x",       "y",       "x_label",  "y_label",  "x_scale",
    "y_scale", "x_range", "y_range", "x_ticks", "y_ticks", "x_format", "y_format", "published"};

static const cdlab_parameter line_parameters[] = {
    {"y", CDLAB_TEXT, NULL, "an expression"},
    {"anchor", CDLAB_NUMBER, "null", "the x at which it is moved to meet its method's curve"},
    {NULL},
};

static bool check_latex(const json_t *labels, cdlab_error *error)
{
    const char *plain;
    json_t *typeset;
    json_object_foreach ((json_t *)labels, plain, typeset)
        if (!json_is_string(typeset))
            return cdlab_fail(error, CDLAB_BAD_INPUT, "latex: \"%s\" must be given text", plain);
    return true;
}

/* Gnuplot and SVG both give punctuation in a font's name a meaning. */
static bool check_font(const char *font, cdlab_error *error)
{
    return !font || (*font && !strpbrk(font, ",:;'\"\\<>&{}`@=\n")) ||
           cdlab_fail(error, CDLAB_BAD_INPUT, "font: must be a family's name alone, such as Times");
}

/* It reaches gnuplot's commands, so nothing is let through but one number and plain words. */
static bool is_format(const char *text)
{
    static const char words[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ ";
    enum { LONGEST = 24 };
    const char *c = text + strspn(text, words);
    if (strlen(text) > LONGEST || *c++ != '%')
        return false;
    c += *c == '.' && isdigit((unsigned char)c[1]) ? 2 : 0;
    return *c && strchr("efg", *c) && !c[strspn(c, words)];
}

/* Letters, digits, hyphens and underscores suit every shell, browser and LaTeX. */
const char *figure_safe_name(cdlab_pool *pool, const char *name, cdlab_error *error)
{
    enum { LONGEST = 100 };
    if (!*name || strlen(name) > LONGEST) {
        cdlab_fail(error, CDLAB_BAD_INPUT, "name: must have 1 to %d characters", LONGEST);
        return NULL;
    }
    char *safe = pool_format(pool, "%s", name);
    for (char *c = safe; c && *c; c++)
        if ((unsigned char)*c < 128 && !isalnum((unsigned char)*c) && (*c != '-' || c == safe))
            *c = '_';
    return cdlab_pool_ok(pool, error) ? safe : NULL;
}

static json_t *settings_of_figure(cdlab_pool *pool, const json_t *item, cdlab_error *error)
{
    json_t *settings = parameters_resolve(pool, figure_parameters, NULL, item, error);
    if (!settings || !check_latex(json_object_get(settings, "latex"), error) ||
        !check_font(cdlab_get_text(settings, "font"), error))
        return NULL;
    if (cdlab_text_is(settings, "type", "box") && !cdlab_get_text(item, "y"))
        cdlab_set_text(settings, "y", "passes");
    if (cdlab_text_is(settings, "band", "stderr") && cdlab_text_is(settings, "centre", "median"))
        cdlab_set_text(settings, "centre", "mean");
    if (cdlab_text_is(settings, "type", "box"))
        cdlab_set_text(settings, "centre", "median");
    if (cdlab_get_flag(settings, "band") ||
        (cdlab_text_is(settings, "band", "interval") && !cdlab_text_is(settings, "type", "points")))
        json_object_set(settings, "band",
                        parameter_default(pool, parameter_find(figure_parameters, "band")));
    if (cdlab_get_item(settings, "band", 0) >= cdlab_get_item(settings, "band", 1)) {
        cdlab_fail(error, CDLAB_BAD_INPUT, "band: the lower quantile must come first");
        return NULL;
    }
    return settings;
}

/* The figure's settings but for its title, with the panel's own over them. */
static json_t *overridden(const figure *plot, const json_t *overrides, cdlab_error *error)
{
    cdlab_parameter allowed[LENGTH(panel_keys) + 2] = {
        [LENGTH(panel_keys)] = {"ends_row", CDLAB_FLAG, "null", "the next panel begins a row"}};
    for (size_t k = 0; k < LENGTH(panel_keys); k++) {
        allowed[k] = *parameter_find(figure_parameters, panel_keys[k]);
        allowed[k].fallback = "null";
    }
    json_t *own = parameters_resolve(plot->pool, allowed, NULL, overrides, error);
    json_t *merged = own ? pool_json(plot->pool, json_copy((json_t *)plot->settings)) : NULL;
    json_object_del(merged, "title");
    json_object_update(merged, own);
    return own && cdlab_pool_ok(plot->pool, error) ? merged : NULL;
}

static bool read_axis(cdlab_pool *pool, const json_t *settings, const char *name, bool log,
                      axis *scale, cdlab_error *error)
{
    const char *range = pool_format(pool, "%s_range", name);
    const char *spacing = cdlab_get_text(settings, pool_format(pool, "%s_scale", name));
    *scale = (axis){.text = cdlab_get_text(settings, name),
                    .label = cdlab_get_text(settings, pool_format(pool, "%s_label", name)),
                    .log = spacing ? strcmp(spacing, "log") == 0 : log,
                    .low = cdlab_get_item(settings, range, 0),
                    .high = cdlab_get_item(settings, range, 1)};
    const json_t *ticks = json_object_get(settings, pool_format(pool, "%s_ticks", name));
    scale->ticks = pool_json(pool, json_array());
    for (size_t t = 0; t < json_array_size(ticks); t++)
        json_array_append_new(scale->ticks, json_pack("[O]", json_array_get(ticks, t)));
    scale->format = cdlab_get_text(settings, pool_format(pool, "%s_format", name));
    if (scale->format && !is_format(scale->format))
        return cdlab_fail(error, CDLAB_BAD_INPUT,
                          "%s_format: must be one of %%f, %%e and %%g, as in %%.2f, with nothing "
                          "but letters and spaces beside it",
                          name);
    scale->formula = expression_parse(pool, scale->text, error);
    if (!scale->formula)
        return cdlab_blame(error, "%s", name);
    if (scale->low >= scale->high)
        return cdlab_fail(error, CDLAB_BAD_INPUT, "%s: the low end must come first", range);
    if (scale->log && scale->low <= 0)
        return cdlab_fail(error, CDLAB_BAD_INPUT,
                          "%s: must be above 0 on a log axis; or set %s_scale to \"linear\"", range,
                          name);
    return true;
}

figure *figure_of_item(cdlab_pool *pool, const json_t *item, cdlab_error *error)
{
    static const char *const types[] = {"curves", "points", "profile", "box", "heatmap"};
    figure *plot = cdlab_take(pool, 1, sizeof *plot);
    const json_t *settings = plot ? settings_of_figure(pool, item, error) : NULL;
    if (!cdlab_pool_ok(pool, error) || !settings ||
        !notes_check(json_object_get(settings, "notes"), error))
        return NULL;
    plot->pool = pool;
    plot->settings = settings;
    while (plot->type < TYPE_HEATMAP && !cdlab_text_is(settings, "type", types[plot->type]))
        plot->type++;
    if (plot->type == TYPE_HEATMAP && !(cdlab_get_text(item, "x") && cdlab_get_text(item, "y"))) {
        cdlab_fail(error, CDLAB_BAD_INPUT, "type: a heat map needs swept settings for x and y");
        return NULL;
    }
    plot->name = figure_safe_name(pool, cdlab_get_text(settings, "name"), error);
    const bool ok = plot->name && size_read(settings, &plot->size, error) &&
                    styles_read(plot, error) &&
                    read_axis(pool, settings, "value", false, &plot->value, error);
    return ok ? plot : NULL;
}

static bool read_guide(cdlab_pool *pool, const json_t *item, guide *line, cdlab_error *error)
{
    json_t *settings = parameters_resolve(pool, line_parameters, style_parameters, item, error);
    if (!settings || !style_check_colour(settings, error))
        return false;
    const char *y = cdlab_get_text(settings, "y");
    const char *label = cdlab_get_text(settings, "label");
    *line = (guide){.label = label ? label : y, .keys = settings};
    line->y = expression_parse(pool, y, error);
    if (!line->y)
        return cdlab_blame(error, "y");
    line->chosen = selector_parse(pool, cdlab_get_text(settings, "for"), error);
    return line->chosen || cdlab_blame(error, "for");
}

bool settings_of_panel(const figure *plot, const json_t *overrides, panel *frame,
                       cdlab_error *error)
{
    cdlab_pool *pool = plot->pool;
    const json_t *settings = overridden(plot, overrides, error);
    const json_t *lines = json_object_get(settings, "lines");
    const bool profile = plot->type == TYPE_PROFILE;
    if (!settings || !read_axis(pool, settings, "x", profile, &frame->x, error) ||
        !read_axis(pool, settings, "y", !profile && !cdlab_text_is(settings, "y", "support"),
                   &frame->y, error))
        return false;
    if (plot->type > TYPE_POINTS && json_array_size(lines))
        return cdlab_fail(error, CDLAB_BAD_INPUT, "lines: a %s has none",
                          cdlab_get_text(settings, "type"));

    const json_t *source = json_object_get(settings, "published");
    frame->source = json_is_false(source) ? NULL : source;
    const bool has_lines = plot->type == TYPE_CURVES || plot->type == TYPE_POINTS;
    if (frame->source && (json_is_true(source) || !has_lines))
        return cdlab_fail(
            error, CDLAB_BAD_INPUT,
            "published: must be a claim's id or an object, in a figure of curves or points");
    frame->chosen = selector_parse(pool, cdlab_get_text(settings, "for"), error);
    if (!frame->chosen)
        return cdlab_blame(error, "for");
    frame->ends_row = cdlab_get_flag(settings, "ends_row");
    frame->title = cdlab_get_text(settings, "title");
    frame->guide_count = json_array_size(lines);
    frame->guides = cdlab_take(pool, frame->guide_count, sizeof *frame->guides);
    if (!cdlab_pool_ok(pool, error))
        return false;
    for (size_t g = 0; g < frame->guide_count; g++)
        if (!read_guide(pool, json_array_get(lines, g), &frame->guides[g], error))
            return parameters_blame_item(error, "lines", g);
    return true;
}
