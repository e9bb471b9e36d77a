#include "linalg/kernels/vectors.h"
#include "linalg/kernels/fused_loop.h"

#include <math.h>

static void mix(size_t padded, const double *u, double factor, const double *v, double *sum)
{
#pragma GCC unroll 4
    for (size_t i = 0; i < padded; i += LANES)
        vec_store(sum + i, vec_fma(vec_all(factor), vec_load(v + i), vec_load(u + i)));
}

SPECIALISED void dense_add_twice(size_t n, const void *a, bool single, double alpha, double *u,
                                 double beta, double *v)
{
    size_t i = 0;
#pragma GCC unroll 2
    for (; i + LANES <= n; i += LANES) {
        const vec entries = vec_entries(a, single, i);
        vec_store(u + i, vec_fma(vec_all(alpha), entries, vec_load(u + i)));
        vec_store(v + i, vec_fma(vec_all(beta), entries, vec_load(v + i)));
    }
    for (; i < n; i++) {
        u[i] += alpha * one_entry(a, single, i);
        v[i] += beta * one_entry(a, single, i);
    }
}

static void sparse_add_twice(size_t n, const int32_t *rows, const double *a, double alpha,
                             double *u, double beta, double *v)
{
#pragma GCC unroll 2
    for (size_t k = 0; k < n; k++) {
        const double entry = a[k];
        u[rows[k]] += alpha * entry;
        v[rows[k]] += beta * entry;
    }
}

static void add_twice(const cdlab_column *column, double alpha, double *u, double beta, double *v)
{
    if (column->rows)
        sparse_add_twice(column->count, column->rows, column->values, alpha, u, beta, v);
    else if (column->singles)
        dense_add_twice(column->count, column->singles, true, alpha, u, beta, v);
    else
        dense_add_twice(column->count, column->values, false, alpha, u, beta, v);
}

static inline vec gather(const double *v, const int32_t *rows)
{
    vec gathered = {0};
#pragma GCC unroll 8
    for (size_t lane = 0; lane < LANES; lane++)
        gathered[lane] = v[rows[lane]];
    return gathered;
}

static void multiply_slices(const sliced_matrix *a, double weight, const double *v, double *product)
{
    for (size_t s = 0; s < a->count; s++) {
        vec sums[SLICE_WIDTH / LANES] = {{0}};
        for (size_t k = a->starts[s]; k < a->starts[s + 1]; k += SLICE_WIDTH) {
#pragma GCC unroll 4
            for (size_t part = 0; part < SLICE_WIDTH / LANES; part++) {
                const size_t at = k + part * LANES;
                sums[part] = vec_fma(vec_load(a->values + at), gather(v, a->rows + at), sums[part]);
            }
        }
        for (size_t c = 0; c < SLICE_WIDTH; c++)
            product[a->columns[s * SLICE_WIDTH + c]] = weight * sums[c / LANES][c % LANES];
    }
}

/* Each lane keeps its own best. Indices rise, so the latest winner is the largest; taking it that
 * way keeps the comparison off the chain from one round to the next. */
static size_t steepest(size_t padded, const double *g, const double *weights)
{
    static const double first_indices[SLICE_WIDTH] = {0, 1, 2, 3, 4, 5, 6, 7};
    vec index = vec_load(first_indices), best = {0}, best_index = {0};
#pragma GCC unroll 2
    for (size_t j = 0; j < padded; j += LANES) {
        const vec slope = vec_load(g + j), score = slope * slope * vec_load(weights + j);
        best_index = vec_max(vec_select(score > best, index, (vec){0}), best_index);
        best = vec_max(score, best);
        index += (double)LANES;
    }
    const vec_mask winners = best == vec_all(vec_largest(best));
    return (size_t)-vec_largest(vec_select(winners, -best_index, vec_all(-INFINITY)));
}

static void scale(size_t padded, double factor, double *v)
{
    for (size_t i = 0; i < padded; i += LANES)
        vec_store(v + i, factor * vec_load(v + i));
}

static void subtract_product(size_t padded, const double *u, const double *v, const double *w,
                             double *result)
{
    for (size_t i = 0; i < padded; i += LANES)
        vec_store(result + i, vec_load(u + i) - vec_load(v + i) * vec_load(w + i));
}

static void scale_difference(size_t padded, const double *scales, const double *u, double *v)
{
    for (size_t i = 0; i < padded; i += LANES)
        vec_store(v + i, vec_load(scales + i) * (vec_load(u + i) - vec_load(v + i)));
}

static double add_and_dot(const fused_columns *columns, double *sum, const double *v)
{
    const fused_vectors vectors = {.sum = sum, .v = v};
    return columns->delta == 0 ? fused_loop(columns, FUSED_READ, vectors)
           : sum == v          ? fused_loop(columns, FUSED_ADD, vectors)
                               : fused_loop(columns, FUSED_ADD_ELSEWHERE, vectors);
}

static double squared_distance(size_t count, const double *u, const double *v)
{
    vec sum = {0};
    for (size_t i = 0; i < count; i += LANES) {
        const vec apart = vec_load_some(u + i, count - i) - vec_load_some(v + i, count - i);
        sum += apart * apart;
    }
    return vec_sum(sum);
}

static double weighted_squares(const cdlab_column *column, const double *weights, double *largest)
{
    vec sums = {0}, sizes = {0};
    size_t e = 0;
    for (; e + LANES <= column->count; e += LANES) {
        const vec a =
            column->singles ? vec_load_singles(column->singles + e) : vec_load(column->values + e);
        sums += a * a * vec_load(weights + e);
        sizes = vec_max(sizes, vec_abs(a));
    }
    double sum = vec_sum(sums);
    *largest = vec_largest(sizes);
    for (; e < column->count; e++) {
        const double a = fabs(column_value(column, e));
        sum += a * a * weights[e];
        *largest = a > *largest ? a : *largest;
    }
    return sum;
}

static void round_to_singles(size_t count, const double *values, float *singles)
{
    typedef float narrow __attribute__((vector_size(LANES * sizeof(float))));
    size_t i = 0;
    for (; i + LANES <= count; i += LANES) {
        const narrow rounded = __builtin_convertvector(vec_load(values + i), narrow);
        memcpy(singles + i, &rounded, sizeof rounded);
    }
    for (; i < count; i++)
        singles[i] = (float)values[i];
}

const vector_kernel_table ISA_NAME(vector_kernels) = {
    mix,       scale,       subtract_product, scale_difference, steepest,        multiply_slices,
    add_twice, add_and_dot, weighted_squares, squared_distance, round_to_singles};
