#include "report/tables/write.h"
#include "base/files.h"
#include "report/tables/captions.h"
#include "report/tables/latex.h"
#include "report/typeset/escape.h"
#include "report/typeset/item.h"
#include "report/typeset/labels.h"
#include "report/typeset/markup.h"
#include "store/ownership.h"

#include <math.h>
#include <string.h>

/* ---- Markdown ------------------------------------------------------------------------------ */

static void markdown_text(table_cell cell, FILE *out)
{
    if (isnan(cell.number))
        markup_markdown(out, cell.text);
    else
        fprintf(out, cell.bold ? "%s**%s**" : "%s%s", cell.rough ? "~" : "", cell.text);
    fprintf(out, "%s%s%s", cell.aside ? " " : "", or_empty(cell.aside), or_empty(cell.mark));
}

/* In characters, once escaped. It is written to `scratch` to find out. */
static int markdown_width(table_cell cell, draft *scratch)
{
    const size_t start = scratch->size;
    markdown_text(cell, scratch->stream);
    const char *all = draft_text(scratch);
    int width = 0;
    for (const char *c = all ? all + start : ""; *c; c++)
        width += (*c & 0xc0) != 0x80;
    return width;
}

typedef struct {
    int width;
    bool flush_right;
} layout;

static void markdown_row(const table *grid, size_t row, const layout *columns, draft *scratch,
                         FILE *out)
{
    for (size_t c = 0; c < grid->columns; c++) {
        const table_cell cell = table_at(grid, row, c);
        const int padding = columns[c].width - markdown_width(cell, scratch);
        fprintf(out, "| %*s", columns[c].flush_right ? padding : 0, "");
        markdown_text(cell, out);
        fprintf(out, "%*s ", columns[c].flush_right ? 0 : padding, "");
    }
    fputs("|\n", out);
}

static void markdown_rule(const table *grid, const layout *columns, FILE *out)
{
    for (size_t c = 0; c < grid->columns; c++) {
        fputc('|', out);
        for (int k = 0; k <= columns[c].width; k++)
            fputc('-', out);
        fputc(columns[c].flush_right ? ':' : '-', out);
    }
    fputs("|\n", out);
}

static bool write_markdown(cdlab_pool *pool, const table *grid, FILE *out, cdlab_error *error)
{
    draft *scratch = draft_create(pool, error);
    layout *columns = cdlab_take(pool, grid->columns, sizeof *columns);
    if (!scratch || !cdlab_pool_ok(pool, error))
        return false;
    for (size_t c = 0; c < grid->columns; c++) {
        columns[c] = (layout){1, grid->kinds[c].numeric};
        for (size_t row = 0; row <= grid->rows; row++) {
            const int width = markdown_width(table_at(grid, row, c), scratch);
            columns[c].width = width > columns[c].width ? width : columns[c].width;
        }
    }
    fputs("### ", out);
    markup_markdown(out, table_title(pool, grid));
    fputs("\n\n", out);
    markdown_row(grid, 0, columns, scratch, out);
    markdown_rule(grid, columns, out);
    for (size_t row = 1; row <= grid->rows; row++)
        markdown_row(grid, row, columns, scratch, out);
    fputc('\n', out);
    markup_markdown(out, sentences_joined(pool, grid->legend));
    fputs(json_array_size(grid->legend) ? "\n\nMade with: " : "Made with: ", out);
    markup_markdown(out, grid->made_with);
    fputc('.', out);
    const json_t *notes[] = {grid->warnings, caveats_stalls(&grid->found), grid->notes};
    for (size_t k = 0; k < LENGTH(notes); k++)
        table_write_notes(notes[k], out, markup_markdown, "\n\n");
    fputc('\n', out);
    return true;
}

/* ---- CSV ----------------------------------------------------------------------------------- */

/* A CSV file has nothing but cells, so warnings get a column. That of a stand-in is left to the
 * other formats, which keeps the columns the same with the data and without it. */
static const char *csv_warning(cdlab_pool *pool, const table *grid)
{
    const char *text = NULL;
    for (size_t w = 0; w < json_array_size(grid->warnings); w++) {
        const char *sentence = json_string_value(json_array_get(grid->warnings, w));
        if (strncmp(sentence, STAND_IN, strlen(STAND_IN)) != 0)
            text = text ? pool_format(pool, "%s %s", text, sentence) : sentence;
    }
    return text;
}

static void csv_number(double number, FILE *out)
{
    if (!isnan(number))
        fprintf(out, "%.*g", (int)fmax(digits_to_keep(number), 15), number);
}

/* A spread has columns of its own. */
static void csv_spread(cdlab_pool *pool, spread_kind spread, table_cell cell, bool heading,
                       FILE *out)
{
    const struct {
        bool shown;
        const char *name;
        double value;
    } parts[] = {{spread == SPREAD_STDERR, "stderr", cell.spread.error},
                 {spread > SPREAD_STDERR, "low", cell.spread.low},
                 {spread > SPREAD_STDERR, "high", cell.spread.high}};
    for (size_t k = 0; k < LENGTH(parts); k++) {
        if (!parts[k].shown)
            continue;
        fputc(',', out);
        if (heading)
            escape_csv(out, or_empty(pool_format(pool, "%s %s", markup_plain(pool, cell.text),
                                                 parts[k].name)));
        csv_number(parts[k].value, out);
    }
}

static void write_csv(cdlab_pool *pool, const table *grid, FILE *out)
{
    const char *warning = csv_warning(pool, grid);
    for (size_t row = 0; row <= grid->rows; row++) {
        for (size_t c = 0; c < grid->columns; c++) {
            const table_cell cell = table_at(grid, row, c);
            fputs(c ? "," : "", out);
            if (isnan(cell.number))
                escape_csv(out, markup_plain(pool, cell.text));
            csv_number(cell.number, out);
            csv_spread(pool, grid->kinds[c].spread, cell, row == 0, out);
        }
        if (warning) {
            fputc(',', out);
            escape_csv(out, row ? markup_plain(pool, warning) : "Warning");
        }
        fputc('\n', out);
    }
}

/* ---- Files and pages ----------------------------------------------------------------------- */

bool table_write(const table *grid, const char *folder, cdlab_error *error)
{
    static const char *const extensions[] = {"md", "csv", "tex"};
    SCOPED cdlab_pool *pool = cdlab_pool_create();
    if (!ownership_check_table(pool, folder, grid->name, error))
        return false;
    draft *texts[LENGTH(extensions)];
    const char *paths[LENGTH(extensions)];
    for (size_t k = 0; k < LENGTH(extensions); k++) {
        paths[k] = pool_format(pool, "%s/%s.%s", folder, grid->name, extensions[k]);
        texts[k] = draft_create(pool, error);
        if (!texts[k] || !cdlab_pool_ok(pool, error))
            return false;
    }
    write_csv(pool, grid, texts[1]->stream);
    bool ok = write_markdown(pool, grid, texts[0]->stream, error) &&
              table_write_latex(pool, grid, texts[2]->stream, error);
    for (size_t k = LENGTH(extensions); ok && k-- > 0;) /* the LaTeX shows whose the others are */
        ok = draft_save(texts[k], paths[k], error);
    return ok;
}

void table_write_html(cdlab_pool *pool, const table *grid, FILE *page)
{
    fputs("<table>\n<thead>\n", page);
    for (size_t row = 0; row <= grid->rows; row++) {
        const char *tag = row ? "td" : "th";
        bool differs = false;
        for (size_t c = 0; c < grid->columns; c++)
            differs |= table_at(grid, row, c).mark && !table_at(grid, row, c).fell_short;
        fputs(differs ? "<tr class=\"differing\">" : "<tr>", page);
        for (size_t c = 0; c < grid->columns; c++) {
            const table_cell cell = table_at(grid, row, c);
            const bool flush_right = !isnan(cell.number) || grid->kinds[c].numeric;
            fprintf(page, "<%s%s>%s", tag, flush_right ? " class=\"number\"" : "",
                    cell.bold    ? "<b>"
                    : cell.rough ? "~"
                                 : "");
            markup_html(page, isnan(cell.number) ? label_typeset(grid->results, cell.text)
                                                 : numbers_typeset(pool, cell.text));
            fprintf(page, "%s%s", cell.bold ? "</b>" : "", cell.aside ? "&nbsp;" : "");
            markup_html(page, table_aside(pool, cell));
            fprintf(page, "%s</%s>", or_empty(cell.mark), tag);
        }
        fputs(row ? "</tr>\n" : "</tr>\n</thead>\n<tbody>\n", page);
    }
    fputs("</tbody>\n</table>\n", page);
}

static bool describe(cdlab_pool *pool, const table *grid, json_t *item, cdlab_error *error)
{
    draft *cells = draft_create(pool, error);
    if (!cells)
        return false;
    table_write_html(pool, grid, cells->stream);
    cdlab_set_text(item, "name", grid->name);
    cdlab_set_text(item, "table", draft_text(cells));
    cdlab_set_text(item, "made_with", grid->made_with);
    item_link(pool, item, "CSV", grid->name, ".csv");
    item_link(pool, item, "LaTeX", grid->name, ".tex");
    item_link(pool, item, "Markdown", grid->name, ".md");
    json_array_extend(json_object_get(item, "notes"), grid->legend);
    item_add_caveats(item, &grid->found, grid->warnings);
    return cdlab_pool_ok(pool, error);
}

bool tables_write(cdlab_pool *pool, const summary *results, const json_t *claims,
                  const char *folder, json_t *items, cdlab_error *error)
{
    size_t count = 0;
    const table *tables = tables_build(pool, results, claims, &count, error);
    for (size_t t = 0; tables && t < count; t++) {
        const json_t *given = json_array_get(json_object_get(results->plan.spec, "tables"), t);
        json_t *item = pool_json(pool, item_create(given, tables[t].title));
        if (!table_write(&tables[t], folder, error) || !describe(pool, &tables[t], item, error))
            return false;
        json_array_append(items, item);
    }
    return tables;
}
