#include "linalg/kernels/kernels.h"
#include "linalg/kernels/simd.h"

/* Four sums hide the latency of the adder. */
SPECIALISED double dense_dot(size_t n, const void *a, bool single, const double *v)
{
    vec sums[4] = {{0}};
    size_t i = 0;
    for (; i + 4 * LANES <= n; i += 4 * LANES) {
#pragma GCC unroll 4
        for (size_t k = 0; k < 4; k++) {
            const size_t at = i + k * LANES;
            sums[k] = vec_fma(vec_entries(a, single, at), vec_load(v + at), sums[k]);
        }
    }
    for (; i + LANES <= n; i += LANES)
        sums[0] = vec_fma(vec_entries(a, single, i), vec_load(v + i), sums[0]);
    double sum = vec_sum((sums[0] + sums[1]) + (sums[2] + sums[3]));
    for (; i < n; i++)
        sum += one_entry(a, single, i) * v[i];
    return sum;
}

SPECIALISED void dense_add(size_t n, const void *a, bool single, double alpha, double *v)
{
    size_t i = 0;
#pragma GCC unroll 4
    for (; i + LANES <= n; i += LANES)
        vec_store(v + i, vec_fma(vec_all(alpha), vec_entries(a, single, i), vec_load(v + i)));
    for (; i < n; i++)
        v[i] += alpha * one_entry(a, single, i);
}

static double sparse_dot(size_t n, const int32_t *rows, const double *a, const double *v)
{
    double sums[4] = {0};
    size_t k = 0;
    for (; k + 4 <= n; k += 4) {
#pragma GCC unroll 4
        for (size_t lane = 0; lane < 4; lane++)
            sums[lane] += a[k + lane] * v[rows[k + lane]];
    }
    for (; k < n; k++)
        sums[0] += a[k] * v[rows[k]];
    return (sums[0] + sums[1]) + (sums[2] + sums[3]);
}

static void sparse_add(size_t n, const int32_t *rows, const double *a, double alpha, double *v)
{
#pragma GCC unroll 4
    for (size_t k = 0; k < n; k++)
        v[rows[k]] += alpha * a[k];
}

static double dot(const cdlab_column *column, const double *v)
{
    if (column->rows)
        return sparse_dot(column->count, column->rows, column->values, v);
    return column->singles ? dense_dot(column->count, column->singles, true, v)
                           : dense_dot(column->count, column->values, false, v);
}

static void add(const cdlab_column *column, double alpha, double *v)
{
    if (column->rows)
        sparse_add(column->count, column->rows, column->values, alpha, v);
    else if (column->singles)
        dense_add(column->count, column->singles, true, alpha, v);
    else
        dense_add(column->count, column->values, false, alpha, v);
}

const column_kernel_table ISA_NAME(column_kernels) = {dot, add};
