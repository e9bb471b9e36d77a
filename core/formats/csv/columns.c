/* What the columns of a table hold and are called, and their fields a row at a time. */
#include "formats/csv/table.h"

#include <stdlib.h>

/* Beside "no" and "OK", NA is an answer that was not given. */
static bool is_code(span field)
{
    return span_length(field) == 2 && is_capital(field.start[0]) && !is_digit(field.start[1]) &&
           !span_among(field, "na|no|ok");
}

static void survey_field(column_survey *has, span field, bool first)
{
    const double value = field_any_value(field);
    has->filled += span_length(field) > 0;
    has->numbers += !isnan(value) || span_is_formatted_number(field);
    has->whole += span_is_whole(field);
    has->words += isnan(value) && field_is_word(field);
    has->least = first ? INFINITY : fmin(has->least, value);
    has->largest = first ? -INFINITY : fmax(has->largest, value);
    has->code = is_code(field) ? field : has->code;
}

void csv_survey(const csv_table *table, bool whole)
{
    const char *at = table->body;
    for (size_t rows = 0; at < table->end && (whole || in_sample(table->body, at, rows)); rows++) {
        field_cursor cursor = {at, table->delimiter};
        for (csv_column *column = table->columns; column < table->columns_end; column++) {
            const span field = field_or_empty(&cursor);
            if (!rows)
                *column = (csv_column){column->name, field, .use = column->use};
            survey_field(&column->has, field, !rows);
        }
        fields_left(&cursor);
        at = record_find(cursor.at, table->delimiter);
    }
}

/* ---- Names --------------------------------------------------------------------------------- */

static int by_name(const void *a, const void *b)
{
    return span_compare((*(csv_column *const *)a)->name, (*(csv_column *const *)b)->name);
}

static int by_exact_name(const void *a, const void *b)
{
    const csv_column *p = *(csv_column *const *)a, *q = *(csv_column *const *)b;
    return by_name(a, b) ? by_name(a, b) : span_order(p->name, q->name);
}

/* With no header, only columns at the left can be margins. */
static void find_margins(const csv_table *table)
{
    bool surveyed = false;
    for (csv_column *column = table->columns; column < table->columns_end; column++) {
        const bool blank = !span_length(column->name) && !span_length(column->first);
        if (!blank && !table->header)
            break;
        if (blank && !surveyed)
            csv_survey(table, surveyed = true);
        column->use = blank && !column->has.filled ? MARGIN : FEATURE;
    }
}

bool csv_name_columns(csv_table *table)
{
    table->by_name = cdlab_take(table->file->scratch, table->width, sizeof(csv_column *));
    if (!check_scratch(table->file))
        return false;
    field_cursor names = {table->header, table->delimiter, .ended = !table->header};
    for (size_t j = 0; j < table->width; j++) {
        table->columns[j].name = j || !table->short_header ? field_or_empty(&names) : span_of("");
        table->by_name[j] = &table->columns[j];
    }
    qsort((void *)table->by_name, table->width, sizeof(csv_column *), by_exact_name);
    find_margins(table);
    return true;
}

/* An exact match comes before one that differs in case. */
csv_column *csv_column_named(const csv_table *table, const char *name, bool *twice)
{
    int (*const orders[])(const void *, const void *) = {by_exact_name, by_name};
    csv_column *const *all = table->by_name, *wanted = &(csv_column){span_of(name)};
    for (size_t k = 0; k < LENGTH(orders); k++) {
        csv_column *const *found =
            bsearch(&wanted, all, table->width, sizeof(csv_column *), orders[k]);
        if (!found)
            continue;
        *twice = (found > all && orders[k](found - 1, found) == 0) ||
                 (found + 1 < all + table->width && orders[k](found + 1, found) == 0);
        return *found;
    }
    return NULL;
}

const char *column_title(const csv_table *table, const csv_column *column)
{
    const char *format = span_length(column->name) ? "column %td (\"%s\")" : "column %td";
    return or_empty(pool_format(table->file->scratch, format, column - table->columns + 1,
                                excerpt_of(column->name).text));
}

/* ---- Rows ---------------------------------------------------------------------------------- */

/* Beside 0.5, a lone 1,250 may be thousands or a slip of the finger. */
static double value_as_written(const csv_table *table, span field)
{
    const char mark = table->decimal_mark;
    const double plain = span_value(field, mark);
    if (!isnan(plain))
        return plain;
    const bool doubtful = !table->grouped && !isnan(span_value(field, mark == '.' ? ',' : '.'));
    return doubtful ? NAN : field_value(field, mark);
}

/* Most fields are a bare number before a delimiter, and reading it finds their end too. */
static bool read_field(const csv_table *table, field_cursor *cursor, csv_column *column)
{
    const char mark = table->decimal_mark, delimiter = cursor->delimiter;
    if (column->use == IGNORED || column->use == MARGIN)
        return field_next(cursor, &column->field);
    const char *end = cursor->ended || delimiter == mark
                          ? NULL
                          : number_read(cursor->at, table->file->end, mark, &column->number);
    if (end && *end == delimiter && (delimiter != ' ' || is_digit(end[1]) || end[1] == '-')) {
        column->field = (span){cursor->at, end};
        cursor->at = end + 1;
        return true;
    }
    if (!field_next(cursor, &column->field))
        return false;
    column->number = value_as_written(table, column->field);
    return true;
}

/* Files that were joined keep their headers, and even their byte-order marks. */
static bool repeats_header(const csv_table *table, const char *row)
{
    row += strncmp(row, "\ufeff", 3) == 0 ? 3 : 0;
    return table->header && *row == *table->header &&
           span_order(line_at(row), line_at(table->header)) == 0 &&
           record_survey(row, table->delimiter).words;
}

bool csv_explain_row(const csv_table *table, const char *row)
{
    const record_facts record = record_survey(row, table->delimiter);
    const record_facts other =
        record_survey(row == table->body ? record.next : table->body, table->delimiter);
    if (record.words <= record.missing || 2 * record.numbers >= other.numbers)
        return false;
    if (record.width >= table->width && record.words <= other.words)
        return false; /* a row with gaps */
    return refuse(table->file, row,
                  "\"%s\" is a line of text, such as units or a footnote, and no row of data; "
                  "delete it, or start it with \"# \"",
                  excerpt_of(line_at(row)).text);
}

bool csv_split_row(const csv_table *table, const char **at)
{
    if (repeats_header(table, *at))
        return refuse(table->file, *at, "this line repeats the header; delete it");
    field_cursor cursor = {*at, table->delimiter};
    size_t count = 0;
    while (count < table->width && read_field(table, &cursor, &table->columns[count]))
        count++;
    count += fields_left(&cursor);
    if (count != table->width) {
        refuse(table->file, *at, "this row has %zu field%s, and the others have %zu", count,
               count == 1 ? "" : "s", table->width);
        return csv_explain_row(table, *at);
    }
    *at = record_find(cursor.at, table->delimiter);
    return true;
}

bool csv_refuse_number(const csv_table *table, const csv_column *column, const char *advice)
{
    const char *title = column_title(table, column);
    const span field = column->field;
    if (isnan(field_any_value(field)))
        return refuse(table->file, field.start, "%s: %s%s", title, number_fault(field).text,
                      advice);
    const bool may_be_thousands = !isnan(field_value(field, table->decimal_mark));
    return refuse(table->file, field.start,
                  "%s: \"%s\" does not have this file's decimal mark \"%c\"%s", title,
                  excerpt_of(field).text, table->decimal_mark,
                  may_be_thousands ? "; if it has thousands, set \"decimal\" to that mark" : "");
}
