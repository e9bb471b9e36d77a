/* Numbers for the fields that hold none: the options "indicators" and "missing". */
#include "formats/csv/table.h"

#include <stdlib.h>

/* NA is North America beside EU, and Na is sodium beside Cl. R quotes the one that is a value. */
static bool is_written_as(span field, span code)
{
    return span_length(code) == 2 && span_length(field) == 2 && is_capital(field.start[0]) &&
           is_capital(field.start[1]) == is_capital(code.start[1]) &&
           (*field.end == '"') == (*code.end == '"');
}

bool csv_is_missing(const csv_column *column)
{
    return span_is_missing(column->field, column->use == FEATURE) &&
           !(column->use == CATEGORY && is_written_as(column->field, column->has.code));
}

bool csv_drops_row(const csv_table *table)
{
    for (size_t j = 0; table->missing != MISSING_REFUSED && j < table->width; j++) {
        const column_use use = table->columns[j].use;
        const bool needed = table->missing == MISSING_DROP && (use == FEATURE || use == CATEGORY);
        if ((needed || use == LABEL) && csv_is_missing(&table->columns[j]))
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
static void merge_levels(const csv_table *table, csv_column *column)
{
    csv_level *levels = column->levels;
    const size_t rows = column->level_count;
    qsort(levels, rows, sizeof *levels, compare_levels);
    column->level_count = 0;
    for (size_t first = 0, end = 0; first < rows; first = end) {
        while (end < rows && compare_levels(&levels[first], &levels[end]) == 0)
            end++;
        if (span_is(levels[first].text, "na"))
            NOTE(table->file,
                 "In %s, NA is a code like \"%s\" in %s; a missing value there is an empty field.",
                 excerpt_of(column->has.code).text, column_title(table, column));
        levels[column->level_count] = levels[first];
        levels[column->level_count++].share = (double)(end - first) / (double)rows;
    }
}

static void note_levels(const csv_table *table)
{
    enum { LISTED = 8 };
    const char *list = "";
    size_t count = 0;
    for (const csv_column *column = table->columns; column < table->columns_end; column++)
        if (column->use == CATEGORY && ++count <= LISTED)
            list = or_empty(pool_format(table->file->scratch, "%s, %zu for %s", list,
                                        column->level_count, column_title(table, column)));
    if (*list)
        NOTE(table->file, "Indicator columns in %s:%s%s.", list + 1,
             count > LISTED ? ", and so on" : "");
}

/* ---- Passes over the table ----------------------------------------------------------------- */

/* A column of both numbers and words is more likely to hold a typing error than classes. */
static bool find_categories(const csv_table *table, size_t rows)
{
    const reading *file = table->file;
    const bool all_text = cdlab_get_flag(file->options, "indicators");
    double count = 0;
    csv_survey(table, true);
    for (csv_column *column = table->columns; column < table->columns_end; column++) {
        if (all_text && column->use == FEATURE && holds_text(column))
            column->use = CATEGORY;
        count += column->use == CATEGORY;
    }
    if (!check_capacity(file, NULL, (double)rows, count, (double)rows * count))
        return false;
    for (csv_column *column = table->columns; column < table->columns_end; column++)
        if (column->use == CATEGORY)
            column->levels = cdlab_take(file->scratch, rows, sizeof *column->levels);
    return check_scratch(file);
}

/* The mean is kept as a mean, since a sum could overflow. A field that is no number is passed over
 * here, and refused when its row is read. */
static void tally_row(const csv_table *table)
{
    for (csv_column *column = table->columns; column < table->columns_end; column++) {
        if (column->use != FEATURE && column->use != CATEGORY)
            continue;
        if (csv_is_missing(column)) {
            column->gaps++;
        } else if (column->use == CATEGORY) {
            column->levels[column->level_count++] = (csv_level){column->field, column->number};
        } else if (!isnan(column->number)) {
            const double count = (double)++column->averaged;
            column->mean += column->number / count - column->mean / count;
        }
    }
}

static bool tally_columns(const csv_table *table)
{
    const reading *file = table->file;
    size_t rows = 0, dropped = 0, gaps = 0;
    for (const char *at = table->body; at < table->end; rows++) {
        if (!csv_split_row(table, &at))
            return false;
        if (csv_drops_row(table))
            dropped++;
        else
            tally_row(table);
    }
    if (dropped == rows)
        return refuse(file, NULL,
                      "every row has a missing value, so \"missing\" leaves none; "
                      "\"ignore\" leaves a column out");
    for (csv_column *column = table->columns; column < table->columns_end; column++) {
        if (column->gaps == rows - dropped)
            return refuse(file, NULL, "%s has no values; \"ignore\" leaves a column out",
                          column_title(table, column));
        if (column->use == CATEGORY)
            merge_levels(table, column);
        gaps += column->gaps;
    }
    if (dropped)
        NOTE(file, "Rows of %s left out for a missing %s: %zu of %zu.",
             table->missing == MISSING_DROP ? "value" : "label", dropped, rows);
    if (gaps)
        NOTE(file, "Missing values in %s replaced by %s: %zu.",
             table->missing == MISSING_MEAN ? "their column's mean" : "zero", gaps);
    note_levels(table);
    return true;
}

bool csv_encode(const csv_table *table, size_t rows)
{
    if (wants_indicators(table->file))
        return find_categories(table, rows) && tally_columns(table);
    return table->missing == MISSING_REFUSED || tally_columns(table);
}
