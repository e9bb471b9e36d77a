#include "linalg/factor/updated_cholesky.h"

#include <cblas.h>
#include <lapacke.h>
#include <math.h>
#include <string.h>

bool updated_cholesky_append(updated_cholesky *l, size_t added)
{
    const blasint old = (blasint)l->count, fresh = (blasint)added, stride = (blasint)l->stride;
    double *below = l->entries + l->count, *corner = below + l->count * l->stride;
    if (added == 0)
        return true;
    cblas_dtrsm(CblasColMajor, CblasRight, CblasLower, CblasTrans, CblasNonUnit, fresh, old, 1,
                l->entries, stride, below, stride);
    cblas_dsyrk(CblasColMajor, CblasLower, CblasNoTrans, fresh, old, -1, below, stride, 1, corner,
                stride);
    if (LAPACKE_dpotrf_work(LAPACK_COL_MAJOR, 'L', fresh, corner, stride) != 0)
        return false;
    l->count += added;
    return true;
}

/* Without the row, each later column has an entry above the diagonal. A Givens rotation with the
 * column before it takes that away. */
void updated_cholesky_remove(updated_cholesky *l, size_t row)
{
    const size_t count = --l->count;
    for (size_t k = 0; k <= count; k++) {
        const size_t top = k <= row ? row : k - 1;
        double *entry = l->entries + top + k * l->stride;
        memmove(entry, entry + 1, (count - top) * sizeof *entry);
    }
    for (size_t k = row; k < count; k++) {
        double *left = l->entries + k + k * l->stride, *right = left + l->stride;
        const double length = sqrt(*left * *left + *right * *right);
        cblas_drot((blasint)(count - k), left, 1, right, 1, *left / length, *right / length);
    }
}

void updated_cholesky_solve(const updated_cholesky *l, double *b)
{
    const blasint count = (blasint)l->count, stride = (blasint)l->stride;
    cblas_dtrsv(CblasColMajor, CblasLower, CblasNoTrans, CblasNonUnit, count, l->entries, stride, b,
                1);
    cblas_dtrsv(CblasColMajor, CblasLower, CblasTrans, CblasNonUnit, count, l->entries, stride, b,
                1);
}
