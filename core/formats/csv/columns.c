#include "formats/csv/table.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* A column that has a value anywhere is a feature with gaps. */
static void confirm_margins(const csv_table *table)
{
    for (const char *at = table->layout.body; *at;) {
        field_cursor cursor = {at, table->layout.delimiter};
        span field;
        for (size_t j = 0; field_next(&cursor, &field); j++)
            if (j < table->layout.width && table->columns[j].use == MARGIN && span_length(field))
                table->columns[j].use = FEATURE;
        at = record_find(cursor.at, table->layout.delimiter);
    }
}

static bool list_columns(csv_table *table)
{
    const csv_layout *layout = &table->layout;
    if (!check_capacity(table->file, layout->body, 1, (double)layout->width, 0))
        return false;
    table->columns = cdlab_take(table->file->scratch, layout->width, sizeof *table->columns);
    if (!cdlab_pool_ok(table->file->scratch, table->file->error))
        return false;
    field_cursor names = {layout->header, layout->delimiter, !layout->header};
    field_cursor values = {layout->body, layout->delimiter};
    bool leading = true, margins = false;
    for (csv_column *column = table->columns; column < table->columns + layout->width; column++) {
        column->name = column->first = span_of("");
        if (column > table->columns || !layout->short_header)
            field_next(&names, &column->name);
        field_next(&values, &column->first);
        const bool blank = !span_length(column->name) && !span_length(column->first);
        leading &= blank;
        column->use = blank && (leading || layout->header) ? MARGIN : FEATURE;
        margins |= column->use == MARGIN;
    }
    if (margins)
        confirm_margins(table);
    return true;
}

static int by_name(const void *a, const void *b)
{
    const csv_column *p = *(csv_column *const *)a, *q = *(csv_column *const *)b;
    const int order = span_compare(p->name, q->name);
    return order ? order : (p > q) - (p < q);
}

static bool sort_names(csv_table *table)
{
    table->names = table->layout.header ? table->layout.width : 0;
    table->by_name = cdlab_take(table->file->scratch, table->names, sizeof(csv_column *));
    if (!cdlab_pool_ok(table->file->scratch, table->file->error))
        return false;
    for (size_t j = 0; j < table->names; j++)
        table->by_name[j] = &table->columns[j];
    qsort((void *)table->by_name, table->names, sizeof(csv_column *), by_name);
    return true;
}

/* An exact match comes before one that differs in case. */
csv_column *csv_column_named(const csv_table *table, const char *name, bool *twice)
{
    const span wanted = span_of(name);
    size_t first = 0;
    for (size_t end = table->names; first < end;) {
        const size_t middle = first + (end - first) / 2;
        if (span_compare(table->by_name[middle]->name, wanted) < 0)
            first = middle + 1;
        else
            end = middle;
    }
    csv_column *found = NULL;
    for (int exact = 1; exact >= 0 && !found; exact--) {
        for (size_t j = first; j < table->names && span_is(table->by_name[j]->name, name); j++) {
            if (exact && memcmp(table->by_name[j]->name.start, name, span_length(wanted)) != 0)
                continue;
            *twice = found != NULL;
            found = table->by_name[j];
        }
    }
    return found;
}

const char *column_title(const csv_table *table, const csv_column *column)
{
    const bool named = span_length(column->name);
    const char *title =
        pool_format(table->file->scratch, "column %td%s%s%s", column - table->columns + 1,
                    named ? " (\"" : "", excerpt_of(column->name).text, named ? "\")" : "");
    return title ? title : "a column";
}

bool csv_table_open(const reading *file, csv_table *table)
{
    *table = (csv_table){file};
    const char *top = csv_find_delimiter(file, &table->layout);
    return top && csv_find_header(file, top, &table->layout) &&
           csv_find_decimal_mark(file, &table->layout) && list_columns(table) && sort_names(table);
}

/* Most fields are a bare number before a delimiter, and reading it finds their end too. */
static bool read_field(const csv_table *table, field_cursor *cursor, csv_column *column)
{
    const char mark = table->layout.decimal_mark, delimiter = cursor->delimiter;
    if (column->use == IGNORED || column->use == MARGIN)
        return field_next(cursor, &column->field);
    const char *end = cursor->ended || delimiter == ' ' || delimiter == mark
                          ? NULL
                          : number_read(cursor->at, table->file->end, mark, &column->number);
    if (end && *end == delimiter) {
        column->field = (span){cursor->at, end};
        cursor->at = end + 1;
        return true;
    }
    if (!field_next(cursor, &column->field))
        return false;
    column->number = csv_value(&table->layout, column->field);
    return true;
}

/* Files that were joined keep their headers, and even their byte-order marks. */
static bool repeats_header(const csv_layout *layout, const char *row)
{
    row += strncmp(row, "\ufeff", 3) == 0 ? 3 : 0;
    if (!layout->header || *row != *layout->header)
        return false;
    const size_t length = strcspn(row, "\n");
    return strncmp(row, layout->header, length) == 0 && ends_line(layout->header + length);
}

bool csv_explain_row(const csv_table *table, const char *row)
{
    const char delimiter = table->layout.delimiter;
    const record_facts first = record_survey(table->layout.body, delimiter);
    const record_facts other = row == table->layout.body
                                   ? record_survey(record_find(first.next, delimiter), delimiter)
                                   : first;
    const record_facts record = record_survey(row, delimiter);
    if (record.words <= record.missing || 2 * record.numbers >= other.numbers)
        return false;
    if (record.width >= table->layout.width && record.words <= other.words)
        return false; /* a row with gaps */
    return refuse(
        table->file, row,
        "\"%s\" is a line of text, such as units or a footnote, and no row of data; delete it, "
        "or start it with \"# \"",
        excerpt_of((span){row, row + strcspn(row, "\n")}).text);
}

bool csv_split_row(const csv_table *table, const char **at)
{
    const csv_layout *layout = &table->layout;
    if (repeats_header(layout, *at) && record_survey(*at, layout->delimiter).words)
        return refuse(table->file, *at, "this line repeats the header; delete it");
    field_cursor cursor = {*at, layout->delimiter};
    size_t j = 0;
    while (j < layout->width && read_field(table, &cursor, &table->columns[j]))
        j++;
    bool fits = j == layout->width;
    for (span extra; field_next(&cursor, &extra);)
        fits &= !span_length(extra);
    if (!fits) {
        refuse(table->file, *at, "this row has %zu field%s, and the others have %zu",
               j < layout->width ? j : record_survey(*at, layout->delimiter).width,
               j == 1 ? "" : "s", layout->width);
        return csv_explain_row(table, *at);
    }
    *at = record_find(cursor.at, layout->delimiter);
    return true;
}

bool csv_refuse_number(const csv_table *table, const csv_column *column, const char *advice)
{
    const char mark = table->layout.decimal_mark;
    const char *title = column_title(table, column);
    const span field = column->field;
    if (isnan(field_any_value(field)))
        return refuse(table->file, field.start, "%s: %s%s", title, number_fault(field).text,
                      advice);
    const bool may_be_thousands = !isnan(field_value(field, mark));
    return refuse(table->file, field.start,
                  "%s: \"%s\" does not have this file's decimal mark \"%c\"%s", title,
                  excerpt_of(field).text, mark,
                  may_be_thousands ? "; if it has thousands, set \"decimal\" to that mark" : "");
}

bool field_is_numeric(span field)
{
    return !isnan(field_any_value(field)) || span_is_formatted_number(field);
}
