#include "formats/csv/table.h"

#include <math.h>
#include <stdlib.h>

missing_rule csv_missing_rule(const reading *file)
{
    return cdlab_text_is(file->options, "missing", "drop")   ? MISSING_DROP
           : cdlab_text_is(file->options, "missing", "mean") ? MISSING_MEAN
           : cdlab_text_is(file->options, "missing", "zero") ? MISSING_ZERO
                                                             : MISSING_REFUSED;
}

static bool is_capital(char c)
{
    return c >= 'A' && c <= 'Z';
}

/* Beside "no" and "OK", NA is an answer that was not given. */
static bool is_code(span field)
{
    return span_length(field) == 2 && is_capital(field.start[0]) && !is_digit(field.start[1]) &&
           !span_among(field, "na|no|ok");
}

/* NA is North America beside EU, and Na is sodium beside Cl. R quotes the one that is a value. */
static bool is_written_as(span field, span code)
{
    return span_length(code) == 2 && span_length(field) == 2 &&
           is_capital(field.start[0]) == is_capital(code.start[0]) &&
           is_capital(field.start[1]) == is_capital(code.start[1]) &&
           (*field.end == '"') == (*code.end == '"');
}

bool csv_is_missing(const csv_column *column)
{
    return span_is_missing(column->field, column->use == FEATURE) &&
           !(column->use == CATEGORY && is_written_as(column->field, column->code));
}

bool csv_drops_row(const csv_table *table, missing_rule rule)
{
    for (size_t j = 0; rule != MISSING_REFUSED && j < table->layout.width; j++) {
        const csv_column *column = &table->columns[j];
        const bool feature = column->use == FEATURE || column->use == CATEGORY;
        if ((column->use == LABEL || (feature && rule == MISSING_DROP)) && csv_is_missing(column))
            return true;
    }
    return false;
}

/* ---- Levels -------------------------------------------------------------------------------- */

/* Numbers by value, and then words in any letter case, as labels are. */
static int compare_levels(const void *first, const void *second)
{
    const csv_level *a = first, *b = second;
    if (isnan(a->number) && isnan(b->number))
        return span_compare(a->text, b->text);
    if (isnan(a->number) || isnan(b->number))
        return isnan(a->number) ? 1 : -1;
    return (a->number > b->number) - (a->number < b->number);
}

size_t csv_level_of(const csv_column *column)
{
    const csv_level wanted = {column->field, column->number};
    const csv_level *found =
        bsearch(&wanted, column->levels, column->level_count, sizeof wanted, compare_levels);
    return (size_t)(found - column->levels);
}

/* From a level for each row to each level once. */
static void merge_levels(csv_column *column)
{
    csv_level *levels = column->levels;
    const size_t rows = column->level_count;
    qsort(levels, rows, sizeof *levels, compare_levels);
    column->level_count = 0;
    for (size_t first = 0, end = 0; first < rows; first = end) {
        while (end < rows && compare_levels(&levels[first], &levels[end]) == 0)
            end++;
        levels[column->level_count] = levels[first];
        levels[column->level_count++].share = (double)(end - first) / (double)rows;
    }
}

/* ---- Passes over the table ----------------------------------------------------------------- */

/* A column of both numbers and words is more likely to hold a typing error than classes. */
static bool find_text_columns(const csv_table *table)
{
    for (const char *at = table->layout.body; at < table->layout.end;) {
        if (!csv_split_row(table, &at))
            return false;
        for (size_t j = 0; j < table->layout.width; j++) {
            csv_column *column = &table->columns[j];
            if (is_code(column->field))
                column->code = column->field;
            if (column->use != FEATURE || column->has_numbers)
                continue;
            column->has_numbers = field_is_numeric(column->field);
            column->has_words |= !csv_is_missing(column);
        }
    }
    const bool all_text = cdlab_get_flag(table->file->options, "indicators");
    for (size_t j = 0; all_text && j < table->layout.width; j++)
        if (table->columns[j].has_words && !table->columns[j].has_numbers)
            table->columns[j].use = CATEGORY;
    return true;
}

static bool make_room_for_levels(const csv_table *table, size_t rows)
{
    const reading *file = table->file;
    double categories = 0;
    for (size_t j = 0; j < table->layout.width; j++)
        categories += table->columns[j].use == CATEGORY;
    if (!check_capacity(file, NULL, (double)rows, categories, (double)rows * categories))
        return false;
    for (size_t j = 0; j < table->layout.width; j++)
        if (table->columns[j].use == CATEGORY)
            table->columns[j].levels = cdlab_take(file->scratch, rows, sizeof(csv_level));
    return cdlab_pool_ok(file->scratch, file->error);
}

/* The mean is kept as a mean, since a sum could overflow. A field that is no number is passed over
 * here, and refused when its row is read. */
static void tally_row(const csv_table *table)
{
    for (size_t j = 0; j < table->layout.width; j++) {
        csv_column *column = &table->columns[j];
        if (column->use != FEATURE && column->use != CATEGORY)
            continue;
        if (csv_is_missing(column)) {
            column->gaps++;
        } else if (column->use == CATEGORY) {
            column->levels[column->level_count++] = (csv_level){column->field, column->number};
        } else if (!isnan(column->number)) {
            const double count = (double)++column->numbers;
            column->mean += column->number / count - column->mean / count;
        }
    }
}

static bool finish_column(const csv_table *table, csv_column *column, size_t rows)
{
    if (column->use == CATEGORY)
        merge_levels(column);
    for (size_t k = 0; k < column->level_count; k++)
        if (span_is(column->levels[k].text, "na"))
            cdlab_add_note(
                table->file->source->facts,
                "In %s of %s, NA is a code like \"%s\"; a missing value there is an empty field.",
                column_title(table, column), path_name(table->file->path),
                excerpt_of(column->code).text);
    if (column->gaps == rows)
        return refuse(table->file, NULL, "%s has no values; \"ignore\" leaves a column out",
                      column_title(table, column));
    return true;
}

static void note_levels(const csv_table *table)
{
    enum { LISTED = 8 };
    const reading *file = table->file;
    const char *list = "";
    size_t count = 0;
    for (size_t j = 0; list && j < table->layout.width; j++) {
        const csv_column *column = &table->columns[j];
        if (column->use == CATEGORY && ++count <= LISTED)
            list = pool_format(file->scratch, "%s%s%zu for %s", list, *list ? ", " : "",
                               column->level_count, column_title(table, column));
    }
    if (count && list)
        cdlab_add_note(file->source->facts, "Indicator columns in %s: %s%s.", path_name(file->path),
                       list, count > LISTED ? ", and so on" : "");
}

static bool tally_columns(const csv_table *table, size_t *filled)
{
    const reading *file = table->file;
    const missing_rule rule = csv_missing_rule(file);
    size_t rows = 0, dropped = 0, gaps = 0;
    for (const char *at = table->layout.body; at < table->layout.end; rows++) {
        if (!csv_split_row(table, &at))
            return false;
        if (csv_drops_row(table, rule))
            dropped++;
        else
            tally_row(table);
    }
    if (dropped == rows)
        return refuse(file, NULL,
                      "every row has a missing value, so \"missing\" leaves none; "
                      "\"ignore\" leaves a column out");
    for (size_t j = 0; j < table->layout.width; j++) {
        csv_column *column = &table->columns[j];
        if (!finish_column(table, column, rows - dropped))
            return false;
        gaps += column->gaps;
        if (rule == MISSING_MEAN)
            *filled += column->gaps * (column->use == CATEGORY ? column->level_count : 1);
    }
    if (dropped)
        cdlab_add_note(file->source->facts, "Rows of %s left out for a missing %s: %zu of %zu.",
                       path_name(file->path), rule == MISSING_DROP ? "value" : "label", dropped,
                       rows);
    if (gaps)
        cdlab_add_note(file->source->facts, "Missing values in %s replaced by %s: %zu.",
                       path_name(file->path), rule == MISSING_MEAN ? "their column's mean" : "zero",
                       gaps);
    return true;
}

bool csv_encode(const csv_table *table, size_t rows, size_t *filled)
{
    const reading *file = table->file;
    *filled = 0;
    if (!wants_indicators(file) && csv_missing_rule(file) == MISSING_REFUSED)
        return true;
    if ((wants_indicators(file) && !find_text_columns(table)) ||
        !make_room_for_levels(table, rows) || !tally_columns(table, filled))
        return false;
    note_levels(table);
    return true;
}
