/* A table with a row for each sample: one column is the label, and the others are features. */
#include "base/files.h"
#include "base/spelling.h"
#include "formats/capacity.h"
#include "formats/csv_layout.h"
#include "formats/readers.h"
#include "formats/samples.h"

#include <stdlib.h>
#include <string.h>

typedef enum { FEATURE, LABEL, IGNORED, MARGIN /* empty from top to bottom */ } column_use;

typedef struct {
    span name, first; /* its fields in the header and in the first row */
    column_use use;
} csv_column;

typedef struct {
    const reading *file;
    csv_layout layout;
    csv_column *columns;
} csv_reader;

static bool list_columns(csv_reader *reader)
{
    const csv_layout *layout = &reader->layout;
    if (!check_capacity(reader->file, layout->body, 1, (double)layout->width, 0))
        return false;
    reader->columns = cdlab_take(reader->file->scratch, layout->width, sizeof *reader->columns);
    if (!cdlab_pool_ok(reader->file->scratch, reader->file->error))
        return false;
    field_cursor names = {layout->header, layout->delimiter, !layout->header};
    field_cursor values = {layout->body, layout->delimiter};
    bool leading = true;
    for (csv_column *column = reader->columns; column < reader->columns + layout->width; column++) {
        column->name = column->first = span_of("");
        field_next(&names, &column->name);
        field_next(&values, &column->first);
        leading &= !span_length(column->name) && !span_length(column->first);
        column->use = leading ? MARGIN : FEATURE;
    }
    return true;
}

/* An exact match comes before one that differs in case. */
static csv_column *column_named(const csv_reader *reader, const char *name, bool *twice)
{
    const span wanted = span_of(name);
    csv_column *found = NULL;
    for (int exact = 1; exact >= 0 && !found; exact--) {
        for (size_t j = 0; j < reader->layout.width; j++) {
            csv_column *column = &reader->columns[j];
            if (span_compare(column->name, wanted) != 0 ||
                (exact && memcmp(column->name.start, name, span_length(wanted)) != 0))
                continue;
            *twice = found != NULL;
            found = column;
        }
    }
    return found;
}

static csv_column *find_by_name(const csv_reader *reader, const char *option, const char *name)
{
    const reading *file = reader->file;
    bool twice = false;
    csv_column *found = column_named(reader, name, &twice);
    if (!reader->layout.header) {
        refuse(file, NULL, "%s: the file has no header, so give the position of \"%s\"", option,
               name);
    } else if (twice) {
        refuse(file, reader->layout.header, "%s: two columns are named \"%s\"; give a position",
               option, name);
    } else if (!found) {
        spelling guess = {.typed = name};
        cdlab_error cause;
        for (size_t j = 0; j < reader->layout.width; j++)
            spelling_offer(&guess, excerpt_of(reader->columns[j].name).text);
        spelling_refuse(&guess, "column", &cause);
        refuse(file, reader->layout.header, "%s: %s", option, cause.text);
    }
    return reader->layout.header && !twice ? found : NULL;
}

static bool assign(const csv_reader *reader, const char *option, const json_t *which,
                   column_use use)
{
    const json_int_t position = json_integer_value(which), width = (json_int_t)reader->layout.width;
    csv_column *column;
    if (json_is_string(which))
        column = find_by_name(reader, option, json_string_value(which));
    else if (position && position >= -width && position <= width)
        column = &reader->columns[position > 0 ? position - 1 : width + position];
    else
        return refuse(
            reader->file, NULL,
            "%s: give a column's name or its position, from 1 to %zu or from -1 for the last",
            option, reader->layout.width);
    if (column && use == LABEL && column->use == IGNORED)
        return refuse(reader->file, NULL, "label: that column is also in \"ignore\"");
    if (column)
        column->use = use;
    return column;
}

/* pandas and R write the names of the rows under an empty heading. */
static void ignore_row_names(const csv_reader *reader)
{
    csv_column *first = reader->columns;
    if (!reader->layout.header || span_length(first->name) || first->use != FEATURE)
        return;
    first->use = IGNORED;
    cdlab_add_note(reader->file->source->facts,
                   "The first column of %s has no name, and is taken to name the rows.",
                   path_name(reader->file->path));
}

static bool holds_text(const csv_reader *reader, const csv_column *column)
{
    double value;
    return !span_is_missing(column->first) &&
           !span_number(column->first, reader->layout.decimal_mark, &value);
}

/* One with a label's usual name, or else the last, unless of the outer two only the first is text.
 */
static csv_column *likeliest_label(const csv_reader *reader)
{
    static const char *const usual[] = {"label", "target", "class", "y"};
    bool twice = false;
    for (size_t k = 0; k < LENGTH(usual); k++) {
        csv_column *column = column_named(reader, usual[k], &twice);
        if (column && column->use == FEATURE)
            return column;
    }
    csv_column *first = NULL, *last = NULL;
    for (size_t j = 0; j < reader->layout.width; j++) {
        last = reader->columns[j].use == FEATURE ? &reader->columns[j] : last;
        first = first ? first : last;
    }
    return last && holds_text(reader, first) && !holds_text(reader, last) ? first : last;
}

/* "column 3 (\"age\")" */
static const char *title_of(const csv_reader *reader, const csv_column *column)
{
    const bool named = span_length(column->name);
    const char *title =
        pool_format(reader->file->scratch, "column %td%s%s%s", column - reader->columns + 1,
                    named ? " (\"" : "", excerpt_of(column->name).text, named ? "\")" : "");
    return title ? title : "a column";
}

static bool assign_columns(const csv_reader *reader)
{
    const reading *file = reader->file;
    const json_t *ignored = json_object_get(file->options, "ignore");
    const json_t *label = json_object_get(file->options, "label");
    for (size_t k = 0; k < json_array_size(ignored); k++)
        if (!assign(reader, "ignore", json_array_get(ignored, k), IGNORED))
            return false;
    if (label && !assign(reader, "label", label, LABEL))
        return false;
    ignore_row_names(reader);
    if (label)
        return true;
    csv_column *column = likeliest_label(reader);
    if (!column)
        return refuse(file, NULL, "no column is left for the label");
    column->use = LABEL;
    cdlab_add_note(file->source->facts,
                   "The label of %s is %s; the option \"label\" chooses another.",
                   path_name(file->path), title_of(reader, column));
    return true;
}

static bool refuse_field(const csv_reader *reader, const csv_column *column, span field)
{
    const char mark = reader->layout.decimal_mark;
    const char *title = title_of(reader, column);
    double value;
    if (column->use == MARGIN)
        return refuse(reader->file, reader->layout.body, "%s: a number is missing", title);
    if (span_number(field, mark == '.' ? ',' : '.', &value))
        return refuse(reader->file, field.start,
                      "%s: \"%s\" does not have this file's decimal mark \"%c\"", title,
                      excerpt_of(field).text, mark);
    const char *advice = span_is_missing(field) || column->first.start != field.start ? ""
                         : reader->layout.header ? "; \"ignore\" leaves a column out"
                                                 : "; see the options \"header\" and \"ignore\"";
    return refuse(reader->file, field.start, "%s: %s%s", title, number_fault(field).text, advice);
}

/* A fault in a column that the spec did not choose may mean that it is the wrong one. */
static bool advise_on_label(const csv_reader *reader)
{
    const cdlab_error cause = *reader->file->error;
    if (!json_object_get(reader->file->options, "label"))
        cdlab_fail(reader->file->error, cause.fault,
                   "%s; if this column is not the label, set \"label\" or \"ignore\"", cause.text);
    return false;
}

/* Moves `at` past the row. */
static bool read_row(const csv_reader *reader, samples *data, const char **at)
{
    const csv_layout *layout = &reader->layout;
    field_cursor cursor = {*at, layout->delimiter};
    span field, label = {0};
    size_t j = 0, feature = 0;
    for (; j < layout->width && field_next(&cursor, &field); j++) {
        const csv_column *column = &reader->columns[j];
        double value;
        if (column->use == FEATURE && span_number(field, layout->decimal_mark, &value))
            samples_add(data, feature++, value);
        else if (column->use == LABEL)
            label = field;
        else if (column->use == FEATURE || (column->use == MARGIN && span_length(field)))
            return refuse_field(reader, column, field);
    }
    bool fits = j == layout->width;
    while (field_next(&cursor, &field))
        fits &= !span_length(field);
    if (!fits)
        return refuse(reader->file, *at, "this row has %zu fields, and the others have %zu",
                      record_survey(*at, layout->delimiter).width, layout->width);
    *at = cursor.at;
    return samples_end_row(data, label, layout->decimal_mark) || advise_on_label(reader);
}

bool csv_read(const reading *file)
{
    csv_reader reader = {.file = file};
    const csv_layout *layout = &reader.layout;
    if (!csv_layout_find(file, &reader.layout) || !list_columns(&reader) ||
        !assign_columns(&reader))
        return false;
    size_t features = 0;
    for (size_t j = 0; j < layout->width; j++)
        features += reader.columns[j].use == FEATURE;

    /* An entry takes two characters at least. */
    const span body = {layout->body, file->end};
    const size_t lines = span_count(body, '\n') + 1, most = span_length(body) / 2 + 1;
    samples data;
    if (!samples_open(&data, file, lines, features < most / lines ? features * lines : most))
        return false;
    for (const char *at = layout->body; *at; at = record_find(at, layout->delimiter))
        if (!read_row(&reader, &data, &at))
            return false;
    return check_last_line(file, layout->body, layout->decimal_mark) &&
           samples_finish(&data, features);
}
