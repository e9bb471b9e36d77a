#include "model/standardize.h"
#include "base/os/machine.h"
#include "linalg/matrix.h"

#include <cblas.h>
#include <math.h>

/* Taking the first entry off first keeps the digits of a column like Unix times, and makes a
 * constant one exactly 0. */
static void centre(size_t rows, double *column)
{
    const double first = column[0];
    double mean = 0;
    for (size_t i = 0; i < rows; i++) {
        column[i] -= first;
        mean += column[i] / (double)rows;
    }
    for (size_t i = 0; i < rows; i++)
        column[i] -= mean;
}

/* False if the entries are all 0. */
static bool scale(size_t rows, size_t count, double *entries)
{
    const double size = cblas_dnrm2((blasint)count, entries, 1) / sqrt((double)rows);
    for (size_t k = 0; size != 0 && k < count; k++)
        entries[k] /= size;
    return size != 0;
}

static double *copy_dense(cdlab_pool *pool, cdlab_reader *reader, cdlab_matrix *copy)
{
    const size_t rows = copy->rows, columns = reader->matrix->columns;
    double *entries = matrix_create_dense(pool, rows, copy->columns, copy);
    for (size_t j = 0; entries && j < columns; j++)
        cdlab_column_add(reader, j, 1, entries + j * rows);
    for (size_t k = columns * rows; entries && k < copy->columns * rows; k++)
        entries[k] = 1;
    return entries;
}

static double *copy_sparse(cdlab_pool *pool, cdlab_reader *reader, cdlab_matrix *copy,
                           cdlab_error *error)
{
    cdlab_builder *builder = cdlab_builder_create(pool, copy->rows, copy->columns);
    for (size_t j = 0; j < reader->matrix->columns; j++) {
        const cdlab_column column = cdlab_read_column(reader, j);
        for (size_t k = 0; k < column.count; k++)
            cdlab_builder_add(builder, column_row(&column, k), j, column_value(&column, k));
    }
    for (size_t i = 0; copy->columns > reader->matrix->columns && i < copy->rows; i++)
        cdlab_builder_add(builder, i, copy->columns - 1, 1);
    return cdlab_builder_finish(builder, copy, error) ? (double *)copy->values : NULL;
}

bool standardize_problem(cdlab_problem *problem, cdlab_pool *pool, cdlab_error *error)
{
    const cdlab_matrix *a = problem->matrix;
    const bool intercept = cdlab_get_flag(problem->settings, "intercept");
    const bool centres = cdlab_get_flag(problem->settings, "standardize");
    const bool scales = centres || cdlab_text_is(problem->settings, "standardize", "scale");
    const bool dense = centres || matrix_is_dense(a);
    if (!intercept && !scales)
        return true;
    if (dense && !machine_has_room(8 * (double)a->rows * (double)a->columns + matrix_shape(a).bytes,
                                   "a dense copy of the data (\"standardize\": \"scale\" keeps "
                                   "sparse data sparse)",
                                   error))
        return false;
    cdlab_reader *reader = cdlab_reader_create(pool, a);
    cdlab_matrix *copy = cdlab_take(pool, 1, sizeof *copy);
    if (!cdlab_pool_ok(pool, error))
        return false;
    *copy = (cdlab_matrix){.rows = a->rows, .columns = a->columns + intercept};
    double *entries =
        dense ? copy_dense(pool, reader, copy) : copy_sparse(pool, reader, copy, error);
    if (!cdlab_pool_ok(pool, error) || !entries)
        return false;

    size_t flat = 0;
    for (size_t j = 0; scales && j < a->columns; j++) {
        double *column = entries + (dense ? j * a->rows : (size_t)copy->starts[j]);
        if (centres)
            centre(a->rows, column);
        flat += !scale(a->rows, dense ? a->rows : (size_t)(copy->starts[j + 1] - copy->starts[j]),
                       column);
    }
    if (flat > 0)
        cdlab_add_note(problem->facts, "%zu of the %zu columns cannot be scaled, being %s.", flat,
                       a->columns, centres ? "constant; they become 0" : "all 0");
    problem->matrix = copy;
    problem->coordinates = copy->columns;
    return true;
}
