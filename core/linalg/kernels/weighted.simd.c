#include "linalg/kernels/weighted.h"
#include "linalg/kernels/simd.h"

/* Without v, these two take the column itself in its place. */
SPECIALISED double dense_sum(size_t n, const void *a, bool single, const double *weights,
                             const double *v)
{
    vec sums[4] = {{0}};
    size_t i = 0;
    for (; i + 4 * LANES <= n; i += 4 * LANES) {
#pragma GCC unroll 4
        for (size_t k = 0; k < 4; k++) {
            const size_t at = i + k * LANES;
            const vec entries = vec_entries(a, single, at);
            sums[k] =
                vec_fma(entries * vec_load(weights + at), v ? vec_load(v + at) : entries, sums[k]);
        }
    }
    double sum = vec_sum((sums[0] + sums[1]) + (sums[2] + sums[3]));
    for (; i < n; i++)
        sum += one_entry(a, single, i) * weights[i] * (v ? v[i] : one_entry(a, single, i));
    return sum;
}

SPECIALISED double sparse_sum(size_t n, const int32_t *rows, const double *a, const double *weights,
                              const double *v)
{
    double even = 0, odd = 0;
    size_t k = 0;
    for (; k + 2 <= n; k += 2) {
        even += a[k] * weights[rows[k]] * (v ? v[rows[k]] : a[k]);
        odd += a[k + 1] * weights[rows[k + 1]] * (v ? v[rows[k + 1]] : a[k + 1]);
    }
    if (k < n)
        even += a[k] * weights[rows[k]] * (v ? v[rows[k]] : a[k]);
    return even + odd;
}

SPECIALISED double any_sum(const cdlab_column *column, const double *weights, const double *v)
{
    if (column->rows)
        return sparse_sum(column->count, column->rows, column->values, weights, v);
    return column->singles ? dense_sum(column->count, column->singles, true, weights, v)
                           : dense_sum(column->count, column->values, false, weights, v);
}

__attribute__((nonnull)) static double dot(const cdlab_column *column, const double *weights,
                                           const double *v)
{
    return any_sum(column, weights, v);
}

static double square(const cdlab_column *column, const double *weights)
{
    return any_sum(column, weights, NULL);
}

SPECIALISED void dense_multiply(size_t n, const void *a, bool single, const double *weights,
                                double *product)
{
    size_t i = 0;
    for (; i + LANES <= n; i += LANES)
        vec_store(product + i, vec_entries(a, single, i) * vec_load(weights + i));
    for (; i < n; i++)
        product[i] = one_entry(a, single, i) * weights[i];
}

static void multiply(const cdlab_column *column, const double *weights, double *product)
{
    if (column->singles)
        dense_multiply(column->count, column->singles, true, weights, product);
    else
        dense_multiply(column->count, column->values, false, weights, product);
}

const weighted_kernel_table ISA_NAME(weighted_kernels) = {dot, square, multiply};
