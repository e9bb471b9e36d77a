/* A figure's `styles`: the spec's own colour, dash, marker and label for some of its methods. */
#include "base/parameters.h"
#include "base/spelling.h"
#include "report/figures/figure.h"

#include <string.h>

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

static bool check_colour(const char *key, const char *colour, cdlab_error *error)
{
    if (*colour == '#' && strlen(colour) == 7 && strspn(colour + 1, "0123456789abcdefABCDEF") == 6)
        return true;
    return word_among(colour, COLOURS) ||
           cdlab_fail(error, CDLAB_BAD_INPUT, "%s: \"%s\" is neither #rrggbb nor one of " COLOURS,
                      key, colour);
}

bool style_check_colour(json_t *keys, cdlab_error *error)
{
    if (json_object_get(keys, "color"))
        json_object_set(keys, "colour", json_object_get(keys, "color"));
    const char *colour = cdlab_get_text(keys, "colour");
    return !colour || check_colour("colour", colour, error);
}

static bool read_style(const figure *plot, const json_t *item, style_rule *rule, cdlab_error *error)
{
    json_t *keys = parameters_resolve(plot->pool, style_parameters, NULL, item, error);
    if (!keys || !style_check_colour(keys, error))
        return false;
    *rule = (style_rule){selector_parse(plot->pool, cdlab_get_text(keys, "for"), error), keys};
    return rule->chosen || cdlab_blame(error, "for");
}

bool styles_read(figure *plot, cdlab_error *error)
{
    const json_t *items = json_object_get(plot->settings, "styles"), *item;
    size_t index;
    plot->style_count = json_array_size(items);
    plot->styles = cdlab_take(plot->pool, plot->style_count, sizeof *plot->styles);
    for (size_t s = 0; plot->styles && s < plot->style_count; s++)
        if (!read_style(plot, json_array_get(items, s), &plot->styles[s], error))
            return parameters_blame_item(error, "styles", s);
    json_array_foreach (json_object_get(plot->settings, "palette"), index, item)
        if (!check_colour("palette", value_show(plot->pool, item), error))
            return false;
    return cdlab_pool_ok(plot->pool, error);
}

json_t *style_of(const figure *plot, member who)
{
    json_t *style = pool_json(plot->pool, json_object());
    for (const style_rule *rule = plot->styles; rule < plot->styles + plot->style_count; rule++)
        if (selector_matches(rule->chosen, who.instance, who.method))
            json_object_update(style, (json_t *)rule->keys);
    return style;
}

size_t legend_rank(const figure *plot, const legend_entry *entry)
{
    const json_t *order = json_object_get(plot->settings, "legend_order");
    size_t rank = 0;
    for (cdlab_error no_selector; rank < json_array_size(order); rank++) {
        const char *text = value_show(plot->pool, json_array_get(order, rank));
        const selector *chosen = selector_parse(plot->pool, text, &no_selector);
        if (strcmp(text, entry->label) == 0 ||
            (chosen && entry->who.instance &&
             selector_matches(chosen, entry->who.instance, entry->who.method)))
            break;
    }
    return rank;
}
