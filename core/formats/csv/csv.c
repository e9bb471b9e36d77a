/* A table with a row for each sample: one column is the label, and the others are features. */
#include "base/values.h"
#include "formats/csv/table.h"
#include "formats/readers.h"
#include "formats/samples.h"

#include <math.h>
#include <string.h>

static bool has_numbers(const csv_table *table, const csv_column *column)
{
    const csv_layout *layout = &table->layout;
    const char *at = layout->body;
    for (size_t rows = 0; in_sample(layout->body, at, rows); rows++) {
        field_cursor cursor = {at, layout->delimiter};
        span field;
        for (const csv_column *next = table->columns; field_next(&cursor, &field);
             next += next <= column)
            if (next == column && field_is_numeric(field))
                return true;
        at = record_find(cursor.at, layout->delimiter);
    }
    return false;
}

static const char *advice_on(const csv_table *table, const csv_column *column)
{
    if (csv_is_missing(column))
        return "; set \"missing\" to \"drop\", \"mean\" or \"zero\"";
    if (span_is_infinite(column->field) || field_is_numeric(column->field))
        return "";
    if (cdlab_get_flag(table->file->options, "indicators") || has_numbers(table, column))
        return "; the column has numbers too, so if they all name classes, list it in "
               "\"indicators\"";
    if (!table->layout.header)
        return "; see the options \"header\", \"indicators\", \"row_names\" and \"ignore\"";
    return column == table->columns
               ? "; \"indicators\": true turns text into columns of 0 and 1, and \"ignore\" leaves "
                 "a column out; if it names the rows, set \"row_names\": true"
               : "; \"indicators\": true turns text into columns of 0 and 1, and \"ignore\" leaves "
                 "a column out";
}

/* A fault in a column that the spec did not choose may mean that it is the wrong one. */
static bool advise_on_label(const csv_table *table, const csv_column *label)
{
    const cdlab_error cause = *table->file->error;
    if (csv_is_missing(label))
        cdlab_fail(table->file->error, cause.fault,
                   "%s; it is the label, in %s, and \"missing\": \"drop\" leaves its row out",
                   cause.text, column_title(table, label));
    else if (!json_object_get(table->file->options, "label"))
        cdlab_fail(table->file->error, cause.fault,
                   "%s; if this column is not the label, set \"label\", and \"indicators\", "
                   "\"row_names\" or \"ignore\" for a column of text",
                   cause.text);
    return false;
}

/* The mean of an indicator column is the share of its level. */
static bool fill_gap(const csv_column *column, missing_rule rule, samples *data, size_t feature)
{
    if (rule == MISSING_REFUSED || !csv_is_missing(column))
        return false;
    if (rule == MISSING_MEAN && column->use == FEATURE)
        samples_add(data, feature, column->mean);
    for (size_t k = 0; rule == MISSING_MEAN && k < column->level_count; k++)
        samples_add(data, feature + k, column->levels[k].share);
    return true;
}

static size_t features_of(const csv_column *column)
{
    return column->use == FEATURE ? 1 : column->level_count;
}

static bool add_row(const csv_table *table, missing_rule rule, samples *data)
{
    const csv_column *label = table->columns, *const end = table->columns + table->layout.width;
    size_t feature = 0;
    for (const csv_column *column = table->columns; column < end; column++) {
        if (column->use == FEATURE && !isnan(column->number))
            samples_add(data, feature, column->number);
        else if (column->use == CATEGORY && !csv_is_missing(column))
            samples_add(data, feature + csv_level_of(column), 1);
        else if (column->use == LABEL)
            label = column;
        else if (features_of(column) && !fill_gap(column, rule, data, feature))
            return csv_refuse_number(table, column, advice_on(table, column));
        feature += features_of(column);
    }
    if (isnan(label->number) && !isnan(field_any_value(label->field)))
        return csv_refuse_number(table, label, "");
    return samples_end_row(data, label->field, label->number) || advise_on_label(table, label);
}

/* An indicator is named "colour=red". A doubled quote stands for one. */
static void list_headings(const csv_table *table, json_t *headings)
{
    for (size_t j = 0; headings && table->layout.header && j < table->layout.width; j++) {
        const csv_column *column = table->columns + j;
        for (size_t k = 0; k < features_of(column); k++) {
            const span level = column->use == CATEGORY ? column->levels[k].text : span_of("");
            char *name =
                pool_format(table->file->scratch, "%.*s%s%.*s", (int)span_length(column->name),
                            column->name.start, column->use == CATEGORY ? "=" : "",
                            (int)span_length(level), level.start);
            for (char *at = name; at && (at = strstr(at, "\"\"")); at++)
                memmove(at, at + 1, strlen(at));
            json_array_append_new(headings, value_from_text(name ? name : ""));
        }
    }
}

bool csv_read(const reading *file)
{
    csv_table table;
    if (!csv_table_open(file, &table) || !csv_find_totals(&table) || !csv_assign_columns(&table))
        return false;
    const csv_layout *layout = &table.layout;
    const span body = {layout->body, file->end};
    const size_t lines = span_count(body, '\n') + 1;
    size_t filled, features = 0, fields = 0;
    if (!csv_encode(&table, lines, &filled))
        return false;
    for (size_t j = 0; j < layout->width; j++) {
        features += features_of(&table.columns[j]);
        fields += features_of(&table.columns[j]) > 0;
    }

    list_headings(&table, json_object_get(file->source->facts, "headings"));

    /* A field with a value takes two characters at least. */
    const size_t most = span_length(body) / 2 + 1;
    samples data;
    if (!check_capacity(file, NULL, (double)lines, (double)features, 0) ||
        !samples_open(&data, file, lines, filled + (fields < most / lines ? fields * lines : most)))
        return false;
    const missing_rule rule = csv_missing_rule(file);
    for (const char *at = layout->body; at < layout->end;) {
        const char *row = at;
        if (!csv_split_row(&table, &at) || !csv_check_not_total(&table))
            return false;
        if (!csv_drops_row(&table, rule) && !add_row(&table, rule, &data))
            return csv_explain_row(&table, row);
    }
    return check_last_line(file, layout->body, layout->decimal_mark) &&
           samples_finish(&data, features);
}
