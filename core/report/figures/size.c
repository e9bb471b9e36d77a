/* How large a figure is, from its keys `width` and `height`. */
#include "base/spelling.h"
#include "report/figures/figure.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

static const double SMALLEST = 72, LARGEST = 2880;
/* A figure that is wider than this spans both columns of a page that has two. */
static const double WIDEST_COLUMN = 255;

/* In points of 1/72 inch, rounded down from each style's \columnwidth and \textwidth; `page` is 0
 * if it has one column. `tallest` leaves room for a caption, or for a slide's title. */
typedef struct {
    const char *name;
    double column, page, tallest;
} venue;

static const venue venues[] = {
    {"article", 343, 0, 480}, {"twocolumn", 228, 467, 480}, {"neurips", 396, 0, 570},
    {"icml", 234, 486, 570},  {"jmlr", 432, 0, 530},        {"siam", 369, 0, 510},
    {"ieee", 251, 514, 590},  {"beamer", 306, 0, 195},
};

/* 0 if it is not a number with a unit. */
static double in_points(const char *text)
{
    static const struct {
        const char *name;
        double points;
    } units[] = {{"pt", 72 / 72.27}, {"bp", 1},           {"in", 72},  {"cm", 72 / 2.54},
                 {"mm", 72 / 25.4},  {"pc", 864 / 72.27}, {"px", 0.75}};
    char *unit;
    const double number = strtod(text, &unit);
    for (size_t u = 0; u < LENGTH(units); u++)
        if (strcmp(unit + strspn(unit, " "), units[u].name) == 0)
            return number * units[u].points;
    return 0;
}

static bool read_length(const char *key, const char *text, double *points, cdlab_error *error)
{
    *points = in_points(text) + 1e-9;
    return (*points >= SMALLEST && *points <= LARGEST) ||
           cdlab_fail(
               error, CDLAB_BAD_INPUT,
               "%s: \"%s\" must be from 1in to 40in, in one of pt, bp, in, cm, mm, pc and px", key,
               text);
}

/* 1 for "one", 2 for "two", and else 0. */
static int columns_named(const char *text)
{
    return strcasecmp(text, "one") == 0 ? 1 : strcasecmp(text, "two") == 0 ? 2 : 0;
}

/* "icml", "icml-one" or "icml-two". */
static bool read_venue(const char *text, figure_size *size, cdlab_error *error)
{
    const size_t length = strcspn(text, "-");
    const int columns = text[length] ? columns_named(text + length + 1) : 0;
    spelling guess = {.typed = text};
    spelling_offer(&guess, "one");
    spelling_offer(&guess, "two");
    for (const venue *v = venues; v < venues + LENGTH(venues); v++) {
        spelling_offer(&guess, v->name);
        if (strlen(v->name) != length || strncasecmp(text, v->name, length) != 0 ||
            (text[length] && !(columns && v->page)))
            continue;
        *size = (figure_size){{v->column, v->page}, .tallest = v->tallest};
        size->columns = v->page ? columns : 1;
        size->single = !v->page;
        return true;
    }
    spelling_refuse(&guess, "venue", error);
    return cdlab_blame(error, "width");
}

static bool read_width(const char *text, figure_size *size, cdlab_error *error)
{
    size->columns = columns_named(text);
    if (size->columns)
        return true;
    if (!strchr("0123456789.+-", *text))
        return read_venue(text, size, error);
    if (!read_length("width", text, &size->widths[0], error))
        return false;
    size->widths[1] = size->widths[0];
    size->columns = size->widths[0] > WIDEST_COLUMN ? 2 : 1;
    size->single = true;
    return true;
}

bool size_read(const json_t *settings, figure_size *size, cdlab_error *error)
{
    const char *width = cdlab_get_text(settings, "width");
    const char *height = cdlab_get_text(settings, "height");
    *size = (figure_size){0};
    return (!width || read_width(width, size, error)) &&
           (!height || read_length("height", height, &size->height, error));
}

int figure_width(const figure *plot)
{
    if (plot->size.columns)
        return plot->size.columns;
    return plot->panel_count == 1 && plot->entry_count <= 8 ? 1 : 2;
}

int figure_other_width(const figure *plot)
{
    if (plot->size.single || plot->kind != FIGURE_OF_SPEC)
        return 0;
    if (figure_width(plot) == 1)
        return 2;
    return plot->panel_count <= 8 && plot->entry_count <= 24 ? 1 : 0;
}
