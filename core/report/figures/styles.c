/* A figure's `styles`: the spec's own colour, dash, marker and label for some of its methods. */
#include "base/parameters.h"
#include "base/spelling.h"
#include "report/figures/figure.h"

#include <string.h>

/* The words are those of plots/methods.gp and plots/style.gp. */
#define COLOURS "black|blue|red|green|orange|purple|sky|indigo|wine|olive"
static const cdlab_parameter style_parameters[] = {
    {"for", CDLAB_TEXT, "null", "a selector"},
    {"colour", CDLAB_TEXT, "null", "a name, or #rrggbb"},
    {"color", CDLAB_TEXT, "null", "the same"},
    {"dash", CDLAB_WORD, "null", "of its line", .words = "solid|dashed|dotted|dash-dot|long-dash"},
    {"marker", CDLAB_WORD, "null", "the first five are filled",
     .words = "circle|square|triangle|diamond|wedge|ring|box|delta|lozenge|nabla|plus|star|none"},
    {"label", CDLAB_TEXT, "null", "for the legend; {key} stands for a setting"},
    {NULL},
};

static bool check_colour(const char *colour, cdlab_error *error)
{
    if (*colour == '#' && strlen(colour) == 7 && strspn(colour + 1, "0123456789abcdefABCDEF") == 6)
        return true;
    return word_among(colour, COLOURS) ||
           cdlab_fail(error, CDLAB_BAD_INPUT,
                      "colour: \"%s\" is neither #rrggbb nor one of " COLOURS, colour);
}

static bool read_style(const figure *plot, const json_t *item, style_rule *rule, cdlab_error *error)
{
    json_t *keys = parameters_resolve(plot->pool, style_parameters, NULL, item, error);
    if (!keys)
        return false;
    if (json_object_get(keys, "color"))
        json_object_set(keys, "colour", json_object_get(keys, "color"));
    const char *colour = cdlab_get_text(keys, "colour");
    *rule = (style_rule){selector_parse(plot->pool, cdlab_get_text(keys, "for"), error), keys};
    if (!rule->chosen)
        return cdlab_blame(error, "for");
    return !colour || check_colour(colour, error);
}

bool styles_read(figure *plot, cdlab_error *error)
{
    const json_t *items = json_object_get(plot->settings, "styles");
    plot->style_count = json_array_size(items);
    plot->styles = cdlab_take(plot->pool, plot->style_count, sizeof *plot->styles);
    for (size_t s = 0; plot->styles && s < plot->style_count; s++)
        if (!read_style(plot, json_array_get(items, s), &plot->styles[s], error))
            return parameters_blame_item(error, "styles", s);
    return cdlab_pool_ok(plot->pool, error);
}

legend_entry styled_entry(const figure *plot, member who, const char *label)
{
    json_t *style = pool_json(plot->pool, json_object());
    for (const style_rule *rule = plot->styles; rule < plot->styles + plot->style_count; rule++)
        if (selector_matches(rule->chosen, who.instance, who.method))
            json_object_update(style, (json_t *)rule->keys);
    const char *own = cdlab_get_text(style, "label");
    const char *name = who.method ? who.method->plan.name : "case";
    /* Two programs are two methods, and not variants of one. */
    if (strcmp(name, "external") == 0)
        name = pool_format(plot->pool, "%.*s (external)", (int)strcspn(who.method->plan.label, ","),
                           who.method->plan.label);
    return (legend_entry){own ? label_expand(plot->pool, own, who) : label, name, style};
}
