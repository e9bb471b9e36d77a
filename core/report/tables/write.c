/* A table as Markdown, CSV and HTML, and its files. */
#include "base/files.h"
#include "plan/labels.h"
#include "report/tables/parts.h"
#include "report/typeset/item.h"
#include "report/typeset/labels.h"
#include "report/typeset/markup.h"
#include "store/ownership.h"

#include <string.h>

/* The place comes last, because LaTeX puts a table number of its own first. */
const char *table_title(cdlab_pool *pool, const table *grid)
{
    const char *where = cdlab_get_text(grid->keys, "where");
    return where ? or_empty(title_with_remark(pool, grid->title, where)) : grid->title;
}

void table_write_notes(const json_t *notes, const char *pattern, FILE *out)
{
    for (member note = {notes}; member_next(&note);) {
        fill(out, pattern, "", note.text);
        fill(out, pattern, "Assumption: ", cdlab_get_text(note.value, "assumption"));
        fill(out, pattern, "Misprint: ", cdlab_get_text(note.value, "misprint"));
    }
}

const char *cell_aside(cdlab_pool *pool, table_cell cell)
{
    const char *aside = or_empty(cell.aside);
    const int sign = *aside == '[' ? 0 : (int)strcspn(aside, "0123456789");
    return *aside ? phrase(pool, "%.*s$%s$", sign, aside, aside + sign) : "";
}

const char *cell_mark(table_cell cell)
{
    return cell.fell_short ? "†" : cell.differs ? "≠" : "";
}

/* ---- Markdown ------------------------------------------------------------------------------ */

static void markdown_text(table_cell cell, FILE *out)
{
    if (isnan(cell.number))
        markup_markdown(out, cell.text);
    else
        fprintf(out, cell.bold ? "%s**%s**" : "%s%s", cell.rough ? "~" : "", cell.text);
    fprintf(out, "%s%s%s", cell.aside ? " " : "", or_empty(cell.aside), cell_mark(cell));
}

/* In characters, once escaped. It is written to `scratch` to find out. */
static int markdown_width(table_cell cell, draft *scratch)
{
    const size_t start = scratch->size;
    markdown_text(cell, scratch->stream);
    const char *all = draft_text(scratch);
    return all ? text_width(all + start) : 0;
}

static void markdown_row(const table *grid, size_t row, const int *widths, draft *scratch,
                         FILE *out)
{
    for (size_t c = 0; c < grid->columns; c++) {
        const table_cell cell = table_at(grid, row, c);
        const int padding = widths[c] - markdown_width(cell, scratch);
        fprintf(out, "| %*s", grid->kinds[c].numeric ? padding : 0, "");
        markdown_text(cell, out);
        fprintf(out, "%*s ", grid->kinds[c].numeric ? 0 : padding, "");
    }
    fputs("|\n", out);
}

static void markdown_rule(const table *grid, const int *widths, FILE *out)
{
    for (size_t c = 0; c < grid->columns; c++) {
        fputc('|', out);
        for (int k = 0; k <= widths[c]; k++)
            fputc('-', out);
        fputc(grid->kinds[c].numeric ? ':' : '-', out);
    }
    fputs("|\n", out);
}

static void write_markdown(cdlab_pool *pool, const table *grid, FILE *out)
{
    int *widths = cdlab_take(pool, grid->columns, sizeof *widths);
    draft *scratch = draft_create(pool, IGNORE_ERROR);
    if (!scratch)
        return;
    for (size_t c = 0; c < grid->columns; c++) {
        widths[c] = 1;
        for (size_t row = 0; row <= grid->rows; row++)
            widths[c] = (int)fmax(widths[c], markdown_width(table_at(grid, row, c), scratch));
    }
    fill(out, "### %m\n\n", table_title(pool, grid));
    markdown_row(grid, 0, widths, scratch, out);
    markdown_rule(grid, widths, out);
    for (size_t row = 1; row <= grid->rows; row++)
        markdown_row(grid, row, widths, scratch, out);
    fill(out, "\n%m%sMade with: %m.", all_joined(pool, grid->legend, " "),
         json_array_size(grid->legend) ? "\n\n" : "", grid->made_with);
    table_write_notes(grid->warnings, "\n\n%s%m", out);
    table_write_notes(caveats_stalls(&grid->found), "\n\n%s%m", out);
    table_write_notes(json_object_get(grid->keys, "notes"), "\n\n%s%m", out);
    fputc('\n', out);
}

/* ---- CSV ----------------------------------------------------------------------------------- */

/* A CSV file has nothing but cells, so warnings get a column. That of a stand-in is left to the
 * other formats, which keeps the columns the same with the data and without it. */
static const char *csv_warning(cdlab_pool *pool, const table *grid)
{
    json_t *warnings = pool_json(pool, json_copy(grid->warnings));
    if (json_object_size(grid->found.stand_ins))
        json_array_remove(warnings, 0);
    return json_array_size(warnings) ? all_joined(pool, warnings, " ") : NULL;
}

static void csv_field(cdlab_pool *pool, const char *before, const char *text, double number,
                      FILE *out)
{
    if (isnan(number))
        fill(out, "%s%c", before, markup_plain(pool, text));
    else
        fprintf(out, "%s%.*g", before, (int)fmax(digits_to_keep(number), 15), number);
}

/* A spread has columns of its own. */
static void csv_cell(cdlab_pool *pool, const table *grid, size_t row, size_t c, FILE *out)
{
    const table_cell cell = table_at(grid, row, c);
    const spread_kind spread = grid->kinds[c].spread;
    const char *heading = row ? NULL : markup_plain(pool, cell.text);
    csv_field(pool, c ? "," : "", cell.text, cell.number, out);
    if (spread == SPREAD_STDERR)
        csv_field(pool, ",", heading ? pool_format(pool, "%s stderr", heading) : "",
                  cell.spread.error, out);
    if (spread > SPREAD_STDERR) {
        csv_field(pool, ",", heading ? pool_format(pool, "%s low", heading) : "", cell.spread.low,
                  out);
        csv_field(pool, ",", heading ? pool_format(pool, "%s high", heading) : "", cell.spread.high,
                  out);
    }
}

static void write_csv(cdlab_pool *pool, const table *grid, FILE *out)
{
    const char *warning = csv_warning(pool, grid);
    for (size_t row = 0; row <= grid->rows; row++) {
        for (size_t c = 0; c < grid->columns; c++)
            csv_cell(pool, grid, row, c, out);
        if (warning)
            csv_field(pool, ",", row ? warning : "Warning", NAN, out);
        fputc('\n', out);
    }
}

/* ---- HTML ---------------------------------------------------------------------------------- */

static void html_cell(cdlab_pool *pool, const table *grid, size_t row, size_t c, FILE *out)
{
    const table_cell cell = table_at(grid, row, c);
    const char *tag = row ? "td" : "th";
    const char *text = isnan(cell.number) ? label_typeset(grid->results, cell.text)
                                          : numbers_typeset(pool, cell.text);
    fill(out, "<%s%s>", tag, grid->kinds[c].numeric ? " class=\"number\"" : "");
    fill(out, cell.bold ? "<b>%h</b>" : cell.rough ? "~%h" : "%h", text);
    fill(out, "&nbsp;%h", cell.aside ? cell_aside(pool, cell) : NULL);
    fill(out, "%s</%s>", cell_mark(cell), tag);
}

void table_write_html(cdlab_pool *pool, const table *grid, FILE *out)
{
    fputs("<table>\n<thead>\n", out);
    for (size_t row = 0; row <= grid->rows; row++) {
        bool differs = false;
        for (size_t c = 0; c < grid->columns; c++)
            differs |= table_at(grid, row, c).differs;
        fputs(differs ? "<tr class=\"differing\">" : "<tr>", out);
        for (size_t c = 0; c < grid->columns; c++)
            html_cell(pool, grid, row, c, out);
        fputs(row ? "</tr>\n" : "</tr>\n</thead>\n<tbody>\n", out);
    }
    fputs("</tbody>\n</table>\n", out);
}

/* ---- Files and items ----------------------------------------------------------------------- */

/* The LaTeX comes first, because it shows whose the others are. */
bool table_write(const table *grid, const char *folder, cdlab_error *error)
{
    static const struct {
        const char *ending;
        void (*write)(cdlab_pool *, const table *, FILE *);
    } formats[] = {{"tex", table_write_latex}, {"csv", write_csv}, {"md", write_markdown}};
    SCOPED cdlab_pool *pool = cdlab_pool_create();
    bool ok = ownership_check_table(pool, folder, grid->name, error);
    for (size_t k = 0; ok && k < LENGTH(formats); k++) {
        const char *path = pool_format(pool, "%s/%s.%s", folder, grid->name, formats[k].ending);
        draft *text = draft_create(pool, error);
        if (text)
            formats[k].write(pool, grid, text->stream);
        ok = text && draft_save(text, path, error);
    }
    return ok;
}

static bool describe(const table *grid, json_t *items, cdlab_error *error)
{
    SCOPED cdlab_pool *pool = cdlab_pool_create();
    json_t *item = pool_json(pool, item_create(grid->keys, grid->title));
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
    json_array_append(items, item);
    return cdlab_pool_ok(pool, error);
}

bool tables_write(cdlab_pool *pool, const summary *results, const json_t *claims,
                  const char *folder, json_t *items, cdlab_error *error)
{
    size_t count = 0;
    const table *tables = tables_build(pool, results, claims, false, &count, error);
    for (size_t t = 0; tables && t < count; t++)
        if (!table_write(&tables[t], folder, error) || !describe(&tables[t], items, error))
            return false;
    return tables;
}
