#include "model/standardize.h"
#include "base/os/machine.h"
#include "base/pool.h"

#include <cblas.h>
#include <math.h>
#include <string.h>

static double root_mean_square(size_t rows, size_t count, const double *entries)
{
    return cblas_dnrm2((blasint)count, entries, 1) / sqrt((double)rows);
}

/* Taking the first entry off first keeps the digits of a column like Unix times. */
double standardize_centre(size_t rows, double *column, double offset)
{
    const double first = column[0];
    double rest = 0;
    for (size_t i = 0; i < rows; i++) {
        column[i] -= first;
        rest += column[i] / (double)rows;
    }
    for (size_t i = 0; i < rows; i++)
        column[i] -= rest;
    if (root_mean_square(rows, rows, column) <= DATA_ROUNDING * fabs(offset + first + rest))
        memset(column, 0, rows * sizeof *column);
    return first + rest;
}

/* Of a column whose other entries are 0. */
static double spread_of(size_t rows, size_t count, const double *column)
{
    const double size = root_mean_square(rows, count, column);
    double mean = 0;
    for (size_t k = 0; size != 0 && k < count; k++)
        mean += column[k] / size / (double)rows;
    double squares = (double)(rows - count) * mean * mean;
    for (size_t k = 0; size != 0 && k < count; k++)
        squares += (column[k] / size - mean) * (column[k] / size - mean);
    return size * sqrt(squares / (double)rows);
}

/* Of the first `columns` columns of a copy. A row of zeros stays one. */
static bool normalize_rows(const cdlab_matrix *copy, size_t columns, cdlab_error *error)
{
    SCOPED cdlab_pool *scratch = cdlab_pool_create();
    cdlab_reader *reader = cdlab_reader_create(scratch, copy);
    double *norms = cdlab_vector(scratch, copy->rows);
    if (!cdlab_pool_ok(scratch, error))
        return false;
    for (size_t j = 0; j < columns; j++) {
        const cdlab_column column = cdlab_read_column(reader, j);
        for (size_t k = 0; k < column.count; k++) {
            double *norm = &norms[column_row(&column, k)];
            *norm = hypot(*norm, column_value(&column, k));
        }
    }
    for (size_t j = 0; j < columns; j++) {
        const cdlab_column column = cdlab_read_column(reader, j);
        size_t count;
        double *entries = matrix_copied_column(copy, j, &count);
        for (size_t k = 0; k < count; k++)
            if (entries[k] != 0)
                entries[k] /= norms[column_row(&column, k)];
    }
    return true;
}

/* A matrix that may be overwritten, in doubles if it is to be scaled, with an intercept's column.
 */
static const cdlab_matrix *working_matrix(const model *f, cdlab_pool *pool, scaling how, bool lent,
                                          cdlab_error *error)
{
    cdlab_matrix a = *f->matrix;
    const bool dense = how == CENTRED_BY_SPREAD || matrix_is_dense(&a);
    const bool has_the_storage = a.storage == (dense ? CDLAB_DENSE : CDLAB_SPARSE);
    if (lent && (has_the_storage || how == AS_GIVEN)) {
        a.columns += f->intercept;
        return pool_keep(pool, &a, sizeof a);
    }
    if (dense && !machine_has_room(8 * (double)a.rows * (double)a.columns + matrix_shape(&a).bytes,
                                   "a dense copy of the data (\"standardize\": \"scale\" keeps "
                                   "sparse data sparse)",
                                   error))
        return NULL;
    return how == AS_GIVEN ? matrix_with_ones(pool, &a, error)
                           : matrix_copy(pool, &a, dense, f->intercept, error);
}

bool standardize_model(model *f, cdlab_pool *pool, scaling how, bool lent, cdlab_values *facts,
                       cdlab_error *error)
{
    const cdlab_matrix *a = f->matrix;
    const bool centres = how >= BY_SPREAD;
    if (!f->intercept && how == AS_GIVEN)
        return true;
    double *divisors = cdlab_vector(pool, a->columns + 1);
    double *offsets = cdlab_vector(pool, a->columns + 1);
    const cdlab_matrix *copy = f->matrix = working_matrix(f, pool, how, lent, error);
    if (!cdlab_pool_ok(pool, error) || !copy)
        return false;
    if (how == AS_GIVEN)
        return true;
    if (how == BY_ROW_NORM)
        return normalize_rows(copy, a->columns, error);

    size_t flat = 0;
    for (size_t j = 0; j < a->columns; j++) {
        size_t count;
        double *column = matrix_copied_column(copy, j, &count);
        const bool is_full = count == a->rows;
        const double mean = centres && is_full ? standardize_centre(a->rows, column, 0) : 0;
        const double size = centres && !is_full ? spread_of(a->rows, count, column)
                                                : root_mean_square(a->rows, count, column);
        flat += size == 0;
        divisors[j] = size == 0 ? 1 : size;
        offsets[j] = mean / divisors[j];
        for (size_t k = 0; k < count; k++)
            column[k] /= divisors[j];
    }
    divisors[a->columns] = 1;
    f->scales = divisors;
    f->offsets = offsets;
    if (flat > 0)
        cdlab_add_note(facts, "%zu of the %zu columns cannot be scaled, being %s.", flat,
                       a->columns, centres ? "constant; they become 0" : "all 0");
    return true;
}
