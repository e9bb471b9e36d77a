/* Where the data of a CSV file starts, and what stands above it and to its left. */
#include "formats/csv/table.h"

/* What stands above the first row of data. */
typedef struct {
    size_t count;
    const char *first;
    record_facts last;
    const char *numeric; /* the first of them that holds a number */
    const char *rival;   /* one above the last that is as wide as the data */
} preamble;

/* Programs that quote only text write the heading 400 as "400". */
static bool has_quoted_headings(const csv_table *table, record_facts record)
{
    if (!record.numbers || record.quoted_numbers < record.numbers || record.missing)
        return false;
    const record_facts next = record_survey(record.next, table->delimiter);
    return next.quoted_numbers < next.numbers;
}

static bool is_data(const csv_table *table, const preamble *above, record_facts record)
{
    const size_t width = table->width, last = above->last.width;
    const bool headed = last + cdlab_get_flag(table->file->options, "row_names") >= width;
    const bool complete = record.width >= width;
    if (cdlab_get_flag(table->file->options, "header")) {
        /* A header that is known to be there may be of numbers, unless one of words is above it. */
        const bool short_header = width > 2 && last + 1 == width && !above->numeric;
        return headed || (short_header && complete && record.numbers);
    }
    const bool headless = has_option(table->file, "header");
    if (!record.words || (complete && (record.numbers || headless)))
        return true;
    /* Under a header, a row may be all text but for gaps, or end in empty fields. */
    return headed && record.fields >= width && (record.numbers || record.missing);
}

static preamble find_body(csv_table *table, const char *top)
{
    const bool stated = has_option(table->file, "header");
    preamble above = {.first = record_find(top, table->delimiter)};
    for (table->body = above.first; *table->body; table->body = above.last.next) {
        const record_facts record = record_survey(table->body, table->delimiter);
        const bool headed = above.last.width >= table->width;
        const bool headings = !stated && !headed && has_quoted_headings(table, record);
        if (!headings && is_data(table, &above, record))
            break;
        if (record.numbers && !headings && !above.numeric)
            above.numeric = record.start;
        /* A title with one comma is as wide as two columns, but is usually set apart. */
        if (headed && (table->width > 2 || next_line(above.last.start) == record.start))
            above.rival = above.last.start;
        above.last = record;
        above.count++;
    }
    return above;
}

/* The last columns may be empty in most rows, and then only the header shows the width. */
static bool list_columns(csv_table *table, size_t headings)
{
    if (headings > table->width && record_survey(table->body, table->delimiter).fields >= headings)
        table->width = headings;
    if (!check_capacity(table->file, table->body, 1, (double)table->width, 0))
        return false;
    table->columns = cdlab_take(table->file->scratch, table->width, sizeof *table->columns);
    if (!check_scratch(table->file))
        return false;
    table->columns_end = table->columns + table->width;
    csv_survey(table, false);
    return true;
}

/* ---- A first row of numbers ---------------------------------------------------------------- */

/* Whole above fractions, or further from the numbers below than those are from each other. */
static bool stands_apart(const csv_column *column, double top)
{
    enum { FEWEST_BELOW = 3 }; /* fewer numbers show no range */
    const column_survey *has = &column->has;
    const double width = has->largest - has->least;
    const bool far = top > has->largest + width || top < has->least - width;
    return has->numbers > FEWEST_BELOW &&
           (far || (span_is_whole(column->first) && has->whole == 1));
}

/* pandas names columns 0, 1, 2, ... unless it is told better, and people name them by years. Other
 * headings, such as wavelengths, are in order and unlike the numbers below them; where they are
 * evenly spaced, it is enough that most are. */
static bool may_be_headings(const csv_table *table)
{
    enum { SAMPLED_COLUMNS = 64, FIRST_YEAR = 1000 };
    size_t numbers = 0, whole = 0, apart = 0, rises = 0, falls = 0, equal_steps = 0;
    double least = INFINITY, before = NAN, step = NAN;
    for (size_t j = 0; j < table->width && j < SAMPLED_COLUMNS; j++) {
        const csv_column *column = &table->columns[j];
        if (field_is_word(column->first) && column->has.words == 1 && column->has.numbers)
            return true;
        const double top = field_any_value(column->first);
        if (isnan(top))
            continue;
        numbers++;
        whole += span_is_whole(column->first);
        apart += stands_apart(column, top);
        rises += top > before;
        falls += top < before;
        equal_steps += top - before == step;
        least = fmin(least, top);
        step = top - before;
        before = top;
    }
    const bool ordered = rises + 1 == numbers || falls + 1 == numbers;
    const bool evenly = equal_steps && equal_steps + 2 == numbers;
    if (evenly && step == 1 && whole == numbers && (least == 0 || least >= FIRST_YEAR))
        return true;
    return numbers > 1 && ordered && (evenly ? 2 * apart > numbers : apart == numbers);
}

/* ---- The header and the names of the rows -------------------------------------------------- */

/* NumPy writes its header as a comment. */
static const char *commented_header(const csv_table *table, const char *top)
{
    const char *line = top;
    while (next_line(line) < table->body)
        line = next_line(line);
    if (*line != '#' || line == table->body)
        return NULL;
    const record_facts record = record_survey(line + 1, table->delimiter);
    return record.width == table->width && record.words == record.width ? line + 1 : NULL;
}

/* What the first fields of the sampled rows have in common. */
typedef struct {
    bool distinct, counting;
    bool quoted; /* as text is, while some numbers further right are not */
} first_column;

static first_column survey_first_column(const csv_table *table)
{
    first_column found = {true, true, true};
    span names[SAMPLED_RECORDS];
    size_t count = 0, bare_numbers = 0;
    for (const char *at = table->body; in_sample(table->body, at, count); count++) {
        const record_facts record = record_survey(at, table->delimiter);
        names[count] = record.first;
        found.counting &= span_value(record.first, '.') == (double)count + 1;
        found.quoted &= field_is_quoted(at, record.first);
        for (size_t k = 0; k < count; k++)
            found.distinct &= span_order(names[k], record.first) != 0;
        bare_numbers += record.bare_numbers;
        at = record.next;
    }
    return (first_column){found.distinct, found.counting && count > 1,
                          found.quoted && bare_numbers};
}

/* R's write.table gives the names of the rows no heading, so its header is one field short. */
static bool is_short_header(const csv_table *table, const preamble *above)
{
    const json_t *options = table->file->options;
    if (above->last.width + 1 != table->width || above->last.fields > above->last.width)
        return false;
    const bool may_be_title = above->last.width == 1 && !cdlab_get_flag(options, "header");
    if (has_option(table->file, "row_names"))
        return cdlab_get_flag(options, "row_names") && !may_be_title;
    if (above->last.width == 1 || above->numeric)
        return false;
    const first_column first = survey_first_column(table);
    return first.distinct && (first.counting || first.quoted || !table->columns->has.numbers);
}

/* pandas and R's write.csv leave their heading empty, and a program that reads such a file makes
 * one up. Where there is no header, R's show by being 1, 2, 3, ... in quotes. */
static bool has_row_names(const csv_table *table)
{
    if (has_option(table->file, "row_names"))
        return cdlab_get_flag(table->file->options, "row_names");
    if (table->header) {
        const span heading = record_survey(table->header, table->delimiter).first;
        return table->short_header || !span_length(heading) ||
               span_among(heading, "unnamed: 0|...1|rownames|row.names");
    }
    const first_column first = survey_first_column(table);
    return first.counting && first.quoted && table->width > 2;
}

static bool refuse_width(const csv_table *table, const char *line)
{
    const record_facts record = record_survey(line, table->delimiter);
    const char *names =
        "if each row starts with its name, as from R's write.table, set \"row_names\": true; ";
    const char *commas = "if numbers have a comma, put them in quotes; ";
    return refuse(
        table->file, line,
        "this line fills %zu fields, and the rows below it %zu; %s%sif it is a title, set \"skip\"",
        record.width, table->width,
        record.width + 1 == table->width && !record.numbers ? names : "",
        record.width < table->width && table->delimiter == ',' ? commas : "");
}

bool csv_find_header(csv_table *table, const char *top)
{
    const reading *file = table->file;
    const preamble above = find_body(table, top);
    const char *last = above.last.start;
    if (!*table->body)
        return refuse(file, NULL, "it has no rows of data");
    if (above.rival)
        return refuse(
            file, last,
            "this line has no data, and line %zu may be the header: delete it if it gives "
            "units or repeats that line, and if it is the header itself, set \"skip\": %zu",
            line_of(file, above.rival), line_of(file, last) - 1);
    if (!list_columns(table, above.last.width))
        return false;
    table->short_header = is_short_header(table, &above);
    const bool headed = last && (above.last.width == table->width || table->short_header);
    const bool stated = has_option(file, "header");
    if (headed)
        table->header = last + (*last == '#');
    else if (above.last.width > 1 || above.numeric)
        return refuse_width(table, above.numeric ? above.numeric : last);
    else if (!stated)
        table->header = commented_header(table, top);

    if (!stated && !table->header && may_be_headings(table))
        return refuse(file, table->body,
                      "this line may be data or may number the columns; set \"header\" to true if "
                      "it holds headings, or else to false");
    if (above.count > headed)
        NOTE(file, "In %s, line %zu starts a title, which is not read.",
             line_of(file, above.first));
    table->row_names = has_row_names(table);
    return true;
}
