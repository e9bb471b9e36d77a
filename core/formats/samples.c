#include "formats/samples.h"

#include "linalg/matrix.h"

bool samples_open(samples *data, const reading *file, size_t rows, size_t entries)
{
    if (!check_capacity(file, NULL, (double)rows, 1, (double)entries))
        return false;
    *data = (samples){.file = file,
                      .starts = cdlab_take(file->scratch, rows + 1, sizeof *data->starts),
                      .features = cdlab_take(file->scratch, entries, sizeof *data->features),
                      .values = cdlab_vector(file->scratch, entries),
                      .labels = cdlab_vector(file->scratch, rows)};
    return check_scratch(file);
}

static bool place_word(samples *data, span label, double *place)
{
    /* "1,5", "$5" and "1e999" are faulty numbers and no names of classes; "+" and "-" are names. */
    const bool faulty = span_is_digits_and(label, "+-.,eE%$\u00a3\u20ac");
    if (span_is_missing(label, false) || span_is_infinite(label) || faulty)
        return refuse_number(data->file, label);
    for (int k = 0; k < 2; k++) {
        if (!data->words[k].start)
            data->words[k] = label;
        *place = k;
        if (span_compare(label, data->words[k]) == 0)
            return true;
    }
    return refuse(data->file, label.start,
                  "\"%s\" is a third label after \"%s\" and \"%s\"; text labels must be two",
                  excerpt_of(label).text, excerpt_of(data->words[0]).text,
                  excerpt_of(data->words[1]).text);
}

bool samples_end_row(samples *data, span label, double number)
{
    double *value = &data->labels[data->rows];
    data->starts[++data->rows] = (int64_t)data->entries;
    *value = number;
    if (!isnan(number))
        data->first_number = data->first_number.start ? data->first_number : label;
    else if (!place_word(data, label, value))
        return false;
    return !data->first_number.start || !data->words[0].start ||
           refuse(data->file, data->words[0].start,
                  "the label \"%s\" is text, but that of line %zu is the number %s",
                  excerpt_of(data->words[0]).text, line_of(data->file, data->first_number.start),
                  excerpt_of(data->first_number).text);
}

/* Alphabetical order does not depend on the order of the rows, and suits no/yes and false/true. */
bool samples_map_words(samples *data)
{
    const span *words = data->words;
    if (!words[0].start)
        return true;
    if (!words[1].start)
        return refuse(data->file, words[0].start, "every label is \"%s\"; text labels must be two",
                      excerpt_of(words[0]).text);
    const int positive = span_compare(words[0], words[1]) < 0;
    for (size_t i = 0; i < data->rows; i++)
        data->labels[i] = data->labels[i] == positive ? 1 : -1;
    NOTE(data->file, "In %s the label \"%s\" is -1 and \"%s\" is +1.",
         excerpt_of(words[!positive]).text, excerpt_of(words[positive]).text);
    return true;
}

static void store_dense(const samples *data, size_t columns, cdlab_matrix *matrix)
{
    double *dense = matrix_create_dense(data->file->pool, data->rows, columns, matrix);
    for (size_t i = 0, k = 0; dense && i < data->rows; i++)
        for (; k < (size_t)data->starts[i + 1]; k++)
            dense[i + data->rows * (size_t)data->features[k]] = data->values[k];
}

static void store_sparse(const samples *data, size_t columns, cdlab_matrix *matrix)
{
    const cdlab_matrix by_rows = {CDLAB_SPARSE,
                                  columns,
                                  data->rows,
                                  data->values,
                                  .starts = data->starts,
                                  .indices = data->features};
    const cdlab_matrix *by_columns = matrix_transpose(data->file->pool, &by_rows);
    if (by_columns)
        *matrix = *by_columns;
}

bool samples_finish(samples *data, size_t columns)
{
    const reading *file = data->file;
    const double rows = (double)data->rows, nonzeros = (double)data->entries;
    if (!data->rows || !columns)
        return refuse(file, NULL, "it has no %s", data->rows ? "features" : "rows of data");
    if (!check_capacity(file, NULL, rows, (double)columns, nonzeros))
        return false;
    if (is_mostly_nonzero(nonzeros, data->rows, columns))
        store_dense(data, columns, &file->source->matrix);
    else
        store_sparse(data, columns, &file->source->matrix);
    file->source->labels = cdlab_copy(file->pool, data->labels, data->rows);
    return cdlab_pool_ok(file->pool, file->error);
}
