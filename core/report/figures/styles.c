/* A figure's `styles` and `lines`, which both say how something looks for some of its methods. */
#include "base/parameters.h"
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

static const cdlab_parameter line_parameters[] = {
    {"y", CDLAB_TEXT, NULL, "an expression"},
    {"anchor", CDLAB_NUMBER, "null", "the x at which it is moved to meet its method's curve"},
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

bool palette_check(cdlab_pool *pool, const json_t *palette, cdlab_error *error)
{
    for (size_t c = 0; c < json_array_size(palette); c++)
        if (!check_colour("palette", value_show(pool, json_array_get(palette, c)), error))
            return false;
    return true;
}

static bool read_rule(cdlab_pool *pool, const json_t *item, bool is_guide, rule *read,
                      cdlab_error *error)
{
    json_t *keys =
        parameters_resolve(pool, is_guide ? line_parameters : NULL, style_parameters, item, error);
    if (json_object_get(keys, "color"))
        json_object_set(keys, "colour", json_object_get(keys, "color"));
    const char *colour = cdlab_get_text(keys, "colour");
    if (!keys || (colour && !check_colour("colour", colour, error)) ||
        (is_guide && !quantity_read(pool, keys, "y", &read->y, error)))
        return false;
    read->keys = keys;
    read->chosen = selector_parse(pool, cdlab_get_text(keys, "for"), error);
    return read->chosen || cdlab_blame(error, "for");
}

const rule *rules_read(cdlab_pool *pool, const json_t *settings, const char *list,
                       cdlab_error *error)
{
    const json_t *items = json_object_get(settings, list);
    rule *rules = cdlab_take(pool, json_array_size(items) + 1, sizeof *rules);
    for (size_t r = 0; rules && r < json_array_size(items); r++) {
        if (!read_rule(pool, json_array_get(items, r), strcmp(list, "lines") == 0, &rules[r],
                       error)) {
            parameters_blame_item(error, list, r);
            return NULL;
        }
        rules[r].y.key = phrase(pool, "%s[%zu].y", list, r);
    }
    return cdlab_pool_ok(pool, error) ? rules : NULL;
}
