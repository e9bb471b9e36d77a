#include "linalg/band.h"
#include "base/machine.h"
#include "linalg/matrix.h"

#include <cblas.h>
#include <lapacke.h>
#include <math.h>
#include <string.h>

enum { INVERSE_ITERATIONS = 4, MOST_SHIFTS = 120 };

struct band {
    cdlab_reader *reader;
    const double *scales;
    size_t n, width;
    double shift;
    double *lower;   /* LAPACK's band storage: entry (i, j) is at i - j + j (width + 1) */
    double *iterate; /* of inverse iteration */
};

size_t band_width(const cdlab_matrix *matrix)
{
    if (matrix->storage != CDLAB_SPARSE)
        return matrix->columns - 1;
    size_t width = 0;
    for (size_t j = 0; j < matrix->columns; j++) {
        const int64_t end = matrix->starts[j + 1];
        const size_t last = end > matrix->starts[j] ? (size_t)matrix->indices[end - 1] : 0;
        width = last > j + width ? last - j : width;
    }
    return width;
}

bool band_is_quick(const cdlab_matrix *matrix)
{
    const double n = (double)matrix->columns, rows = (double)band_width(matrix) + 1;
    return n * rows * rows <= 1e10 && n * rows <= 4e7;
}

band *band_create(cdlab_pool *pool, const cdlab_matrix *matrix, const double *scales,
                  cdlab_error *error)
{
    const size_t n = matrix->columns, width = band_width(matrix);
    if (!machine_has_room(8 * (double)n * ((double)width + 1), "a Cholesky factor", error))
        return NULL;
    band *factor = cdlab_take(pool, 1, sizeof *factor);
    cdlab_reader *reader = cdlab_reader_create(pool, matrix);
    double *lower = cdlab_vector(pool, n * (width + 1)), *iterate = cdlab_vector(pool, n);
    if (!cdlab_pool_ok(pool, error))
        return NULL;
    *factor = (band){reader, scales, n, width, 0, lower, iterate};
    cdlab_random random = {1};
    for (size_t i = 0; i < n; i++)
        iterate[i] = cdlab_random_uniform(&random);
    return factor;
}

size_t band_factorise(band *factor, double shift)
{
    const size_t rows = factor->width + 1;
    for (size_t j = 0; j < factor->n; j++) {
        const cdlab_column column = cdlab_read_column(factor->reader, j);
        double *below = memset(factor->lower + j * rows, 0, rows * sizeof *below);
        for (size_t k = 0; k < column.count; k++) {
            const size_t i = column_row(&column, k);
            if (i >= j)
                below[i - j] = column_value(&column, k) * factor->scales[i] * factor->scales[j];
        }
        below[0] -= shift;
    }
    factor->shift = shift;
    return (size_t)LAPACKE_dpbtrf_work(LAPACK_COL_MAJOR, 'L', (lapack_int)factor->n,
                                       (lapack_int)factor->width, factor->lower, (lapack_int)rows);
}

static void substitute(const band *factor, double *x)
{
    const lapack_int n = (lapack_int)factor->n, width = (lapack_int)factor->width;
    LAPACKE_dpbtrs_work(LAPACK_COL_MAJOR, 'L', n, width, 1, factor->lower, width + 1, x, n);
}

static void solve(void *context, const double *b, double *x)
{
    const band *factor = context;
    for (size_t i = 0; i < factor->n; i++)
        x[i] = b[i] * factor->scales[i];
    substitute(factor, x);
    for (size_t i = 0; i < factor->n; i++)
        x[i] *= factor->scales[i];
}

linear_map band_inverse(band *factor)
{
    return (linear_map){factor->n, solve, factor};
}

double band_estimate(band *factor)
{
    const blasint n = (blasint)factor->n;
    for (int k = 0; k < INVERSE_ITERATIONS; k++) {
        cblas_dscal(n, 1 / cblas_dnrm2(n, factor->iterate, 1), factor->iterate, 1);
        substitute(factor, factor->iterate);
    }
    return factor->shift + 1 / cblas_dnrm2(n, factor->iterate, 1);
}

/* A shift that factorises is a lower bound and one that does not is an upper bound. So the answer
 * is bracketed however closely the eigenvalues crowd, and inverse iteration says where to try. */
double band_smallest_eigenvalue(band *factor)
{
    double low = 0, high = 1, shift = 0;
    for (int k = 0; k < MOST_SHIFTS && high - low > 1e-10 * high + 1e-15; k++) {
        const bool definite = band_factorise(factor, shift) == 0;
        low = definite ? shift : low;
        high = definite ? fmin(high, band_estimate(factor)) : shift;
        shift = high - (high - low) / (definite ? 100 : 2);
    }
    return high;
}
