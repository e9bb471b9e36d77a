/* A table with a row for each sample: one column is the label, and the others are features. */
#include "formats/csv/table.h"
#include "formats/readers.h"
#include "formats/samples.h"

static const char *advice_on(const csv_table *table, const csv_column *column)
{
    if (csv_is_missing(column))
        return "; set \"missing\" to \"drop\", \"mean\" or \"zero\"";
    if (!field_is_word(column->field))
        return "";
    if (column->has.numbers)
        return "; the column has numbers too, so if they all name classes, list it in "
               "\"indicators\"";
    if (!table->header)
        return "; see the options \"header\", \"indicators\", \"row_names\" and \"ignore\"";
    return or_empty(pool_format(
        table->file->scratch,
        "; \"indicators\": true turns text into columns of 0 and 1, and \"ignore\" leaves a column "
        "out%s",
        column == table->columns ? "; if it names the rows, set \"row_names\": true" : ""));
}

/* A fault in a column that the spec did not choose may mean that it is the wrong one. */
static bool doubt_label(const reading *file)
{
    return !has_option(file, "label") &&
           advise(file, "; if this column is not the label, set \"label\", and \"indicators\", "
                        "\"row_names\" or \"ignore\" for a column of text");
}

static bool add_label(const csv_table *table, const csv_column *label, samples *data)
{
    if (isnan(label->number) && !isnan(field_any_value(label->field)))
        return csv_refuse_number(table, label, "");
    if (samples_end_row(data, label->field, label->number))
        return true;
    if (!csv_is_missing(label))
        return doubt_label(table->file);
    return advise(table->file,
                  "; it is the label, in %s, and \"missing\": \"drop\" leaves its row out",
                  column_title(table, label));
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

static bool add_row(const csv_table *table, samples *data)
{
    const csv_column *label = table->columns;
    size_t feature = 0;
    for (const csv_column *column = table->columns; column < table->columns_end; column++) {
        if (column->use == FEATURE && !isnan(column->number))
            samples_add(data, feature, column->number);
        else if (column->use == CATEGORY && !csv_is_missing(column))
            samples_add(data, feature + csv_level_of(column), 1);
        else if (column->use == LABEL)
            label = column;
        else if (features_of(column) && !fill_gap(column, table->missing, data, feature))
            return csv_refuse_number(table, column, advice_on(table, column));
        feature += features_of(column);
    }
    return add_label(table, label, data);
}

/* An indicator is named "colour=red". A doubled quote stands for one. */
static void list_headings(const reading *file, const csv_column *column, json_t *headings)
{
    for (size_t k = 0; k < features_of(column); k++) {
        const span level = column->use == CATEGORY ? column->levels[k].text : span_of("");
        char *name = pool_format(file->scratch, "%.*s%s%.*s", (int)span_length(column->name),
                                 column->name.start, column->use == CATEGORY ? "=" : "",
                                 (int)span_length(level), level.start);
        for (char *at = name; at && (at = strstr(at, "\"\"")); at++)
            memmove(at, at + 1, strlen(at));
        json_array_append_new(headings, value_from_text(name));
    }
}

bool csv_read(const reading *file)
{
    csv_table table;
    if (!csv_table_open(file, &table) || !csv_find_totals(&table) || !csv_assign_columns(&table))
        return false;
    const span body = {table.body, file->end};
    const size_t lines = span_count(body, '\n') + 1;
    if (!csv_encode(&table, lines))
        return false;
    json_t *headings = json_object_get(file->source->facts, "headings");
    size_t features = 0, fields = 0, means = 0;
    for (const csv_column *column = table.columns; column < table.columns_end; column++) {
        features += features_of(column);
        fields += features_of(column) > 0;
        means += table.missing == MISSING_MEAN ? column->gaps * features_of(column) : 0;
        if (headings && table.header)
            list_headings(file, column, headings);
    }

    const size_t most = span_length(body) / 2 + 1; /* a field with a value takes two characters */
    samples data;
    if (!check_capacity(file, NULL, (double)lines, (double)features, 0) ||
        !samples_open(&data, file, lines, means + (fields < most / lines ? fields * lines : most)))
        return false;
    for (const char *at = table.body, *row = at; at < table.end; row = at) {
        if (!csv_split_row(&table, &at) || !csv_check_not_total(&table))
            return false;
        if (!csv_drops_row(&table) && !add_row(&table, &data))
            return csv_explain_row(&table, row);
    }
    if (!samples_map_words(&data))
        return doubt_label(file);
    return check_last_line(file, table.body, table.decimal_mark) && samples_finish(&data, features);
}
