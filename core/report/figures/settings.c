/* The keys of a figure and of its panels, styles and lines. variables.c hands those that are words,
 * numbers or flags to the scripts, so a new key for a figure's look needs only a row here. */
#include "report/figures/figure.h"

#include <ctype.h>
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

/* The words are those of plots/methods.gp and plots/style.gp. */
#define COLOURS "black|blue|red|green|orange|purple|sky|indigo|wine|olive"
const cdlab_parameter style_parameters[] = {
    {"for", CDLAB_TEXT, "null", "a selector"},
    {"colour", CDLAB_TEXT, "null", "a name, or #rrggbb"},
    {"color", CDLAB_TEXT, "null", "the same"},
    {"dash", CDLAB_WORD, "null", "of its line", .words = "solid|dashed|dotted|dash-dot|long-dash"},
    {"marker", CDLAB_WORD, "null", "the first five are filled",
     .words = "circle|square|triangle|diamond|wedge|ring|box|delta|lozenge|nabla|plus|star|none"},
    {"line_width", CDLAB_NUMBER, "null", "in points", 0.1, 8},
    {"label", CDLAB_TEXT, "null", "for the legend; {key} stands for a setting"},
    {NULL},
};

static const cdlab_parameter line_parameters[] = {
    {"y", CDLAB_TEXT, NULL, "an expression"},
    {"anchor", CDLAB_NUMBER, "null", "the x at which it is moved to meet its method's curve"},
    {NULL},
};

/* ---- Values that a table cannot check -------------------------------------------------------- */

static bool check_colour(const figure *plot, const char *key, const char *colour)
{
    if (*colour == '#' && strlen(colour) == 7 && strspn(colour + 1, "0123456789abcdefABCDEF") == 6)
        return true;
    return word_among(colour, COLOURS) ||
           bad_input(plot->error, "%s: \"%s\" is neither #rrggbb nor one of " COLOURS, key, colour);
}

static bool check_texts(const figure *plot)
{
    const char *font = cdlab_get_text(plot->settings, "font");
    for (member it = members_at(plot->settings, "latex"); member_next(&it);)
        if (!json_is_string(it.value))
            return bad_input(plot->error, "latex: \"%s\" must be given text", it.key);
    for (member it = members_at(plot->settings, "palette"); member_next(&it);)
        if (!check_colour(plot, "palette", value_show(plot->pool, it.value)))
            return false;
    /* Gnuplot and SVG both give punctuation in a font's name a meaning. */
    if (font && (!*font || strpbrk(font, ",:;'\"\\<>&{}`@=\n")))
        return bad_input(plot->error, "font: must be a family's name alone, such as Times");
    return notes_check(json_object_get(plot->settings, "notes"), plot->error);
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
        bad_input(error, "name: must have 1 to %d characters", LONGEST);
        return NULL;
    }
    char *safe = pool_format(pool, "%s", name);
    for (char *c = safe; c && *c; c++)
        if ((unsigned char)*c < 128 && !isalnum((unsigned char)*c) && (*c != '-' || c == safe))
            *c = '_';
    return cdlab_pool_ok(pool, error) ? safe : NULL;
}

/* ---- Reading -------------------------------------------------------------------------------- */

static bool read_quantity(const figure *plot, const char *text, const char *key, quantity *read)
{
    *read = (quantity){key, text, expression_parse(plot->pool, text, plot->error)};
    return read->formula || cdlab_blame(plot->error, "%s", key);
}

/* `list` is "styles", or "lines" with the `more` keys of those. */
static bool read_rules(const figure *plot, const json_t *settings, const char *list,
                       const cdlab_parameter *more, rule **rules)
{
    cdlab_pool *pool = plot->pool;
    const json_t *items = json_object_get(settings, list);
    rule *next = *rules = cdlab_take(pool, json_array_size(items) + 1, sizeof *next);
    for (size_t r = 0; next && r < json_array_size(items); r++, next++) {
        json_t *keys =
            parameters_resolve(pool, more, style_parameters, json_array_get(items, r), plot->error);
        json_object_set(keys, "colour", json_object_get(keys, "color"));
        const char *colour = cdlab_get_text(keys, "colour"), *y = cdlab_get_text(keys, "y");
        if (!keys || (colour && !check_colour(plot, "colour", colour)) ||
            !(next->chosen = selector_under(pool, keys, "for", plot->error)))
            return parameters_blame_item(plot->error, list, r);
        if (y && !read_quantity(plot, y, phrase(pool, "%s[%zu].y", list, r), &next->y))
            return false;
        next->keys = keys;
    }
    return cdlab_pool_ok(pool, plot->error);
}

static bool read_axis(const figure *plot, const json_t *settings, const char *name, bool log,
                      axis *scale)
{
    cdlab_pool *pool = plot->pool;
    const char *range = phrase(pool, "%s_range", name);
    const char *spacing = cdlab_get_text(settings, phrase(pool, "%s_scale", name));
    const json_t *ticks = json_object_get(settings, phrase(pool, "%s_ticks", name));
    *scale = (axis){.label = cdlab_get_text(settings, phrase(pool, "%s_label", name)),
                    .format = cdlab_get_text(settings, phrase(pool, "%s_format", name)),
                    .log = spacing ? strcmp(spacing, "log") == 0 : log,
                    .low = cdlab_get_item(settings, range, 0),
                    .high = cdlab_get_item(settings, range, 1),
                    .ticks = pool_list(pool)};
    for (size_t t = 0; t < json_array_size(ticks); t++)
        json_array_append_new(scale->ticks, json_pack("[O]", json_array_get(ticks, t)));
    if (scale->format && !is_format(scale->format))
        return bad_input(plot->error,
                         "%s_format: must be one of %%f, %%e and %%g, as in %%.2f, with nothing "
                         "but letters and spaces beside it",
                         name);
    if (scale->low >= scale->high)
        return bad_input(plot->error, "%s: the low end must come first", range);
    if (scale->log && scale->low <= 0)
        return bad_input(plot->error,
                         "%s: must be above 0 on a log axis; or set %s_scale to \"linear\"", range,
                         name);
    return read_quantity(plot, cdlab_get_text(settings, name), name, &scale->shows);
}

/* The defaults and the rules that depend on another key. */
static bool reconcile(const figure *plot, const json_t *item, json_t *settings)
{
    const bool lacks_interval =
        cdlab_text_is(settings, "band", "interval") && plot->type != TYPE_POINTS;
    if (plot->type == TYPE_BOX && !cdlab_get_text(item, "y"))
        cdlab_set_text(settings, "y", "passes");
    if (plot->type == TYPE_BOX || plot->type == TYPE_PROFILE)
        cdlab_set_text(settings, "centre", "median");
    else if (cdlab_text_is(settings, "band", "stderr") &&
             cdlab_text_is(settings, "centre", "median"))
        cdlab_set_text(settings, "centre", "mean");
    if (cdlab_get_flag(settings, "band") || lacks_interval)
        json_object_set(settings, "band",
                        parameter_default(plot->pool, parameter_find(figure_parameters, "band")));
    if (cdlab_get_item(settings, "band", 0) >= cdlab_get_item(settings, "band", 1))
        return bad_input(plot->error, "band: the lower quantile must come first");
    if (plot->type == TYPE_HEATMAP && !(cdlab_get_text(item, "x") && cdlab_get_text(item, "y")))
        return bad_input(plot->error, "type: a heat map needs swept settings for x and y");
    return true;
}

figure *figure_of_item(cdlab_pool *pool, const json_t *item, cdlab_error *error)
{
    static const char *const types[] = {"curves", "points", "profile", "box", "heatmap"};
    figure *plot = cdlab_take(pool, 1, sizeof *plot);
    json_t *settings = parameters_resolve(pool, figure_parameters, NULL, item, error);
    if (!cdlab_pool_ok(pool, error) || !settings)
        return NULL;
    *plot = (figure){pool, error, .settings = settings, .found = caveats_create(pool)};
    plot->type = (figure_type)name_index(types, LENGTH(types), cdlab_get_text(settings, "type"));
    plot->name = figure_safe_name(pool, cdlab_get_text(settings, "name"), error);
    const bool ok = plot->name && reconcile(plot, item, settings) && check_texts(plot) &&
                    size_read(plot) && read_rules(plot, settings, "styles", NULL, &plot->styles) &&
                    read_axis(plot, settings, "value", false, &plot->value);
    return ok ? plot : NULL;
}

/* The panel's own keys, and for the rest the figure's, but not its title. */
static json_t *overridden(const figure *plot, const json_t *own)
{
    cdlab_parameter allowed[LENGTH(panel_keys) + 2] = {
        [LENGTH(panel_keys)] = {"ends_row", CDLAB_FLAG, "null", "the next panel begins a row"}};
    for (size_t k = 0; k < LENGTH(panel_keys); k++) {
        allowed[k] = *parameter_find(figure_parameters, panel_keys[k]);
        allowed[k].fallback = "null";
    }
    json_t *settings = parameters_resolve(plot->pool, allowed, NULL, own, plot->error);
    json_object_update_missing(settings, (json_t *)plot->settings);
    if (!cdlab_get_text(own, "title"))
        json_object_del(settings, "title");
    return settings;
}

bool settings_of_panel(figure *plot, const json_t *own, panel *frame)
{
    const json_t *settings = overridden(plot, own);
    const json_t *source = json_object_get(settings, "published");
    const bool profile = plot->type == TYPE_PROFILE;
    const bool has_lines = plot->type == TYPE_CURVES || plot->type == TYPE_POINTS;
    if (!settings || !read_axis(plot, settings, "x", profile, &frame->x) ||
        !read_axis(plot, settings, "y", !profile && !cdlab_text_is(settings, "y", "support"),
                   &frame->y))
        return false;
    frame->ends_row = cdlab_get_flag(settings, "ends_row");
    frame->title = cdlab_get_text(settings, "title");
    if (!has_lines && cdlab_get_length(settings, "lines"))
        return bad_input(plot->error, "lines: a %s has none", cdlab_get_text(settings, "type"));
    if (source && !json_is_false(source)) {
        if (json_is_true(source) || !has_lines)
            return bad_input(
                plot->error,
                "published: must be a claim's id or an object, in a figure of curves or points");
        plot->has_companion = true;
        if (plot->kind == FIGURE_COMPANION &&
            !(frame->published = published_find(plot->pool, plot->results, source, plot->error)))
            return cdlab_blame(plot->error, "published");
    }
    frame->chosen = selector_under(plot->pool, settings, "for", plot->error);
    return frame->chosen && read_rules(plot, settings, "lines", line_parameters, &frame->guides);
}
