/* Which column is the label, and which are no features. */
#include "formats/csv/table.h"

/* The first names make a column the label wherever it stands. The others are also names of
 * features, as in x,y,z, and count only at either end. */
static const char sure_labels[] = "label|labels|target";
static const char likely_labels[] = "y|class|outcome|response";
static const char identifiers[] = "id|index|unnamed: 0|unnamed: 0.1";

/* ---- From the options ---------------------------------------------------------------------- */

static bool refuse_name(const csv_table *table, const char *option, const char *name, bool twice)
{
    const reading *file = table->file;
    if (!table->header)
        return refuse(file, NULL, "%s: the file has no header, so give the position of \"%s\"",
                      option, name);
    if (twice)
        return refuse(file, table->header, "%s: two columns are named \"%s\"; give a position",
                      option, name);
    spelling guess = {.typed = name};
    cdlab_error cause;
    for (const csv_column *column = table->columns; column < table->columns_end; column++)
        spelling_offer(&guess, excerpt_of(column->name).text);
    spelling_refuse(&guess, "column", &cause);
    return refuse(file, table->header, "%s: %s", option, cause.text);
}

static bool assign(const csv_table *table, const char *option, const json_t *which, column_use use)
{
    const char *name = json_string_value(which);
    const json_int_t position = json_integer_value(which);
    const size_t place = position > 0 ? (size_t)position - 1 : table->width + (size_t)position;
    if (!name && place >= table->width)
        return refuse(
            table->file, NULL,
            "%s: give a column's name or its position, from 1 to %zu or from -1 for the last",
            option, table->width);
    bool twice = false;
    csv_column *column = name ? csv_column_named(table, name, &twice) : &table->columns[place];
    if (name && (!column || twice))
        return refuse_name(table, option, name, twice);
    if (column->use != use && column->use != FEATURE && column->use != MARGIN)
        return refuse(table->file, NULL, "%s: that column is also in \"%s\"", option,
                      column->use == IGNORED ? "ignore" : "indicators");
    column->use = use;
    return true;
}

static bool assign_list(const csv_table *table, const char *option, column_use use)
{
    const json_t *list = json_object_get(table->file->options, option);
    for (size_t k = 0; k < json_array_size(list); k++)
        if (!assign(table, option, json_array_get(list, k), use))
            return false;
    return true;
}

/* ---- Names and numbers of rows ------------------------------------------------------------- */

/* NULL if there is none. */
static csv_column *feature_from(const csv_table *table, csv_column *column)
{
    while (column < table->columns_end && column->use != FEATURE)
        column++;
    return column < table->columns_end ? column : NULL;
}

static size_t count_used(const csv_table *table)
{
    size_t count = 0;
    for (size_t j = 0; j < table->width; j++)
        count += table->columns[j].use != IGNORED && table->columns[j].use != MARGIN;
    return count;
}

/* As x2 follows x1, and y follows x. */
static bool heading_follows(span first, span second)
{
    const size_t length = span_length(first);
    return length && length == span_length(second) &&
           memcmp(first.start, second.start, length - 1) == 0 &&
           second.end[-1] == first.end[-1] + 1;
}

/* From 0 or from 1. A faulty row is left for the reader to refuse. */
static bool counts_rows(const csv_table *table, const csv_column *column)
{
    enum { FEWEST = 4 }; /* 1, 2, 3 is often chance */
    const double start = span_value(column->first, '.');
    if (!span_is_whole(column->first) || start > 1)
        return false;
    size_t rows = 0;
    for (const char *at = table->body; at < table->end; rows++)
        if (!csv_split_row(table, &at) || column->number != start + (double)rows)
            return false;
    return rows >= FEWEST;
}

static bool numbers_rows(const csv_table *table, const csv_column *column)
{
    if (count_used(table) <= 2)
        return false; /* it is the only feature */
    if (table->row_names && table->header && !span_length(column->name))
        return true; /* pandas' index may have several levels */
    if (span_among(column->name, identifiers) && span_is_whole(column->first))
        return true;
    if (column + 1 < table->columns_end && heading_follows(column->name, column[1].name))
        return false;
    return counts_rows(table, column);
}

static void take_as_row_names(const csv_table *table, csv_column *column)
{
    column->use = IGNORED;
    if (!has_option(table->file, "row_names"))
        NOTE(table->file,
             "In %s, %s is taken to name the rows; \"row_names\": false makes it a feature.",
             column_title(table, column));
}

/* A file that was saved twice has its rows numbered twice. */
static bool ignore_row_names(const csv_table *table)
{
    enum { MOST = 3 }; /* each takes a pass over the file */
    csv_column *column = table->columns;
    if (table->row_names && column->use == FEATURE)
        take_as_row_names(table, column);
    for (int k = table->row_names; k < MOST && (column = feature_from(table, column));
         k++, column++) {
        if (span_among(column->name, sure_labels) || span_among(column->name, likely_labels))
            continue;
        if (has_option(table->file, "row_names") || !numbers_rows(table, column))
            break;
        if (!table->header)
            return refuse(
                table->file, table->body,
                "%s counts the rows; set \"row_names\" to true, or to false if it is a feature",
                column_title(table, column));
        take_as_row_names(table, column);
    }
    return true;
}

/* ---- The label ----------------------------------------------------------------------------- */

static span without_number(span heading)
{
    while (heading.end > heading.start && strchr("0123456789.", heading.end[-1]))
        heading.end--;
    return heading;
}

/* As x1 and x12, or 400 and 410.5. */
static bool of_one_series(span a, span b)
{
    const span stem = without_number(a);
    return stem.end < a.end && span_order(stem, without_number(b)) == 0;
}

/* The label, and a column that could as well be it. Either may be NULL. */
typedef struct {
    csv_column *label, *rival;
} label_guess;

static label_guess named_among(const csv_table *table, const char *names)
{
    label_guess found = {0};
    for (csv_column *column = table->columns; (column = feature_from(table, column)); column++)
        if (span_among(column->name, names))
            found = (label_guess){column, found.label};
    return found;
}

static label_guess guess_label(const csv_table *table)
{
    csv_column *const first = feature_from(table, table->columns), *last = first, *before = first;
    const label_guess sure = named_among(table, sure_labels);
    if (sure.label || !first)
        return sure;
    for (csv_column *next; (next = feature_from(table, last + 1)); last = next)
        before = last;
    if (first == last)
        return (label_guess){last};

    const bool first_named = span_among(first->name, likely_labels);
    if (span_among(last->name, likely_labels))
        return (label_guess){last, first_named ? first : NULL};
    if (first_named)
        return (label_guess){first};
    csv_column *inner = named_among(table, likely_labels).label;
    if (inner)
        return (label_guess){last, inner};

    const bool text_is_feature = cdlab_get_flag(table->file->options, "indicators");
    if (!text_is_feature && holds_text(first) && !holds_text(last))
        return (label_guess){first};
    if (span_among(last->name, identifiers))
        return (label_guess){last, before};
    const bool ends_series =
        of_one_series(before->name, last->name) && !of_one_series(first->name, last->name);
    return (label_guess){last, ends_series ? first : NULL};
}

bool csv_assign_columns(const csv_table *table)
{
    const reading *file = table->file;
    const json_t *label = json_object_get(file->options, "label");
    if (!assign_list(table, "ignore", IGNORED) || !assign_list(table, "indicators", CATEGORY) ||
        (label && !assign(table, "label", label, LABEL)) || !ignore_row_names(table))
        return false;
    if (label)
        return true;
    const label_guess guess = guess_label(table);
    if (!guess.label)
        return refuse(file, NULL, "no column is left for the label");
    if (guess.rival)
        return refuse(file, table->header, "the label may be %s or %s; set \"label\"",
                      column_title(table, guess.rival), column_title(table, guess.label));
    guess.label->use = LABEL;
    NOTE(file, "The label of %s is %s; the option \"label\" chooses another.",
         column_title(table, guess.label));
    return true;
}
