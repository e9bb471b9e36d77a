/* Exponentials and logarithms of vectors. For *.simd.c files only.
 *
 * The exponential is inline because a call into a library would spill the registers of the loops
 * that it is fused with. One exponential is a long chain of dependent operations, so up to four
 * vectors go through each stage side by side. `count` must be a constant. */
#ifndef CDLAB_LINALG_KERNELS_EXPONENTIAL_H
#define CDLAB_LINALG_KERNELS_EXPONENTIAL_H

#include "linalg/kernels/simd.h"

#include <math.h>
#if defined(__AVX2__)
#include <sleef.h>
#endif

/* Beyond this, exp stays put, so that nothing overflows and no later product is subnormal. */
#define EXP_LARGEST 500.0
#define EXP_LOG2_E 0x1.71547652b82fep0
#define EXP_LOG_2 0x1.62e42fefa39efp-1

/* Taylor's series of exp(t) up to `degree`. */
SPECIALISED void vec_exp_series(const vec *t, int degree, size_t count, vec *sum)
{
    static const double terms[] = {1,
                                   1,
                                   1 / 2.0,
                                   1 / 6.0,
                                   1 / 24.0,
                                   1 / 120.0,
                                   1 / 720.0,
                                   1 / 5040.0,
                                   1 / 40320.0,
                                   1 / 362880.0,
                                   1 / 3628800.0,
                                   1 / 39916800.0,
                                   1 / 479001600.0};
#pragma GCC unroll 13
    for (int power = degree; power >= 0; power--)
#pragma GCC unroll 4
        for (size_t k = 0; k < count; k++)
            sum[k] = power == degree ? vec_all(terms[power])
                                     : vec_fma(sum[k], t[k], vec_all(terms[power]));
}

/* exp(q) = 2^m exp(q - m log 2), in place, for the m nearest to q / log 2. The error is that of
 * rounding q, and of a few roundings more. */
#if defined(__AVX512F__)

/* Here m is a multiple of 1/16, and a table that fits two registers halves the series. */
SPECIALISED void vec_exp_each(vec *q, size_t count)
{
    static const double powers[] = {
        0x1.0000000000000p+0, 0x1.0b5586cf9890fp+0, 0x1.172b83c7d517bp+0,
        0x1.2387a6e756238p+0, 0x1.306fe0a31b715p+0, 0x1.3dea64c123422p+0,
        0x1.4bfdad5362a27p+0, 0x1.5ab07dd485429p+0, 0x1.6a09e667f3bcdp+0,
        0x1.7a11473eb0187p+0, 0x1.8ace5422aa0dbp+0, 0x1.9c49182a3f090p+0,
        0x1.ae89f995ad3adp+0, 0x1.c199bdd85529cp+0, 0x1.d5818dcfba487p+0,
        0x1.ea4afa2a490dap+0};       /* 2^(k/16) */
    const double rounder = 0x1.8p48; /* adding it leaves 16 m in the low bits */
    vec scale[4], t[4];
#pragma GCC unroll 4
    for (size_t k = 0; k < count; k++) {
        const vec x = _mm512_min_pd(vec_all(EXP_LARGEST), vec_max(vec_all(-EXP_LARGEST), q[k]));
        const vec rounded = vec_fma(x, vec_all(EXP_LOG2_E), vec_all(rounder)),
                  m = rounded - rounder;
        t[k] = vec_fma(m, vec_all(-EXP_LOG_2), x);
        scale[k] = _mm512_scalef_pd(
            _mm512_permutex2var_pd(vec_load(powers), (__m512i)rounded, vec_load(powers + 8)), m);
    }
    vec_exp_series(t, 6, count, q);
#pragma GCC unroll 4
    for (size_t k = 0; k < count; k++)
        q[k] *= scale[k];
}

#else

SPECIALISED void vec_exp_each(vec *q, size_t count)
{
    typedef uint64_t bits __attribute__((vector_size(sizeof(vec))));
    const double rounder = 0x1.8p52 + 1023; /* adding it leaves the biased m in the low bits */
    vec scale[4], t[4];
#pragma GCC unroll 4
    for (size_t k = 0; k < count; k++) {
        const vec x = vec_clamp(q[k], vec_all(-EXP_LARGEST), vec_all(EXP_LARGEST));
        const vec rounded = vec_fma(x, vec_all(EXP_LOG2_E), vec_all(rounder));
        t[k] = vec_fma(rounded - rounder, vec_all(-EXP_LOG_2), x);
        scale[k] = (vec)((bits)rounded << 52);
    }
    vec_exp_series(t, 12, count, q);
#pragma GCC unroll 4
    for (size_t k = 0; k < count; k++)
        q[k] *= scale[k];
}

#endif

static inline vec vec_exp(vec q)
{
    vec_exp_each(&q, 1);
    return q;
}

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

#endif
