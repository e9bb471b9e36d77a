#include "problems/loss_kernels.h"
#include "problems/sigmoid.h"

#include <math.h>
#include <sleef.h>

enum { CACHE_LINE = 64 };

static inline vec vec_log1p(vec v)
{
#if defined(__AVX512F__)
    return Sleef_log1pd8_u10avx512f(v);
#elif defined(__AVX2__)
    return Sleef_log1pd4_u10avx2(v);
#else
    return (vec){log1p(v[0]), log1p(v[1])};
#endif
}

/* The next vector of an array that has `left` entries to go, padded with zeros. */
static inline vec load_some(const double *from, size_t left)
{
    if (left >= LANES)
        return vec_load(from);
    vec v = {0};
    for (size_t lane = 0; lane < left; lane++)
        v[lane] = from[lane];
    return v;
}

static void logistic_residuals(size_t rows, const double *labels, const double *image,
                               double *residual)
{
    size_t i = 0;
    for (; i + 4 * LANES <= rows; i += 4 * LANES) {
        vec u[4] = {vec_load(image + i), vec_load(image + i + LANES),
                    vec_load(image + i + 2 * LANES), vec_load(image + i + 3 * LANES)};
        vec_logistic_residuals(labels + i, u, 4);
#pragma GCC unroll 4
        for (size_t k = 0; k < 4; k++)
            vec_store(residual + i + k * LANES, u[k]);
    }
    for (; i + LANES <= rows; i += LANES)
        vec_store(residual + i, vec_logistic_residual(vec_load(labels + i), vec_load(image + i)));
    if (i == rows)
        return;
    const vec last =
        vec_logistic_residual(load_some(labels + i, rows - i), load_some(image + i, rows - i));
    for (size_t lane = 0; i + lane < rows; lane++)
        residual[i + lane] = last[lane];
}

/* At margin q the loss is max(-q, 0) + log1p(exp(-|q|)). A padded lane has the label 0. */
static double logistic_total(size_t rows, const double *labels, const double *image)
{
    vec sum = {0}, lost = {0};
    for (size_t i = 0; i < rows; i += LANES) {
        const vec b = load_some(labels + i, rows - i), q = b * load_some(image + i, rows - i);
        const vec loss = vec_max(vec_all(0), -q) + vec_log1p(vec_exp(-vec_abs(q)));
        const vec term = vec_abs(b) * loss - lost, next = sum + term;
        lost = (next - sum) - term;
        sum = next;
    }
    return vec_sum(sum) - vec_sum(lost);
}

/* The rows are packed a batch at a time, so that the exponentials run on whole vectors. */
static void sparse_logistic_move(const cdlab_column *column, double delta, const double *labels,
                                 double *image, double *residual)
{
    enum { BATCH = 128 };
    double b[BATCH], u[BATCH];
    for (size_t first = 0; first < column->count; first += BATCH) {
        const size_t count = column->count - first < BATCH ? column->count - first : BATCH;
        const int32_t *rows = column->rows + first;
        for (size_t k = 0; k < count; k++) {
            b[k] = labels[rows[k]];
            u[k] = image[rows[k]] += delta * column->values[first + k];
        }
        logistic_residuals(count, b, u, u);
        for (size_t k = 0; k < count; k++)
            residual[rows[k]] = u[k];
    }
}

static void logistic_move(const cdlab_column *column, double delta, const double *labels,
                          double *image, double *residual)
{
    if (column->rows) {
        sparse_logistic_move(column, delta, labels, image, residual);
        return;
    }
    ISA_NAME(column_kernels).add(column, delta, image);
    logistic_residuals(column->count, labels, image, residual);
}

static double logistic_curvature(const cdlab_column *column, const double *residual,
                                 double *largest)
{
    vec sums = {0}, sizes = {0};
    size_t e = 0;
    for (; !column->rows && e + LANES <= column->count; e += LANES) {
        const vec a =
            column->singles ? vec_load_singles(column->singles + e) : vec_load(column->values + e);
        const vec s = vec_abs(vec_load(residual + e));
        sums += a * a * (s * (1 - s));
        sizes = vec_max(sizes, vec_abs(a));
    }
    double sum = vec_sum(sums), size = vec_largest(sizes);
    for (; e < column->count; e++) {
        const double a = fabs(column_value(column, e)), s = fabs(residual[column_row(column, e)]);
        sum += a * a * (s * (1 - s));
        size = a > size ? a : size;
    }
    *largest = size;
    return sum;
}

/* For the four vectors at row i, asks for as much of the next column. It is fetched from several
 * places at once, because memory serves one core faster that way than as one stream. */
SPECIALISED void fetch_ahead(const column_relay *c, bool single, size_t i)
{
    const size_t size = single ? sizeof(float) : sizeof(double);
    const size_t streams = (4 * LANES * size + CACHE_LINE - 1) / CACHE_LINE;
#pragma GCC unroll 4
    for (size_t k = 0; k < streams; k++)
        __builtin_prefetch((const char *)c->after + (k * c->rows + i) * size / streams);
}

/* What is done to the rows before they meet the column that is being read. */
typedef enum { RELAY_READ, RELAY_ADD_ELSEWHERE, RELAY_ADD, RELAY_LOGISTIC } relay_mode;

typedef struct {
    const double *labels, *v;
    double *sum, *residual;
} relay_vectors;

/* Makes the move on `count` vectors of rows from i on, and adds their products to `dots`. */
SPECIALISED void relay_rows(const column_relay *c, bool single, relay_mode mode, relay_vectors r,
                            size_t i, size_t count, vec *dots)
{
    vec v[4];
#pragma GCC unroll 4
    for (size_t k = 0; k < count; k++) {
        const size_t at = i + k * LANES;
        if (mode != RELAY_READ) {
            v[k] =
                vec_fma(vec_all(c->delta), vec_entries(c->moved, single, at), vec_load(r.sum + at));
            vec_store(r.sum + at, v[k]);
        }
        if (mode == RELAY_READ || mode == RELAY_ADD_ELSEWHERE)
            v[k] = vec_load(r.v + at);
    }
    if (mode == RELAY_LOGISTIC)
        vec_logistic_residuals(r.labels + i, v, count);
#pragma GCC unroll 4
    for (size_t k = 0; k < count; k++) {
        if (mode == RELAY_LOGISTIC)
            vec_store(r.residual + i + k * LANES, v[k]);
        dots[k] = vec_fma(vec_entries(c->read, single, i + k * LANES), v[k], dots[k]);
    }
}

/* Every mode adds up in the same order, so fusing a move changes no bit of the product. */
SPECIALISED double run_relay(column_relay c, bool single, relay_mode mode, relay_vectors r)
{
    vec dots[4] = {{0}};
    size_t i = 0;
    for (; i + 4 * LANES <= c.rows; i += 4 * LANES) {
        fetch_ahead(&c, single, i);
        relay_rows(&c, single, mode, r, i, 4, dots);
    }
    for (; i + LANES <= c.rows; i += LANES)
        relay_rows(&c, single, mode, r, i, 1, dots);
    for (size_t k = i; mode != RELAY_READ && k < c.rows; k++)
        r.sum[k] += c.delta * one_entry(c.moved, single, k);
    if (mode == RELAY_LOGISTIC)
        logistic_residuals(c.rows - i, r.labels + i, r.sum + i, r.residual + i);
    double dot = vec_sum((dots[0] + dots[1]) + (dots[2] + dots[3]));
    for (; i < c.rows; i++)
        dot += one_entry(c.read, single, i) * r.v[i];
    return dot;
}

SPECIALISED double relay_in_mode(const column_relay *c, relay_mode mode, relay_vectors r)
{
    return c->single ? run_relay(*c, true, mode, r) : run_relay(*c, false, mode, r);
}

static double relay(const column_relay *c, double *sum, const double *v)
{
    const relay_vectors r = {.v = v, .sum = sum};
    return c->delta == 0 ? relay_in_mode(c, RELAY_READ, r)
           : sum == v    ? relay_in_mode(c, RELAY_ADD, r)
                         : relay_in_mode(c, RELAY_ADD_ELSEWHERE, r);
}

static double logistic_relay(const column_relay *c, const double *labels, double *image,
                             double *residual)
{
    const relay_vectors r = {.labels = labels, .v = residual, .sum = image, .residual = residual};
    return c->delta == 0 ? relay(c, image, residual) : relay_in_mode(c, RELAY_LOGISTIC, r);
}

static double squared_distance(size_t count, const double *u, const double *v)
{
    vec sum = {0};
    for (size_t i = 0; i < count; i += LANES) {
        const vec apart = load_some(u + i, count - i) - load_some(v + i, count - i);
        sum += apart * apart;
    }
    return vec_sum(sum);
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

const loss_kernel_table ISA_NAME(loss_kernels) = {
    logistic_residuals, logistic_total,   logistic_move,   logistic_curvature, relay,
    logistic_relay,     squared_distance, round_to_singles};
