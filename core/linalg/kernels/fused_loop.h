/* One sweep over the rows that adds a dense column to a vector, maps the sum, multiplies it by a
 * second column and fetches a third. For *.simd.c files only.
 *
 * To use FUSED_MAP, first define FUSED_MAP_VECTORS(r, i, v, change, count), which maps in place the
 * vectors v from row i on, to which `change` has just been added, and FUSED_MAP_ROWS(r, i, count),
 * which maps the last rows into r.mapped. */
#ifndef CDLAB_LINALG_KERNELS_FUSED_LOOP_H
#define CDLAB_LINALG_KERNELS_FUSED_LOOP_H

#include "linalg/kernels/simd.h"
#include "linalg/kernels/vectors.h"

#ifndef FUSED_MAP_VECTORS
#define FUSED_MAP_VECTORS(r, i, v, change, count) (void)(change)
#define FUSED_MAP_ROWS(r, i, count) (void)0
#endif

/* What is done to the rows before they meet the column that is being read. */
typedef enum { FUSED_READ, FUSED_ADD_ELSEWHERE, FUSED_ADD, FUSED_MAP } fused_mode;

typedef struct {
    double *sum, *mapped;
    const double *v;                /* what the column meets: sum, mapped or a third vector */
    const double *labels, *numbers; /* for the map, like the next */
    bool afresh;
} fused_vectors;

/* For the four vectors at row i, asks for as much of the next column. It is fetched from several
 * places at once, because memory serves one core faster that way than as one stream. */
SPECIALISED void fused_prefetch(const fused_columns *c, bool single, size_t i)
{
    enum { CACHE_LINE = 64 };
    const size_t size = single ? sizeof(float) : sizeof(double);
    const size_t streams = (4 * LANES * size + CACHE_LINE - 1) / CACHE_LINE;
#pragma GCC unroll 4
    for (size_t k = 0; k < streams; k++)
        __builtin_prefetch((const char *)c->next + (k * c->rows + i) * size / streams);
}

/* Makes the move on `count` vectors of rows from i on, and adds their products to `dots`. */
SPECIALISED void fused_rows(const fused_columns *c, bool single, fused_mode mode, fused_vectors r,
                            size_t i, size_t count, vec *dots)
{
    vec v[4], change[4];
#pragma GCC unroll 4
    for (size_t k = 0; k < count; k++) {
        const size_t at = i + k * LANES;
        if (mode != FUSED_READ) {
            const vec entries = vec_entries(c->moved, single, at);
            change[k] = c->delta * entries;
            v[k] = vec_fma(vec_all(c->delta), entries, vec_load(r.sum + at));
            vec_store(r.sum + at, v[k]);
        }
        if (mode == FUSED_READ || mode == FUSED_ADD_ELSEWHERE)
            v[k] = vec_load(r.v + at);
    }
    if (mode == FUSED_MAP)
        FUSED_MAP_VECTORS(r, i, v, change, count);
#pragma GCC unroll 4
    for (size_t k = 0; k < count; k++) {
        if (mode == FUSED_MAP)
            vec_store(r.mapped + i + k * LANES, v[k]);
        dots[k] = vec_fma(vec_entries(c->read, single, i + k * LANES), v[k], dots[k]);
    }
}

/* Every mode adds up in the same order, so fusing a move changes no bit of the product. */
SPECIALISED double fused_sweep(fused_columns c, bool single, fused_mode mode, fused_vectors r)
{
    vec dots[4] = {{0}};
    size_t i = 0;
    for (; i + 4 * LANES <= c.rows; i += 4 * LANES) {
        fused_prefetch(&c, single, i);
        fused_rows(&c, single, mode, r, i, 4, dots);
    }
    for (; i + LANES <= c.rows; i += LANES)
        fused_rows(&c, single, mode, r, i, 1, dots);
    for (size_t k = i; mode != FUSED_READ && k < c.rows; k++)
        r.sum[k] += c.delta * one_entry(c.moved, single, k);
    if (mode == FUSED_MAP)
        FUSED_MAP_ROWS(r, i, c.rows - i);
    double dot = vec_sum((dots[0] + dots[1]) + (dots[2] + dots[3]));
    for (; i < c.rows; i++)
        dot += one_entry(c.read, single, i) * r.v[i];
    return dot;
}

SPECIALISED double fused_loop(const fused_columns *c, fused_mode mode, fused_vectors r)
{
    return c->single ? fused_sweep(*c, true, mode, r) : fused_sweep(*c, false, mode, r);
}

#endif
