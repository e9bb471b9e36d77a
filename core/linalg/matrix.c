#include "linalg/matrix.h"
#include "base/pool.h"
#include "linalg/kernels/vectors.h"

#include <math.h>
#include <string.h>

#define ASYMMETRY 1e-13     /* the share by which an entry may differ from its mirror image */
#define SMALLEST_PROBED 1e5 /* entries */

double *matrix_create_dense(cdlab_pool *pool, size_t rows, size_t columns, cdlab_matrix *matrix)
{
    double *values = cdlab_take(pool, columns, rows * sizeof *values);
    *matrix =
        (cdlab_matrix){.storage = CDLAB_DENSE, .rows = rows, .columns = columns, .values = values};
    return values;
}

cdlab_shape matrix_shape(const cdlab_matrix *matrix)
{
    static const double bytes_an_entry[] = {
        [CDLAB_DENSE] = 8, [CDLAB_SINGLE] = 4, [CDLAB_SPARSE] = 12, [CDLAB_CALLBACK] = 0};
    const size_t widest =
        matrix->storage == CDLAB_CALLBACK && matrix->widest ? matrix->widest : matrix->rows;
    const double entries = matrix->storage == CDLAB_SPARSE
                               ? (double)matrix->starts[matrix->columns]
                               : (double)widest * (double)matrix->columns;
    return (cdlab_shape){matrix->rows, matrix->columns, entries,
                         entries * bytes_an_entry[matrix->storage]};
}

static bool check_sparse(const cdlab_matrix *matrix, cdlab_error *error)
{
    for (size_t j = 0; j < matrix->columns; j++) {
        bool ordered = matrix->starts[j] >= 0 && matrix->starts[j] <= matrix->starts[j + 1];
        for (int64_t k = matrix->starts[j], above = -1; ordered && k < matrix->starts[j + 1]; k++) {
            ordered = matrix->indices[k] > above && (size_t)matrix->indices[k] < matrix->rows;
            above = matrix->indices[k];
        }
        if (!ordered)
            return cdlab_fail(error, CDLAB_BAD_INPUT,
                              "the rows of column %zu must ascend and stay below %zu", j,
                              matrix->rows);
    }
    return true;
}

bool matrix_check(const cdlab_matrix *matrix, cdlab_error *error)
{
    if (!matrix->rows || !matrix->columns ||
        fmax((double)matrix->rows, (double)matrix->columns) > MATRIX_LARGEST_SIDE)
        return cdlab_fail(error, CDLAB_BAD_INPUT,
                          "the matrix is %zu x %zu; each side must be from 1 to %.0f", matrix->rows,
                          matrix->columns, MATRIX_LARGEST_SIDE);
    if (matrix->storage == CDLAB_SPARSE && matrix->starts && matrix->indices && matrix->values)
        return check_sparse(matrix, error);
    return (matrix->storage == CDLAB_DENSE && matrix->values) ||
           (matrix->storage == CDLAB_SINGLE && matrix->singles) ||
           (matrix->storage == CDLAB_CALLBACK && matrix->column) ||
           cdlab_fail(error, CDLAB_BAD_INPUT, "the matrix lacks the arrays of its storage");
}

/* "To rounding" is relative to the two entries and to the diagonal entries beside them, so that a
 * huge entry elsewhere excuses nothing. */
static bool check_mirror(cdlab_reader *reader, size_t i, size_t j, double entry, cdlab_error *error)
{
    const double mirror = cdlab_read_entry(reader, j, i);
    if (entry == mirror)
        return true;
    const double beside =
        sqrt(fabs(cdlab_read_entry(reader, i, i))) * sqrt(fabs(cdlab_read_entry(reader, j, j)));
    return fabs(entry - mirror) <= ASYMMETRY * fmax(beside, fabs(entry)) ||
           cdlab_fail(error, CDLAB_BAD_INPUT,
                      "the matrix is not symmetric: entry (%zu, %zu) is %.15g but entry (%zu, %zu) "
                      "is %.15g",
                      i + 1, j + 1, entry, j + 1, i + 1, mirror);
}

/* Marks the rows on which Av and A'v agree to rounding, for a random v in the units of the
 * diagonal. That takes one read in the order of memory, where comparing entries takes many times as
 * long. */
static const bool *probe_symmetry(cdlab_pool *pool, const cdlab_matrix *matrix)
{
    const size_t n = matrix->columns;
    cdlab_reader *reader = cdlab_reader_create(pool, matrix);
    double *roots = matrix_diagonal(pool, matrix), *v = cdlab_vector(pool, n);
    double *product = cdlab_vector(pool, n), *transposed = cdlab_vector(pool, n);
    bool *agree = cdlab_take(pool, n, sizeof *agree);
    if (!pool_is_ok(pool))
        return NULL;
    cdlab_random random = {1};
    for (size_t j = 0; j < n; j++) {
        roots[j] = sqrt(fabs(roots[j]));
        v[j] = (1 + cdlab_random_uniform(&random)) / (roots[j] > 0 ? roots[j] : 1);
    }
    for (size_t j = 0; j < n; j++) {
        transposed[j] = cdlab_column_dot(reader, j, v);
        cdlab_column_add(reader, j, v[j], product);
    }
    for (size_t j = 0; j < n; j++)
        agree[j] = fabs(product[j] - transposed[j]) <= ASYMMETRY * (roots[j] + fabs(product[j]));
    return agree;
}

bool matrix_check_symmetric(const cdlab_matrix *matrix, cdlab_error *error)
{
    if (matrix->rows != matrix->columns)
        return cdlab_fail(error, CDLAB_BAD_INPUT, "the matrix is not square: it is %zu x %zu",
                          matrix->rows, matrix->columns);
    if (matrix->storage == CDLAB_CALLBACK)
        return true;
    SCOPED cdlab_pool *scratch = cdlab_pool_create();
    const bool *passed =
        matrix_shape(matrix).nonzeros >= SMALLEST_PROBED ? probe_symmetry(scratch, matrix) : NULL;
    cdlab_reader reader = {.matrix = matrix}; /* a stored matrix needs no room */
    for (size_t j = 0; j < matrix->columns; j++) {
        const cdlab_column column = cdlab_read_column(&reader, j);
        for (size_t k = column.rows || passed ? 0 : j + 1;
             !(passed && passed[j]) && k < column.count; k++)
            if (!check_mirror(&reader, column_row(&column, k), j, column_value(&column, k), error))
                return false;
    }
    return true;
}

double *matrix_diagonal(cdlab_pool *pool, const cdlab_matrix *matrix)
{
    cdlab_reader *reader = cdlab_reader_create(pool, matrix);
    double *diagonal = reader ? cdlab_vector(pool, matrix->columns) : NULL;
    for (size_t j = 0; diagonal && j < matrix->columns; j++)
        diagonal[j] = cdlab_read_entry(reader, j, j);
    return diagonal;
}

static double sum_of_squares(const cdlab_reader *reader, const cdlab_column *column,
                             double *widened)
{
    for (size_t k = 0; column->singles && k < column->count; k++)
        widened[k] = column->singles[k];
    const double *entries = column->singles ? widened : column->values;
    return vector_dot(reader->kernels, column->count, entries, entries);
}

/* Dense columns meet v a band of rows at a time, which stays in the cache. */
static void add_band(cdlab_reader *reader, size_t first, size_t height, const double *v,
                     double *widened, double *squares, double *products)
{
    const size_t n = reader->matrix->columns;
    const bool single = reader->matrix->storage == CDLAB_SINGLE;
    const size_t skipped = first * (single ? sizeof(float) : sizeof(double));
    for (size_t j = 0; j < n; j++) {
        fused_columns both = fused_columns_of(reader->matrix, (pending_move){0}, j, (j + 1) % n);
        both.rows = height;
        both.read = (const char *)both.read + skipped;
        both.next = (const char *)both.next + skipped;
        products[j] += vector_kernels(reader->set)->add_and_dot(&both, NULL, v + first);
        const cdlab_column column = cdlab_read_column(reader, j);
        const cdlab_column band = column_band(&column, first, height);
        squares[j] += sum_of_squares(reader, &band, widened);
    }
}

double *matrix_squares_and_products(cdlab_pool *pool, const cdlab_matrix *matrix, const double *v,
                                    double *products)
{
    enum { BAND = 8192 };
    const size_t rows = matrix->rows;
    const bool by_bands = v && matrix_is_dense(matrix);
    cdlab_reader *reader = cdlab_reader_create(pool, matrix);
    double *widened = cdlab_vector(pool, matrix->storage == CDLAB_SINGLE ? rows : 0);
    double *squares = reader && widened ? cdlab_vector(pool, matrix->columns) : NULL;
    for (size_t first = 0; squares && by_bands && first < rows; first += BAND)
        add_band(reader, first, rows - first < BAND ? rows - first : BAND, v, widened, squares,
                 products);
    for (size_t j = 0; squares && !by_bands && j < matrix->columns; j++) {
        const cdlab_column column = cdlab_read_column(reader, j);
        squares[j] = sum_of_squares(reader, &column, widened);
        if (v)
            products[j] += reader->kernels->dot(&column, v);
    }
    return squares;
}

double *matrix_column_squares(cdlab_pool *pool, const cdlab_matrix *matrix)
{
    return matrix_squares_and_products(pool, matrix, NULL, NULL);
}

/* A band of rows at a time, whose ends in the transpose stay in the cache. */
static void transpose_dense(cdlab_reader *reader, double *entries)
{
    enum { BAND = 64 };
    const size_t rows = reader->matrix->rows, columns = reader->matrix->columns;
    for (size_t first = 0; first < rows; first += BAND)
        for (size_t j = 0; j < columns; j++) {
            const cdlab_column column = cdlab_read_column(reader, j);
            for (size_t i = first; i < first + BAND && i < rows; i++)
                entries[j + i * columns] = column_value(&column, i);
        }
}

/* A counting sort. Row i's place is kept at starts[i + 1], and so ends where row i + 1 begins.
 * With many rows each place is a cache miss, unless it is asked for in advance. */
static bool transpose_sparse(cdlab_pool *pool, cdlab_reader *reader, cdlab_matrix *transpose)
{
    enum { AHEAD = 16 };
    const size_t rows = reader->matrix->rows, columns = reader->matrix->columns;
    const int64_t *stored = reader->matrix->storage == CDLAB_SPARSE ? reader->matrix->starts : NULL;
    int64_t *starts = cdlab_take(pool, rows + 2, sizeof *starts);
    if (!starts)
        return false;
    for (size_t j = 0; j < columns; j++) {
        const cdlab_column column = cdlab_read_column(reader, j);
        for (size_t k = 0; k < column.count; k++)
            starts[column.rows[k] + 2]++;
    }
    for (size_t i = 0; i < rows; i++)
        starts[i + 2] += starts[i + 1];
    int32_t *indices = cdlab_take(pool, (size_t)starts[rows + 1], sizeof *indices);
    double *values = cdlab_vector(pool, (size_t)starts[rows + 1]);
    for (size_t j = 0; indices && values && j < columns; j++) {
        const cdlab_column column = cdlab_read_column(reader, j);
        const size_t known = stored ? (size_t)(stored[columns] - stored[j]) : column.count;
        for (size_t k = 0; k < column.count; k++) {
            const int64_t coming = starts[column.rows[k + AHEAD < known ? k + AHEAD : k] + 1];
            __builtin_prefetch(indices + coming, 1);
            __builtin_prefetch(values + coming, 1);
            const int64_t place = starts[column.rows[k] + 1]++;
            indices[place] = (int32_t)j;
            values[place] = column.values[k];
        }
    }
    *transpose =
        (cdlab_matrix){CDLAB_SPARSE, columns, rows, values, .starts = starts, .indices = indices};
    return indices && values;
}

const cdlab_matrix *matrix_transpose(cdlab_pool *pool, const cdlab_matrix *matrix)
{
    cdlab_reader *reader = cdlab_reader_create(pool, matrix);
    cdlab_matrix *transpose = cdlab_take(pool, 1, sizeof *transpose);
    if (!reader || !transpose)
        return NULL;
    if (!matrix_is_dense(matrix))
        return transpose_sparse(pool, reader, transpose) ? transpose : NULL;
    double *entries = matrix_create_dense(pool, matrix->columns, matrix->rows, transpose);
    if (entries)
        transpose_dense(reader, entries);
    return entries ? transpose : NULL;
}

static void fill_dense(cdlab_reader *reader, size_t ones, double *entries)
{
    const size_t rows = reader->matrix->rows, columns = reader->matrix->columns;
    const bool as_it_is = reader->matrix->storage == CDLAB_DENSE;
    if (entries && as_it_is)
        memcpy(entries, reader->matrix->values, rows * columns * sizeof *entries);
    for (size_t j = 0; entries && !as_it_is && j < columns; j++)
        cdlab_column_add(reader, j, 1, entries + j * rows);
    for (size_t k = columns * rows; entries && k < (columns + ones) * rows; k++)
        entries[k] = 1;
}

static void fill_sparse(cdlab_pool *pool, const cdlab_matrix *a, size_t ones, cdlab_matrix *copy)
{
    const size_t given = (size_t)a->starts[a->columns], all = given + ones * a->rows;
    int64_t *starts = cdlab_take(pool, a->columns + ones + 1, sizeof *starts);
    int32_t *indices = cdlab_take(pool, all, sizeof *indices);
    double *values = cdlab_vector(pool, all);
    if (!starts || !indices || !values)
        return;
    memcpy(indices, a->indices, given * sizeof *indices);
    memcpy(values, a->values, given * sizeof *values);
    for (size_t j = 0; j <= a->columns + ones; j++)
        starts[j] = j < a->columns ? a->starts[j] : (int64_t)(given + (j - a->columns) * a->rows);
    for (size_t k = given; k < all; k++) {
        indices[k] = (int32_t)((k - given) % a->rows);
        values[k] = 1;
    }
    *copy = (cdlab_matrix){CDLAB_SPARSE, a->rows, a->columns + ones, values, NULL, starts, indices};
}

double *matrix_to_dense(cdlab_pool *pool, const cdlab_matrix *matrix)
{
    const cdlab_matrix *copy = matrix_copy(pool, matrix, true, 0, IGNORE_ERROR);
    return copy ? (double *)copy->values : NULL;
}

const cdlab_matrix *matrix_copy(cdlab_pool *pool, const cdlab_matrix *matrix, bool dense,
                                size_t ones, cdlab_error *error)
{
    const size_t rows = matrix->rows, columns = matrix->columns;
    cdlab_reader *reader = cdlab_reader_create(pool, matrix);
    cdlab_matrix *copy = cdlab_take(pool, 1, sizeof *copy);
    if (!cdlab_pool_ok(pool, error))
        return NULL;
    if (dense || matrix->storage == CDLAB_SPARSE) {
        if (dense)
            fill_dense(reader, ones, matrix_create_dense(pool, rows, columns + ones, copy));
        else
            fill_sparse(pool, matrix, ones, copy);
        return cdlab_pool_ok(pool, error) ? copy : NULL;
    }
    cdlab_builder *builder = cdlab_builder_create(pool, rows, columns + ones);
    for (size_t j = 0; j < columns; j++) {
        const cdlab_column column = cdlab_read_column(reader, j);
        for (size_t k = 0; k < column.count; k++)
            cdlab_builder_add(builder, column_row(&column, k), j, column_value(&column, k));
    }
    for (size_t k = 0; k < ones * rows; k++)
        cdlab_builder_add(builder, k % rows, columns + k / rows, 1);
    return cdlab_builder_finish(builder, copy, error) ? copy : NULL;
}

const cdlab_matrix *matrix_with_ones(cdlab_pool *pool, const cdlab_matrix *matrix,
                                     cdlab_error *error)
{
    if (matrix->storage != CDLAB_SINGLE)
        return matrix_copy(pool, matrix, matrix_is_dense(matrix), 1, error);
    const size_t given = matrix->rows * matrix->columns;
    cdlab_matrix *copy = cdlab_take(pool, 1, sizeof *copy);
    float *singles = cdlab_take(pool, given + matrix->rows, sizeof *singles);
    if (!cdlab_pool_ok(pool, error))
        return NULL;
    memcpy(singles, matrix->singles, given * sizeof *singles);
    for (size_t i = 0; i < matrix->rows; i++)
        singles[given + i] = 1;
    *copy = (cdlab_matrix){CDLAB_SINGLE, matrix->rows, matrix->columns + 1, .singles = singles};
    return copy;
}

double *matrix_copied_column(const cdlab_matrix *copy, size_t j, size_t *count)
{
    const bool sparse = copy->storage == CDLAB_SPARSE;
    *count = sparse ? (size_t)(copy->starts[j + 1] - copy->starts[j]) : copy->rows;
    return (double *)copy->values + (sparse ? (size_t)copy->starts[j] : j * copy->rows);
}
