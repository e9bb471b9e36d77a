/* A variable is traversed twice: to check and count its entries, and then to store them. */
#include "formats/arrays/array.h"

#include "linalg/matrix.h"

bool number_type_is_known(number_type type)
{
    const size_t width = type.width;
    const bool whole = type.kind == 'i' || type.kind == 'u';
    if (width == 1)
        return whole || type.kind == 'b';
    return (whole || type.kind == 'f') && (width == 2 || width == 4 || width == 8);
}

static double from_half(uint64_t bits)
{
    const int exponent = (int)(bits >> 10 & 31), fraction = (int)(bits & 1023);
    const double size = exponent == 31 ? (fraction ? NAN : INFINITY)
                        : exponent     ? ldexp(1024 + fraction, exponent - 25)
                                       : ldexp(fraction, -24);
    return bits >> 15 ? -size : size;
}

double number_at(const char *bytes, number_type type, size_t index)
{
    union {
        uint64_t u64;
        uint32_t u32;
        uint16_t u16;
        double f64;
        float f32;
    } word;
    const char *at = bytes + index * type.width;
    uint64_t bits = (unsigned char)*at;
    if (type.width == 8) {
        memcpy(&word, at, 8);
        bits = word.u64 = type.swapped ? __builtin_bswap64(word.u64) : word.u64;
    } else if (type.width == 4) {
        memcpy(&word, at, 4);
        bits = word.u32 = type.swapped ? __builtin_bswap32(word.u32) : word.u32;
    } else if (type.width == 2) {
        memcpy(&word, at, 2);
        bits = type.swapped ? __builtin_bswap16(word.u16) : word.u16;
    }
    if (type.kind == 'f')
        return type.width == 8 ? word.f64 : type.width == 4 ? word.f32 : from_half(bits);
    const size_t unused = 64 - 8 * type.width;
    if (type.kind == 'i')
        return (double)((int64_t)(bits << unused) >> unused);
    return type.kind == 'b' ? bits != 0 : (double)bits;
}

static double item(const array *vector, size_t index)
{
    return number_at(vector->bytes, vector->type, index);
}

static double element(const array *a, size_t i, size_t j, size_t k)
{
    const size_t *n = a->sizes;
    return item(a, a->by_columns ? i + n[0] * (j + n[1] * k) : k + n[2] * (j + n[1] * i));
}

/* ---- Traversing ---------------------------------------------------------------------------- */

static const size_t no_column = SIZE_MAX;

/* Without `dense` and `builder`, entries are only counted. */
typedef struct {
    const variable *from;
    size_t rows, label_column;
    double nonzeros;
    double *labels, *dense;
    cdlab_builder *builder;
} destination;

/* Repeats are summed, as SciPy sums them. */
static inline bool put(destination *to, size_t i, size_t j, double value)
{
    if (!isfinite(value))
        return refuse(
            to->from->file, NULL,
            "%s has %s in row %zu, column %zu, counted from 1; each value must be a finite "
            "number",
            to->from->name, isnan(value) ? "NaN" : "an infinite value", i + 1, j + 1);
    if (j == to->label_column) {
        if (to->labels)
            to->labels[i] += value;
        return true;
    }
    j -= j > to->label_column;
    if (to->dense)
        to->dense[i + to->rows * j] += value;
    else if (to->builder)
        cdlab_builder_add(to->builder, i, j, value);
    else
        to->nonzeros += value != 0;
    return true;
}

bool refuse_variable(const variable *named, const char *cause)
{
    return refuse(named->file, NULL, "%s %s", named->name, cause);
}

static bool refuse_sparse(const variable *from, const char *fault)
{
    return refuse(from->file, NULL, "%s is a damaged sparse matrix: %s", from->name, fault);
}

static bool put_at_index(destination *to, double i, double j, double value)
{
    if (i >= 0 && i < to->from->rows && j >= 0 && j < to->from->columns)
        return put(to, (size_t)i, (size_t)j, value);
    return refuse_sparse(to->from, "an index lies outside its shape");
}

/* An array by rows is taken in bands, so that both its reading and the writing stay in cache. */
static bool traverse_dense(const variable *from, destination *to)
{
    const array values = from->values;
    const size_t rows = values.sizes[0], band = values.by_columns ? rows : 64;
    for (size_t top = 0; top < rows; top += band)
        for (size_t j = 0; j < values.sizes[1]; j++)
            for (size_t i = top; i < top + band && i < rows; i++)
                if (!put(to, i, j, element(&values, i, j, 0)))
                    return false;
    return true;
}

static bool put_block(const variable *from, destination *to, size_t line, size_t k)
{
    const size_t height = from->values.sizes[1], width = from->values.sizes[2];
    const double top = (double)(line * height), left = item(&from->minor, k) * (double)width;
    if (from->layout == LAYOUT_CSC)
        return put_at_index(to, left, top, item(&from->values, k));
    for (size_t i = 0; i < height; i++)
        for (size_t j = 0; j < width; j++)
            if (!put_at_index(to, top + (double)i, left + (double)j,
                              element(&from->values, k, i, j)))
                return false;
    return true;
}

/* A line is a column, a row or a row of blocks. */
static bool traverse_compressed(const variable *from, destination *to)
{
    const double lines =
        (from->layout == LAYOUT_CSC ? from->columns : from->rows) / (double)from->values.sizes[1];
    const double stored = fmin((double)from->values.sizes[0], (double)array_length(&from->minor));
    if ((double)array_length(&from->major) != lines + 1 || item(&from->major, 0) != 0)
        return refuse_sparse(from, "its index pointers do not suit its shape");
    for (size_t line = 0, k = 0; line < (size_t)lines; line++) {
        const double end = item(&from->major, line + 1);
        if (!(end >= (double)k && end <= stored))
            return refuse_sparse(from, "its index pointers descend or go past its values");
        for (; k < (size_t)end; k++)
            if (!put_block(from, to, line, k))
                return false;
    }
    return true;
}

static bool traverse_coordinates(const variable *from, destination *to)
{
    const size_t count = array_length(&from->values);
    if (array_length(&from->major) != count || array_length(&from->minor) != count)
        return refuse_sparse(from, "its rows, columns and values differ in number");
    for (size_t k = 0; k < count; k++)
        if (!put_at_index(to, item(&from->major, k) - from->first_index,
                          item(&from->minor, k) - from->first_index, item(&from->values, k)))
            return false;
    return true;
}

/* Each diagonal has a place for every column; those outside the matrix are padding. */
static bool traverse_diagonals(const variable *from, destination *to)
{
    const array *values = &from->values;
    if (array_length(&from->major) != values->sizes[0])
        return refuse_sparse(from, "its offsets and diagonals differ in number");
    for (size_t d = 0; d < values->sizes[0]; d++) {
        for (size_t j = 0; j < values->sizes[1] && (double)j < from->columns; j++) {
            const double i = (double)j - item(&from->major, d);
            if (i >= 0 && i < from->rows && !put(to, (size_t)i, j, element(values, d, j, 0)))
                return false;
        }
    }
    return true;
}

static bool traverse(destination *to)
{
    const variable *from = to->from;
    return from->layout == LAYOUT_DENSE ? traverse_dense(from, to)
           : from->layout == LAYOUT_COO ? traverse_coordinates(from, to)
           : from->layout == LAYOUT_DIA ? traverse_diagonals(from, to)
                                        : traverse_compressed(from, to);
}

/* ---- Storing ------------------------------------------------------------------------------- */

static bool check_shape(const variable *from)
{
    if (!(from->rows >= 1 && from->columns >= 1))
        return refuse(from->file, NULL, "%s is empty: it is %.0f x %.0f", from->name, from->rows,
                      from->columns);
    return check_capacity(from->file, NULL, from->rows, from->columns,
                          (double)array_length(&from->values));
}

/* True and true is true. */
static bool finish_sums(const variable *from, double *values, size_t count)
{
    for (size_t k = 0; from->layout != LAYOUT_DENSE && k < count; k++) {
        if (from->values.type.kind == 'b')
            values[k] = values[k] != 0;
        if (!isfinite(values[k]))
            return refuse(from->file, NULL,
                          "%s: a sum of repeated entries is too large for double precision",
                          from->name);
    }
    return true;
}

static bool store(destination *to, size_t columns, bool dense)
{
    const reading *file = to->from->file;
    cdlab_matrix *matrix = &file->source->matrix;
    if (dense)
        to->dense = matrix_create_dense(file->pool, to->rows, columns, matrix);
    else
        to->builder = cdlab_builder_create(file->pool, to->rows, columns);
    return cdlab_pool_ok(file->pool, file->error) && traverse(to) &&
           (dense || cdlab_builder_finish(to->builder, matrix, file->error)) &&
           finish_sums(to->from, (double *)matrix->values, (size_t)matrix_shape(matrix).nonzeros);
}

bool variable_as_matrix(const variable *matrix)
{
    return check_shape(matrix) && store(&(destination){matrix, (size_t)matrix->rows, no_column},
                                        (size_t)matrix->columns, matrix->layout == LAYOUT_DENSE);
}

/* The labels stay zero if no column holds them. */
bool variable_with_label_column(const variable *from, size_t label_column)
{
    const reading *file = from->file;
    if (!check_shape(from))
        return false;
    const size_t columns = (size_t)from->columns - (label_column != no_column);
    destination to = {from, (size_t)from->rows, label_column};
    if (!columns)
        return refuse(file, NULL, "it has no features");
    if (!traverse(&to))
        return false;
    file->source->labels = to.labels = cdlab_vector(file->pool, to.rows);
    return store(&to, columns, is_mostly_nonzero(to.nonzeros, to.rows, columns)) &&
           finish_sums(from, to.labels, to.rows);
}

static bool check_one_label_a_row(const variable *features, const variable *labels)
{
    const double count = labels->rows * labels->columns;
    if (labels->rows != 1 && labels->columns != 1)
        return refuse(labels->file, NULL,
                      "%s is %.0f x %.0f, but the labels must be one row or one column",
                      labels->name, labels->rows, labels->columns);
    return count == features->rows ||
           refuse(features->file, NULL, "%s is %.0f x %.0f, but %s has %.0f labels; %s",
                  features->name, features->rows, features->columns, labels->name, count,
                  count == features->columns ? "samples must be rows, so save its transpose"
                                             : "each row needs one");
}

bool variable_with_labels(const variable *features, const variable *labels)
{
    if (!check_shape(features) || !check_shape(labels) ||
        !check_one_label_a_row(features, labels) ||
        !variable_with_label_column(features, no_column))
        return false;
    destination to = {labels, (size_t)labels->rows, no_column,
                      .dense = (double *)features->file->source->labels};
    return traverse(&to) && finish_sums(labels, to.dense, (size_t)features->rows);
}
