/* Columns of the Hubbard matrix, and products with it. */
#include "linalg/kernels/simd.h"
#include "problems/generators/hubbard.h"

#include <math.h>

typedef int32_t row_vec __attribute__((vector_size(LANES * sizeof(int32_t))));

static const double hop_sign[] = {1, -1};

static const uint16_t *hops_from(const hubbard_model *model, const spin_strings *spin, size_t s)
{
    return spin->from + s * (model->grid.sites + 1);
}

/* The lowest bit of each hop, where a double has its sign. */
static inline vec_mask sign_bits(row_vec hops)
{
#ifdef __AVX512F__
    return (vec_mask)_mm512_slli_epi64(_mm512_cvtepi32_epi64((__m256i)hops), 63);
#else
    return -__builtin_convertvector(hops & 1, vec_mask) & INT64_MIN;
#endif
}

/* Each up hop by q pairs with the few down hops by -q. Writing a whole vector of them, of which the
 * next overwrites the surplus, leaves no branch to mispredict. */
static size_t column(const void *context, size_t j, int32_t *restrict rows, double *restrict values)
{
    const hubbard_model *model = context;
    const hubbard_state state = hubbard_state_at(model, j);
    const int32_t *ups = model->up.hop + state.up * model->up.hops;
    const uint16_t *transfers = model->up.transfer + state.up * model->up.hops;
    const int32_t *downs = model->down.hop + state.down * model->down.hops;
    const uint16_t *from = hops_from(model, &model->down, state.down);
    for (size_t h = 0; h < model->down.hops + HUBBARD_OVERRUN; h += 16)
        __builtin_prefetch(downs + h);

    rows[0] = (int32_t)j;
    values[0] = hubbard_diagonal(model, state);
    const vec_mask coupling = (vec_mask)vec_all(model->coupling);
    size_t count = 1;
    for (size_t h = 0; h < model->up.hops; h++) {
        const size_t back = model->opposite[transfers[h]], pairs = from[back + 1] - from[back];
        const int32_t base = model->base[ups[h] >> 1];
        size_t k = 0;
        do {
            row_vec hops;
            memcpy(&hops, downs + from[back] + k, sizeof hops);
            const row_vec reached = base + (hops >> 1);
            memcpy(rows + count + k, &reached, sizeof reached);
            vec_store(values + count + k, (vec)(coupling ^ sign_bits(hops ^ ups[h])));
        } while ((k += LANES) < pairs);
        count += pairs;
    }
    return count;
}

/* A product applies rho_{q,up} and then rho_{-q,down}, which costs the sum of their hops where the
 * columns cost the product. It takes LANES up strings at a time, one in each lane of a panel that
 * has a vector for every down string. */

enum { STREAMS = 5 }; /* rows of x read side by side, which hides their latency */

static inline void add_rows(size_t width, const double *const *row, const double *sign,
                            double *restrict sum)
{
    size_t b = 0;
    for (; b + LANES <= width; b += LANES) {
        vec total = vec_load(sum + b);
#pragma GCC unroll 5
        for (size_t i = 0; i < STREAMS; i++)
            total = vec_fma(vec_all(sign[i]), vec_load(row[i] + b), total);
        vec_store(sum + b, total);
    }
    for (; b < width; b++)
        for (size_t i = 0; i < STREAMS; i++)
            sum[b] += sign[i] * row[i][b];
}

/* sum[b] = (rho_{q,up} x)(a, b) for the `width` down strings from `first` on. */
static void sum_up_hops(const hubbard_model *model, size_t a, size_t q, const double *x,
                        size_t first, size_t width, double *sum)
{
    const uint16_t *from = hops_from(model, &model->up, a) + q;
    const int32_t *hops = model->up.hop + a * model->up.hops;
    memset(sum, 0, width * sizeof *sum);
    for (size_t h = from[0]; h < from[1]; h += STREAMS) {
        const double *row[STREAMS];
        double sign[STREAMS];
        for (size_t i = 0; i < STREAMS; i++) {
            const int32_t hop = hops[h + i < from[1] ? h + i : h];
            row[i] = x + (model->base[hop >> 1] + (ptrdiff_t)first);
            sign[i] = h + i < from[1] ? hop_sign[hop & 1] : 0;
        }
        add_rows(width, row, sign, sum);
    }
}

/* For the up strings a .. a + lanes - 1, of momentum k. `sums` is as large as the panel. */
static void fill_panel(const hubbard_model *model, size_t k, size_t a, size_t lanes,
                       const double *x, double *sums, vec *panel)
{
    for (size_t q = 1; q < model->grid.sites; q++) {
        const size_t *downs = model->down.first + model->partner[lattice_sum(&model->grid, k, q)];
        const size_t width = downs[1] - downs[0], stride = (width + LANES - 1) / LANES * LANES;
        for (size_t lane = 0; lane < lanes; lane++)
            sum_up_hops(model, a + lane, q, x, downs[0], width, sums + lane * stride);
        for (size_t b = 0; b < width; b++) {
            vec across = {0};
#pragma GCC unroll 8
            for (size_t lane = 0; lane < LANES; lane++)
                across[lane] = sums[lane * stride + b];
            panel[downs[0] + b] = across;
        }
    }
}

static vec sum_down_hops(const spin_strings *down, size_t b, const vec *panel)
{
    const int32_t *hops = down->hop + b * down->hops;
    vec sums[4] = {{0}};
    size_t h = 0;
    for (; h + 4 <= down->hops; h += 4) {
#pragma GCC unroll 4
        for (size_t i = 0; i < 4; i++)
            sums[i] = vec_fma(vec_all(hop_sign[hops[h + i] & 1]), panel[hops[h + i] >> 1], sums[i]);
    }
    for (; h < down->hops; h++)
        sums[0] = vec_fma(vec_all(hop_sign[hops[h] & 1]), panel[hops[h] >> 1], sums[0]);
    return (sums[0] + sums[1]) + (sums[2] + sums[3]);
}

static void multiply_block(const hubbard_model *model, size_t k, const double *x, double *y,
                           double *sums, vec *panel)
{
    const size_t *ups = model->up.first + k, *downs = model->down.first + model->partner[k];
    for (size_t a = ups[0]; a < ups[1] && downs[0] < downs[1]; a += LANES) {
        const size_t lanes = ups[1] - a < LANES ? ups[1] - a : LANES;
        fill_panel(model, k, a, lanes, x, sums, panel);
        for (size_t b = downs[0]; b < downs[1]; b++) {
            const vec scattered = model->coupling * sum_down_hops(&model->down, b, panel);
            for (size_t lane = 0; lane < lanes; lane++) {
                const ptrdiff_t j = model->base[a + lane] + (ptrdiff_t)b;
                y[j] =
                    hubbard_diagonal(model, (hubbard_state){a + lane, b}) * x[j] + scattered[lane];
            }
        }
    }
}

/* A product cannot return an error, so without memory it gives NaN, which every caller reports. */
static void multiply(const void *context, const double *x, double *y)
{
    const hubbard_model *model = context;
    SCOPED cdlab_pool *scratch = cdlab_pool_create();
    vec *panel = cdlab_take(scratch, model->down.count, sizeof *panel);
    double *sums = cdlab_take(scratch, model->down.count + LANES, sizeof *panel);
    if (panel && sums)
        for (size_t k = 0; k < model->grid.sites; k++)
            multiply_block(model, k, x, y, sums, panel);
    else
        for (size_t j = 0; j < model->block[model->grid.sites]; j++)
            y[j] = NAN;
}

const hubbard_kernel_table ISA_NAME(hubbard_kernels) = {column, multiply};
