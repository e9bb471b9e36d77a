/* Where the data of a CSV file starts, and what stands above it and to its left. */
#include "formats/csv/layout.h"

#include "base/files.h"

#include <string.h>

/* What stands above the first row of data. */
typedef struct {
    size_t count;
    const char *first, *last;
    const char *numeric; /* the first of them that holds a number */
    const char *rival;   /* one above the last that is as wide as the data */
    size_t last_width;
} preamble;

/* Under a header, a row may be all text but for gaps, or end in empty fields. A header that is
 * known to be there may be of numbers, but not if a line of names one field short is above it. */
static bool is_data(const reading *file, const preamble *above, record_facts record, size_t width)
{
    const bool headed = above->last_width + cdlab_get_flag(file->options, "row_names") >= width;
    const bool complete = record.width >= width;
    if (cdlab_get_flag(file->options, "header"))
        return headed || (width > 2 && above->last_width + 1 == width && !above->numeric &&
                          complete && record.numbers);
    return !record.words ||
           (complete && (record.numbers || json_object_get(file->options, "header"))) ||
           (headed && above->last && record.fields >= width && (record.numbers || record.missing));
}

static preamble survey_preamble(const reading *file, const char *top, csv_layout *layout)
{
    preamble above = {.first = record_find(top, layout->delimiter)};
    for (layout->body = above.first; *layout->body; above.count++) {
        const record_facts record = record_survey(layout->body, layout->delimiter);
        if (is_data(file, &above, record, layout->width))
            break;
        if (record.numbers && !above.numeric)
            above.numeric = layout->body;
        if (above.last_width >= layout->width && layout->width > 2)
            above.rival = above.last;
        above.last = layout->body;
        above.last_width = record.width;
        layout->body = record_find(record.next, layout->delimiter);
    }
    return above;
}

/* pandas names columns 0, 1, 2, ... unless it is told better. */
static bool counts_columns(const csv_layout *layout)
{
    size_t counted = 0;
    span field;
    for (field_cursor cursor = {layout->body, layout->delimiter}; field_next(&cursor, &field);) {
        double value;
        if (!span_number(field, '.', &value))
            continue;
        if (value != (double)counted++ || strspn(field.start, "0123456789") < span_length(field))
            return false;
    }
    return counted > 2;
}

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

static bool is_quoted(const csv_layout *layout, span field)
{
    return field.start > layout->body && field.start[-1] == '"';
}

static first_column survey_first_column(const csv_layout *layout)
{
    first_column found = {true, true, true, true};
    span names[SAMPLED_RECORDS], field;
    size_t count = 0;
    double value = 0;
    for (const char *at = layout->body; in_sample(layout->body, at, count); count++) {
        field_cursor cursor = {at, layout->delimiter};
        field_next(&cursor, &names[count]);
        const bool number = span_number(names[count], '.', &value);
        found.counting &= number && value == (double)count + 1;
        found.quoted &= is_quoted(layout, names[count]);
        found.text &= !number;
        for (size_t k = 0; k < count; k++)
            found.distinct &= span_order(names[k], names[count]) != 0;
        while (field_next(&cursor, &field))
            found.others_bare |= !is_quoted(layout, field) && span_number(field, '.', &value);
        at = record_find(cursor.at, layout->delimiter);
    }
    found.counting &= count > 1;
    return found;
}

/* R's write.table gives the names of the rows no heading, so its header is one field short. */
static bool is_short_header(const reading *file, const preamble *above, const csv_layout *layout)
{
    if (!above->last || above->last_width + 1 != layout->width ||
        record_survey(above->last, layout->delimiter).fields != above->last_width)
        return false;
    if (json_object_get(file->options, "row_names"))
        return cdlab_get_flag(file->options, "row_names") &&
               (above->last_width > 1 || cdlab_get_flag(file->options, "header"));
    const first_column first = survey_first_column(layout);
    return above->last_width > 1 && !above->numeric && first.distinct &&
           (first.counting || first.text || (first.quoted && first.others_bare));
}

/* pandas and R's write.csv leave their heading empty. Where there is no header, R's show by being
 * 1, 2, 3, ... in quotes. */
static bool shows_row_names(const csv_layout *layout)
{
    span heading;
    if (layout->header)
        return layout->short_header ||
               (field_next(&(field_cursor){layout->header, layout->delimiter}, &heading) &&
                !span_length(heading));
    const first_column first = survey_first_column(layout);
    return first.counting && first.quoted && first.others_bare && layout->width > 2;
}

static bool refuse_width(const reading *file, const char *line, const csv_layout *layout)
{
    const size_t width = record_survey(line, layout->delimiter).width;
    return refuse(file, line,
                  "this line fills %zu fields, and the rows below it %zu; %sif it is a title, set "
                  "\"skip\"",
                  width, layout->width,
                  width + 1 == layout->width
                      ? "if each row starts with its name, as from R's write.table, set "
                        "\"row_names\": true; "
                      : "");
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
    widen_to_header(&above, layout);
    layout->short_header = is_short_header(file, &above, layout);
    const bool headed = above.last && (above.last_width == layout->width || layout->short_header);
    if (headed)
        layout->header = above.last + (*above.last == '#');
    else if (above.last_width > 1 || above.numeric)
        return refuse_width(file, above.numeric ? above.numeric : above.last, layout);
    else if (!stated)
        layout->header = commented_header(top, layout);

    if (above.rival)
        return refuse(file, above.rival, "this line or line %zu may be the header; set \"skip\"",
                      line_of(file, above.last));
    if (!stated && !layout->header && counts_columns(layout))
        return refuse(file, layout->body,
                      "this line may be data or may number the columns; set \"header\"");
    if (above.count > headed)
        cdlab_add_note(file->source->facts, "In %s, line %zu starts a title, which is not read.",
                       path_name(file->path), line_of(file, above.first));
    layout->row_names = json_object_get(file->options, "row_names")
                            ? cdlab_get_flag(file->options, "row_names")
                            : shows_row_names(layout);
    return true;
}
