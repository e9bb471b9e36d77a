#include "linalg/kernels/simd.h"
#include "linalg/symmetric.h"

/* Columns that share one pass over x and y, and the bytes by which each is fetched ahead. */
enum { PANEL = 8, AHEAD = LANES == 4 ? 256 : 1024 };

/* An entry below the diagonal also stands for its mirror image. Takes rows from .. to - 1. */
SPECIALISED void add_entries(const void *column, bool single, size_t j, size_t from, size_t to,
                             const double *x, double *y)
{
    for (size_t i = from; i < to; i++) {
        const double entry = one_entry(column, single, i);
        y[i] += entry * x[j];
        if (i != j)
            y[j] += entry * x[i];
    }
}

/* Columns j .. j + PANEL - 1, from the diagonal down. `stride` is the bytes of a column. */
SPECIALISED void add_panel(const char *panel, size_t stride, bool single, size_t n, size_t j,
                           const double *x, double *y)
{
    vec factors[PANEL], mirrors[PANEL] = {{0}};
    for (size_t c = 0; c < PANEL; c++)
        factors[c] = vec_all(x[j + c]);
    size_t i = j + PANEL;
    for (; i + LANES <= n; i += LANES) {
        const vec xi = vec_load(x + i);
        vec yi = vec_load(y + i);
#pragma GCC unroll 8
        for (size_t c = 0; c < PANEL; c++) {
            __builtin_prefetch(panel + c * stride + i * (single ? 4 : 8) + AHEAD);
            const vec entries = vec_entries(panel + c * stride, single, i);
            yi = vec_fma(entries, factors[c], yi);
            mirrors[c] = vec_fma(entries, xi, mirrors[c]);
        }
        vec_store(y + i, yi);
    }
#pragma GCC unroll 8
    for (size_t c = 0; c < PANEL; c++)
        y[j + c] += vec_sum(mirrors[c]);
    for (size_t c = 0; c < PANEL; c++) {
        add_entries(panel + c * stride, single, j + c, j + c, j + PANEL, x, y);
        add_entries(panel + c * stride, single, j + c, i, n, x, y);
    }
}

SPECIALISED void add_triangle(const char *entries, bool single, size_t n, const double *x,
                              double *y)
{
    const size_t stride = n * (single ? sizeof(float) : sizeof(double));
    size_t j = 0;
    for (; j + PANEL <= n; j += PANEL)
        add_panel(entries + j * stride, stride, single, n, j, x, y);
    for (; j < n; j++)
        add_entries(entries + j * stride, single, j, j, n, x, y);
}

static void multiply(const cdlab_matrix *matrix, const double *x, double *y)
{
    memset(y, 0, matrix->rows * sizeof *y);
    if (matrix->storage == CDLAB_SINGLE)
        add_triangle((const char *)matrix->singles, true, matrix->rows, x, y);
    else
        add_triangle((const char *)matrix->values, false, matrix->rows, x, y);
}

const triangle_kernel_table ISA_NAME(triangle_kernels) = {multiply};
