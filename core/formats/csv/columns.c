#include "formats/csv/columns.h"

#include "base/files.h"
#include "base/spelling.h"
#include "formats/input/capacity.h"

#include <math.h>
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

/* An exact match comes before one that differs in case. */
static csv_column *column_named(const csv_table *table, const char *name, bool *twice)
{
    const span wanted = span_of(name);
    csv_column *found = NULL;
    for (int exact = 1; exact >= 0 && !found; exact--) {
        for (size_t j = 0; j < table->layout.width; j++) {
            csv_column *column = &table->columns[j];
            if (span_compare(column->name, wanted) != 0 ||
                (exact && memcmp(column->name.start, name, span_length(wanted)) != 0))
                continue;
            *twice = found != NULL;
            found = column;
        }
    }
    return found;
}

static csv_column *find_by_name(const csv_table *table, const char *option, const char *name)
{
    const reading *file = table->file;
    bool twice = false;
    csv_column *found = column_named(table, name, &twice);
    if (!table->layout.header) {
        refuse(file, NULL, "%s: the file has no header, so give the position of \"%s\"", option,
               name);
    } else if (twice) {
        refuse(file, table->layout.header, "%s: two columns are named \"%s\"; give a position",
               option, name);
    } else if (!found) {
        spelling guess = {.typed = name};
        cdlab_error cause;
        for (size_t j = 0; j < table->layout.width; j++)
            spelling_offer(&guess, excerpt_of(table->columns[j].name).text);
        spelling_refuse(&guess, "column", &cause);
        refuse(file, table->layout.header, "%s: %s", option, cause.text);
    }
    return table->layout.header && !twice ? found : NULL;
}

static bool assign(const csv_table *table, const char *option, const json_t *which, column_use use)
{
    const json_int_t position = json_integer_value(which), width = (json_int_t)table->layout.width;
    csv_column *column;
    if (json_is_string(which))
        column = find_by_name(table, option, json_string_value(which));
    else if (position && position >= -width && position <= width)
        column = &table->columns[position > 0 ? position - 1 : width + position];
    else
        return refuse(
            table->file, NULL,
            "%s: give a column's name or its position, from 1 to %zu or from -1 for the last",
            option, table->layout.width);
    if (column && column->use != use && column->use != FEATURE && column->use != MARGIN)
        return refuse(table->file, NULL, "%s: that column is also in \"%s\"", option,
                      column->use == IGNORED ? "ignore" : "indicators");
    if (column)
        column->use = use;
    return column;
}

static void ignore_row_names(const csv_table *table)
{
    csv_column *first = table->columns;
    if (!table->layout.row_names || first->use != FEATURE)
        return;
    first->use = IGNORED;
    if (!json_object_get(table->file->options, "row_names"))
        cdlab_add_note(table->file->source->facts,
                       "The first column of %s has no name, and is taken to name the rows.",
                       path_name(table->file->path));
}

static bool holds_text(const csv_table *table, const csv_column *column)
{
    double value;
    return !span_is_missing(column->first) &&
           !span_number(column->first, table->layout.decimal_mark, &value);
}

/* One with a label's usual name, or else the last, unless of the outer two only the first is text
 * and text cannot be a feature. */
static csv_column *likeliest_label(const csv_table *table)
{
    static const char *const usual[] = {"label", "target", "class", "y"};
    bool twice = false;
    for (size_t k = 0; k < LENGTH(usual); k++) {
        csv_column *column = column_named(table, usual[k], &twice);
        if (column && column->use == FEATURE)
            return column;
    }
    csv_column *first = NULL, *last = NULL;
    for (size_t j = 0; j < table->layout.width; j++) {
        last = table->columns[j].use == FEATURE ? &table->columns[j] : last;
        first = first ? first : last;
    }
    return last && !cdlab_get_flag(table->file->options, "indicators") &&
                   holds_text(table, first) && !holds_text(table, last)
               ? first
               : last;
}

const char *column_title(const csv_table *table, const csv_column *column)
{
    const bool named = span_length(column->name);
    const char *title =
        pool_format(table->file->scratch, "column %td%s%s%s", column - table->columns + 1,
                    named ? " (\"" : "", excerpt_of(column->name).text, named ? "\")" : "");
    return title ? title : "a column";
}

static bool assign_list(const csv_table *table, const char *option, column_use use)
{
    const json_t *list = json_object_get(table->file->options, option);
    for (size_t k = 0; k < json_array_size(list); k++)
        if (!assign(table, option, json_array_get(list, k), use))
            return false;
    return true;
}

static bool assign_columns(const csv_table *table)
{
    const reading *file = table->file;
    const json_t *label = json_object_get(file->options, "label");
    if (!assign_list(table, "ignore", IGNORED) || !assign_list(table, "indicators", CATEGORY) ||
        (label && !assign(table, "label", label, LABEL)))
        return false;
    ignore_row_names(table);
    if (label)
        return true;
    csv_column *column = likeliest_label(table);
    if (!column)
        return refuse(file, NULL, "no column is left for the label");
    column->use = LABEL;
    cdlab_add_note(file->source->facts,
                   "The label of %s is %s; the option \"label\" chooses another.",
                   path_name(file->path), column_title(table, column));
    return true;
}

bool csv_table_open(const reading *file, csv_table *table)
{
    *table = (csv_table){file};
    const char *top = csv_find_delimiter(file, &table->layout);
    return top && csv_find_header(file, top, &table->layout) &&
           csv_find_decimal_mark(file, &table->layout) && list_columns(table) &&
           assign_columns(table);
}

/* Most fields are a bare number before a delimiter, and reading it finds their end too. */
static bool read_field(const csv_table *table, field_cursor *cursor, csv_column *column)
{
    const char mark = table->layout.decimal_mark, delimiter = cursor->delimiter;
    if (column->use != FEATURE && column->use != CATEGORY)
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
    if (!span_number(column->field, mark, &column->number))
        column->number = NAN;
    return true;
}

bool csv_split_row(const csv_table *table, const char **at)
{
    const csv_layout *layout = &table->layout;
    field_cursor cursor = {*at, layout->delimiter};
    size_t j = 0;
    while (j < layout->width && read_field(table, &cursor, &table->columns[j]))
        j++;
    bool fits = j == layout->width;
    for (span extra; field_next(&cursor, &extra);)
        fits &= !span_length(extra);
    if (!fits)
        return refuse(table->file, *at, "this row has %zu field%s, and the others have %zu",
                      j < layout->width ? j : record_survey(*at, layout->delimiter).width,
                      j == 1 ? "" : "s", layout->width);
    *at = record_find(cursor.at, layout->delimiter);
    return true;
}

bool field_is_numeric(span field)
{
    double value;
    return span_number(field, '.', &value) || span_number(field, ',', &value) ||
           span_is_formatted_number(field);
}
