/* Where the data of a CSV file starts, and what stands above it and to its left. */
#include "formats/csv/table.h"

#include <math.h>
#include <string.h>

/* What stands above the first row of data. */
typedef struct {
    size_t count;
    const char *first, *last;
    const char *numeric; /* the first of them that holds a number */
    const char *rival;   /* one above the last that is as wide as the data */
    size_t last_width;
} preamble;

/* Programs that quote only text write the heading 400 as "400". */
static bool has_quoted_headings(record_facts record, char delimiter)
{
    if (!record.numbers || record.quoted_numbers < record.numbers || record.missing)
        return false;
    const record_facts next = record_survey(record_find(record.next, delimiter), delimiter);
    return next.quoted_numbers < next.numbers;
}

static bool is_data(const reading *file, const preamble *above, record_facts record, size_t width)
{
    const bool headed = above->last_width + cdlab_get_flag(file->options, "row_names") >= width;
    const bool complete = record.width >= width;
    if (cdlab_get_flag(file->options, "header")) {
        /* A header that is known to be there may be of numbers, unless one of words is above it. */
        const bool short_header = width > 2 && above->last_width + 1 == width && !above->numeric;
        return headed || (short_header && complete && record.numbers);
    }
    const bool headless = json_object_get(file->options, "header");
    if (!record.words || (complete && (record.numbers || headless)))
        return true;
    /* Under a header, a row may be all text but for gaps, or end in empty fields. */
    return above->last && headed && record.fields >= width && (record.numbers || record.missing);
}

static preamble survey_preamble(const reading *file, const char *top, csv_layout *layout)
{
    const bool stated = json_object_get(file->options, "header");
    preamble above = {.first = record_find(top, layout->delimiter)};
    for (layout->body = above.first; *layout->body; above.count++) {
        const record_facts record = record_survey(layout->body, layout->delimiter);
        const bool headed = above.last_width >= layout->width;
        const bool headings = !stated && !headed && has_quoted_headings(record, layout->delimiter);
        if (!headings && is_data(file, &above, record, layout->width))
            break;
        if (record.numbers && !headings && !above.numeric)
            above.numeric = layout->body;
        /* A title with one comma is as wide as two columns, but is usually set apart. */
        if (headed && (layout->width > 2 || next_line(above.last) == layout->body))
            above.rival = above.last;
        above.last = layout->body;
        above.last_width = record.width;
        layout->body = record_find(record.next, layout->delimiter);
    }
    return above;
}

/* ---- A first row of numbers ---------------------------------------------------------------- */

/* pandas names columns 0, 1, 2, ... unless it is told better, and people name them by years. */
static bool counts_columns(const csv_layout *layout)
{
    enum { FEWEST = 3, FIRST_YEAR = 1000 };
    size_t counted = 0;
    double start = 0;
    span field;
    for (field_cursor cursor = {layout->body, layout->delimiter}; field_next(&cursor, &field);) {
        const double value = span_value(field, '.');
        if (isnan(value))
            continue;
        start = counted ? start : value;
        if (value != start + (double)counted || !span_is_whole(field))
            return false;
        counted++;
    }
    return counted >= FEWEST && (start == 0 || start >= FIRST_YEAR);
}

/* A column's first field, and the numbers that were sampled below it. */
typedef struct {
    span top;
    size_t numbers, whole, words;
    double least, largest;
} column_range;

static void survey_ranges(const csv_layout *layout, column_range *ranges, size_t count)
{
    const char *at = layout->body;
    for (size_t rows = 0; in_sample(layout->body, at, rows); rows++) {
        field_cursor cursor = {at, layout->delimiter};
        span field;
        for (size_t j = 0; field_next(&cursor, &field); j++) {
            if (j >= count)
                continue;
            column_range *range = &ranges[j];
            const double value = field_any_value(field);
            if (!rows) {
                *range = (column_range){field, .least = INFINITY, .largest = -INFINITY};
            } else {
                range->numbers += !isnan(value);
                range->whole += span_is_whole(field);
                range->words += isnan(value) && !span_is_missing(field, true);
                range->least = fmin(range->least, value);
                range->largest = fmax(range->largest, value);
            }
        }
        at = record_find(cursor.at, layout->delimiter);
    }
}

/* Whole above fractions, or further from the numbers below than those are from each other. */
static bool stands_apart(const column_range *range, double top)
{
    enum { FEWEST = 3 }; /* fewer numbers show no range */
    const double width = range->largest - range->least;
    const bool far = top > range->largest + width || top < range->least - width;
    return range->numbers >= FEWEST && (far || (span_is_whole(range->top) && !range->whole));
}

/* Headings such as wavelengths are in order, and unlike the numbers below them. Where they
 * are evenly spaced, it is enough that most are. */
static bool may_be_headings(const csv_layout *layout)
{
    enum { SAMPLED_COLUMNS = 64 };
    column_range ranges[SAMPLED_COLUMNS] = {0};
    survey_ranges(layout, ranges, SAMPLED_COLUMNS);
    size_t numbers = 0, apart = 0, rises = 0, falls = 0, equal_steps = 0;
    double before = NAN, step = NAN;
    for (const column_range *range = ranges; range < ranges + SAMPLED_COLUMNS && range->top.start;
         range++) {
        const double top = field_any_value(range->top);
        if (isnan(top)) {
            const bool word = !span_is_missing(range->top, true) && !span_is_infinite(range->top);
            if (word && range->numbers && !range->words)
                return true;
            continue;
        }
        numbers++;
        apart += stands_apart(range, top);
        rises += top > before;
        falls += top < before;
        equal_steps += top - before == step;
        step = top - before;
        before = top;
    }
    const bool ordered = rises + 1 == numbers || falls + 1 == numbers;
    const bool evenly = equal_steps && equal_steps + 2 == numbers;
    return numbers > 1 && ordered && (evenly ? 2 * apart > numbers : apart == numbers);
}

/* ---- The header and the names of the rows -------------------------------------------------- */

/* NumPy writes its header as a comment. */
static const char *commented_header(const char *top, const csv_layout *layout)
{
    const char *line = top;
    while (next_line(line) < layout->body)
        line = next_line(line);
    if (*line != '#' || line == layout->body)
        return NULL;
    const record_facts record = record_survey(line + 1, layout->delimiter);
    return record.width == layout->width && record.words == record.width ? line + 1 : NULL;
}

/* What the first fields of the sampled rows have in common. */
typedef struct {
    bool distinct, counting, quoted, text;
    bool others_bare; /* some number further right has no quotes */
} first_column;

static first_column survey_first_column(const csv_layout *layout)
{
    first_column found = {true, true, true, true};
    span names[SAMPLED_RECORDS], field;
    size_t count = 0;
    for (const char *at = layout->body; in_sample(layout->body, at, count); count++) {
        field_cursor cursor = {at, layout->delimiter};
        field_next(&cursor, &names[count]);
        const double value = span_value(names[count], '.');
        found.counting &= value == (double)count + 1;
        found.quoted &= field_is_quoted(at, names[count]);
        found.text = found.text && isnan(value);
        for (size_t k = 0; k < count; k++)
            found.distinct &= span_order(names[k], names[count]) != 0;
        while (field_next(&cursor, &field))
            found.others_bare |= !field_is_quoted(at, field) && !isnan(span_value(field, '.'));
        at = record_find(cursor.at, layout->delimiter);
    }
    found.counting &= count > 1;
    return found;
}

/* R's write.table gives the names of the rows no heading, so its header is one field short. */
static bool is_short_header(const reading *file, const preamble *above, const csv_layout *layout)
{
    if (!above->last || above->last_width + 1 != layout->width)
        return false;
    if (record_survey(above->last, layout->delimiter).fields > above->last_width)
        return false; /* its last heading is empty */
    const bool may_be_title = above->last_width == 1 && !cdlab_get_flag(file->options, "header");
    if (json_object_get(file->options, "row_names"))
        return cdlab_get_flag(file->options, "row_names") && !may_be_title;
    if (above->last_width == 1 || above->numeric)
        return false;
    const first_column first = survey_first_column(layout);
    const bool quoted_as_names = first.quoted && first.others_bare;
    return first.distinct && (first.counting || first.text || quoted_as_names);
}

/* pandas and R's write.csv leave their heading empty, and a program that reads such a file makes
 * one up. Where there is no header, R's show by being 1, 2, 3, ... in quotes. */
static bool shows_row_names(const csv_layout *layout)
{
    span heading;
    if (layout->short_header)
        return true;
    if (layout->header && field_next(&(field_cursor){layout->header, layout->delimiter}, &heading))
        return !span_length(heading) || span_among(heading, "unnamed: 0|...1|rownames|row.names");
    const first_column first = survey_first_column(layout);
    return first.counting && first.quoted && first.others_bare && layout->width > 2;
}

static bool refuse_width(const reading *file, const char *line, const csv_layout *layout)
{
    const record_facts record = record_survey(line, layout->delimiter);
    const size_t width = record.width;
    const char *names =
        "if each row starts with its name, as from R's write.table, set \"row_names\": true; ";
    const char *commas = "if numbers have a comma, put them in quotes; ";
    return refuse(
        file, line,
        "this line fills %zu fields, and the rows below it %zu; %s%sif it is a title, set \"skip\"",
        width, layout->width, width + 1 == layout->width && !record.numbers ? names : "",
        width < layout->width && layout->delimiter == ',' ? commas : "");
}

static bool refuse_second_header(const reading *file, const preamble *above)
{
    return refuse(
        file, above->last,
        "this line has no data, and line %zu may be the header: delete it if it gives units "
        "or repeats that line, and if it is the header itself, set \"skip\": %zu",
        line_of(file, above->rival), line_of(file, above->last) - 1);
}

/* The last columns may be empty in most rows, and then only the header shows the width. */
static void widen_to_header(const preamble *above, csv_layout *layout)
{
    const size_t fields = record_survey(layout->body, layout->delimiter).fields;
    if (above->last_width > layout->width && fields >= above->last_width)
        layout->width = above->last_width;
}

bool csv_find_header(const reading *file, const char *top, csv_layout *layout)
{
    const preamble above = survey_preamble(file, top, layout);
    const bool stated = json_object_get(file->options, "header");
    if (!*layout->body)
        return refuse(file, NULL, "it has no rows of data");
    if (above.rival)
        return refuse_second_header(file, &above);
    widen_to_header(&above, layout);
    layout->short_header = is_short_header(file, &above, layout);
    const bool headed = above.last && (above.last_width == layout->width || layout->short_header);
    if (headed)
        layout->header = above.last + (*above.last == '#');
    else if (above.last_width > 1 || above.numeric)
        return refuse_width(file, above.numeric ? above.numeric : above.last, layout);
    else if (!stated)
        layout->header = commented_header(top, layout);

    if (!stated && !layout->header && (counts_columns(layout) || may_be_headings(layout)))
        return refuse(
            file, layout->body,
            "this line may be data or may number the columns; set \"header\" to true if it "
            "holds headings, or else to false");
    if (above.count > headed)
        cdlab_add_note(file->source->facts, "In %s, line %zu starts a title, which is not read.",
                       path_name(file->path), line_of(file, above.first));
    layout->row_names = json_object_get(file->options, "row_names")
                            ? cdlab_get_flag(file->options, "row_names")
                            : shows_row_names(layout);
    return true;
}
