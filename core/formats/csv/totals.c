/* A row of totals is known by its name and by its arithmetic. Either alone may be chance. */
#include "formats/csv/table.h"

static const char total_names[] = "total|totals|total:|grand total|subtotal";
static const char summary_names[] = "sum|all|mean|average|overall|median|std";

/* A spreadsheet sums the digits that it does not show. */
static const double rounding = 0.005;

/* The first field of the current row that is not empty. */
static span row_name(const csv_table *table)
{
    size_t j = 0;
    while (j + 1 < table->width && !span_length(table->columns[j].field))
        j++;
    return table->columns[j].field;
}

static const char *last_row(const csv_table *table)
{
    for (const char *line = table->end - 1; line > table->body; line--)
        if (line[-1] == '\n' && starts_record(line, table->delimiter))
            return line;
    return table->body;
}

/* Makes it the current row, and sums the sizes of its numbers. NaN if it is faulty. */
static double size_of_row(const csv_table *table, const char *row)
{
    double size = 0;
    if (!csv_split_row(table, &row))
        return NAN;
    for (size_t j = 0; j < table->width; j++)
        size += table->columns[j].use == FEATURE ? fmax(fabs(table->columns[j].number), 0) : 0;
    return size;
}

/* Whether each number of `last` is the sum of those above it or, in a row that is `named`, their
 * mean. A name of the row may be a number too. */
static bool sums_up(const csv_table *table, const char *last, bool named)
{
    enum { FEWEST_ROWS = 3, FEWEST_COLUMNS = 2 }; /* fewer add up by chance */
    double *sums = cdlab_vector(table->file->scratch, table->width), rows = 0;
    const char *at = table->body;
    for (; sums && at < last && csv_split_row(table, &at); rows++)
        for (size_t j = 0; j < table->width; j++)
            sums[j] += isnan(table->columns[j].number) ? 0 : table->columns[j].number;
    if (!sums || at != last || !csv_split_row(table, &at))
        return false;
    size_t agreeing = 0;
    for (size_t j = table->row_names; j < table->width; j++) {
        const double total = table->columns[j].number, allowed = rounding * fabs(total);
        if (isnan(total) || total == 0)
            continue;
        if (fabs(total - sums[j]) > allowed && !(named && fabs(total - sums[j] / rows) <= allowed))
            return false;
        agreeing++;
    }
    return named ? agreeing > 0 : agreeing >= FEWEST_COLUMNS && rows >= FEWEST_ROWS;
}

bool csv_find_totals(csv_table *table)
{
    const reading *file = table->file;
    const char *last = last_row(table);
    if (has_option(file, "totals")) {
        table->end = cdlab_get_flag(file->options, "totals") ? last : table->end;
        return table->end > table->body || refuse(file, NULL, "it has no rows but its totals");
    }
    const double first_size = size_of_row(table, table->body), last_size = size_of_row(table, last);
    if (last == table->body || isnan(first_size + last_size))
        return true;
    const span name = row_name(table);
    const bool named = span_among(name, total_names) || span_among(name, summary_names);
    /* A long file is not read twice for a last row that is no larger than a sample. */
    if (!named && last - table->body > SAMPLED_BYTES && last_size < 2 * first_size)
        return true;
    const bool sums = sums_up(table, last, named);
    if (named != sums)
        return refuse(
            file, last,
            "this row %s; set \"totals\" to true to leave it out, or to false if it is a sample",
            named ? "is named as a total, but does not add up" : "is the sum of those above it");
    if (named) {
        table->end = last;
        NOTE(file, "The last row of %s, \"%s\", sums up the others and is left out.",
             excerpt_of(name).text);
    }
    return check_scratch(file);
}

bool csv_check_not_total(const csv_table *table)
{
    const span name = row_name(table);
    if (is_digit(*name.start))
        return true;
    /* In a column of classes, "average" is one of them. */
    const bool summary = table->row_names && span_among(name, summary_names);
    if (!summary && !span_among(name, total_names))
        return true;
    const json_t *totals = json_object_get(table->file->options, "totals");
    return json_is_false(totals) || refuse(table->file, name.start,
                                           "this row is named as a total; delete it, or set "
                                           "\"totals\": false if it is a sample");
}
