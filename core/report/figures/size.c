/* How large a figure is, from its keys `width` and `height`. */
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

static bool read_length(const figure *plot, const char *key, const char *text, double *points)
{
    *points = in_points(text) + 1e-9;
    return (*points >= SMALLEST && *points <= LARGEST) ||
           bad_input(plot->error,
                     "%s: \"%s\" must be from 1in to 40in, in one of pt, bp, in, cm, mm, pc and px",
                     key, text);
}

/* A length, "one" or "two" columns, a venue, or both as in "icml-two". */
static bool read_width(const figure *plot, const char *text, figure_size *size)
{
    if (strchr("0123456789.+-", *text)) {
        size->columns = in_points(text) > WIDEST_COLUMN ? 2 : 1;
        return read_length(plot, "width", text, &size->widths[size->columns - 1]);
    }
    const size_t length = strcspn(text, "-");
    const char *count = text[length] ? text + length + 1 : text;
    size->columns = strcasecmp(count, "one") == 0 ? 1 : strcasecmp(count, "two") == 0 ? 2 : 0;
    if (size->columns && count == text)
        return true;
    spelling guess = {.typed = text};
    spelling_offer_all(&guess, "one|two");
    for (const venue *v = venues; v < venues + LENGTH(venues); v++) {
        spelling_offer(&guess, v->name);
        const bool is_named = strlen(v->name) == length && strncasecmp(text, v->name, length) == 0;
        if (is_named && (count == text || (size->columns && v->page))) {
            *size = (figure_size){{v->column, v->page}, 0, v->tallest, v->page ? size->columns : 1};
            return true;
        }
    }
    return spelling_refuse(&guess, "venue", plot->error) || cdlab_blame(plot->error, "width");
}

bool size_read(figure *plot)
{
    const char *width = cdlab_get_text(plot->settings, "width");
    const char *height = cdlab_get_text(plot->settings, "height");
    return (!width || read_width(plot, width, &plot->size)) &&
           (!height || read_length(plot, "height", height, &plot->size.height));
}

void size_settle(figure *plot)
{
    figure_size *size = &plot->size;
    const bool has_one_width = (size->widths[0] > 0) != (size->widths[1] > 0);
    const bool readable_in_one = plot->panel_count <= 8 && plot->entry_count <= 24;
    if (!size->columns)
        size->columns = plot->panel_count == 1 && plot->entry_count <= 8 ? 1 : 2;
    if (!has_one_width && plot->kind == FIGURE_OF_SPEC)
        size->other_columns = size->columns == 1 ? 2 : readable_in_one;
}
