/* The published numbers over ours: a point for each claim, and an entry in the legend for each
 * table of each paper. */
#include "base/files.h"
#include "report/figures/figure.h"
#include "report/typeset/markup.h"

#include <string.h>

/* The axis reaches no further, so that one bad row cannot hide how close the others are. */
static const double FARTHEST = 8;
static const char CAPTION[] =
    "Each point is a number that a paper prints; rows.csv names them. The "
    "dashed lines mark a factor of 2, and a point beyond 8 is at the edge.";

static sample ratio_of(const json_t *claim)
{
    const double ours = cdlab_get_number(claim, "measured");
    const double ratio = cdlab_get_number(claim, "published") / ours;
    const double low = cdlab_get_number(claim, "low") / ours;
    const double high = cdlab_get_number(claim, "high") / ours;
    const bool counts = cdlab_text_is(claim, "evidence", "number") &&
                        !cdlab_text_is(claim, "verdict", "not run") && isfinite(ratio) && ratio > 0;
    return (sample){0, counts ? ratio : NAN, fmin(low, high), fmax(low, high)};
}

/* "hubbard, Table 2" for "Table 2, row 3" and for "Table 2(a)". */
static const char *group_of(cdlab_pool *pool, const json_t *claim)
{
    const char *where = or_empty(cdlab_get_text(claim, "where"));
    const bool in_table = strncmp(where, "Table ", strlen("Table ")) == 0;
    const char *table = phrase(pool, "%.*s", in_table ? (int)strcspn(where, ",;:(") : 0, where);
    const char *group =
        texts_joined(pool, or_empty(cdlab_get_text(claim, "experiment")), ", ", table);
    return *group ? group : "others";
}

static void write_row(cdlab_pool *pool, FILE *out, double row, const json_t *claim)
{
    static const char *const texts[] = {"experiment", "where", "says", "for", "verdict"};
    static const char *const numbers[] = {"published", "measured", "low", "high"};
    fprintf(out, "%.0f", row);
    for (size_t k = 0; k < LENGTH(texts); k++)
        fill(out, ",%c", markup_plain(pool, cdlab_get_text(claim, texts[k])));
    for (size_t k = 0; k < LENGTH(numbers); k++) {
        const double number = cdlab_get_number(claim, numbers[k]);
        fprintf(out, ",%s", isnan(number) ? "" : phrase(pool, "%.10g", number));
    }
    fputc('\n', out);
}

static void fill_panel(figure *plot, panel *frame, json_t *groups, FILE *rows_file)
{
    const double margin = 1.15;
    double rows = 0, low = 0.5, high = 2;
    fputs("row,experiment,where,says,for,verdict,published,measured,low,high\n", rows_file);
    for (member group = {groups}; member_next(&group);) {
        curve line = {.count = json_array_size(group.value)};
        line.samples = cdlab_take(plot->pool, line.count, sizeof(sample));
        if (!line.samples)
            return;
        for (size_t c = 0; c < line.count; c++) {
            line.samples[c] = ratio_of(json_array_get(group.value, c));
            line.samples[c].x = ++rows;
            line.banded |= line.samples[c].low < line.samples[c].high;
            low = fmin(low, line.samples[c].y);
            high = fmax(high, line.samples[c].y);
            write_row(plot->pool, rows_file, rows, json_array_get(group.value, c));
        }
        legend_add(plot, frame, line, (legend_entry){group.key, group.key, group.key});
    }
    frame->x = (axis){.label = "row", .low = 0, .high = fmax(rows + 1, 8)};
    frame->y = (axis){.label = "published / measured",
                      .log = true,
                      .low = fmax(low / margin, 1 / FARTHEST),
                      .high = fmin(high * margin, FARTHEST)};
}

figure *agreement_figure(cdlab_pool *pool, const json_t *claims, const json_t *item,
                         cdlab_error *error)
{
    figure *plot = figure_of_item(pool, item, error);
    json_t *groups = pool_object(pool);
    for (member claim = {claims}; member_next(&claim);)
        if (!isnan(ratio_of(claim.value).y))
            list_add(groups, group_of(pool, claim.value), claim.value);
    draft *rows = plot ? draft_create(pool, error) : NULL;
    if (!rows)
        return NULL;
    plot->kind = FIGURE_OF_AGREEMENT;
    plot->size.columns = plot->size.columns ? plot->size.columns : 2;
    plot->made_with = CAPTION;
    plot->panel_count = json_object_size(groups) > 0;
    fill_panel(plot, plot->panels, groups, rows->stream);
    plot->rows_csv = draft_text(rows);
    return cdlab_pool_ok(pool, error) ? plot : NULL;
}
