/* A vector of doubles as wide as the instruction set being compiled. For *.simd.c files only.
 * The arithmetic and comparison operators work on it lane by lane. */
#ifndef CDLAB_LINALG_KERNELS_SIMD_H
#define CDLAB_LINALG_KERNELS_SIMD_H

#include <stddef.h>
#include <stdint.h>
#include <string.h>

#if defined(__AVX512F__)
#include <immintrin.h>
#define LANES ((size_t)8)
#elif defined(__AVX2__)
#include <immintrin.h>
#define LANES ((size_t)4)
#elif defined(WITH_NEON)
#include <arm_neon.h>
#define LANES ((size_t)2)
#else
#define LANES ((size_t)2)
#endif

/* The build defines ISA_SUFFIX as _portable, _avx2, _avx512 or _neon, and WITH_NEON for the last.
 */
#define ISA_PASTE(a, b) a##b
#define ISA_JOIN(a, b) ISA_PASTE(a, b)
#define ISA_NAME(table) ISA_JOIN(table, ISA_SUFFIX)

/* For a loop body that takes a constant flag, so that each caller gets its own loop. */
#define SPECIALISED static inline __attribute__((always_inline))

typedef double vec __attribute__((vector_size(LANES * sizeof(double))));
/* What a comparison gives: all ones or all zeros in each lane. */
typedef __typeof__((vec){0} < (vec){0}) vec_mask;

static inline vec vec_all(double value)
{
    return value - (vec){0};
}

static inline vec vec_load(const double *from)
{
    vec v;
    memcpy(&v, from, sizeof v);
    return v;
}

static inline vec vec_load_singles(const float *from)
{
#if defined(__AVX512F__)
    return _mm512_cvtps_pd(_mm256_loadu_ps(from));
#elif defined(__AVX2__)
    return _mm256_cvtps_pd(_mm_loadu_ps(from));
#elif defined(WITH_NEON)
    return (vec)vcvt_f64_f32(vld1_f32(from));
#else
    return (vec){from[0], from[1]};
#endif
}

static inline void vec_store(double *to, vec v)
{
    memcpy(to, &v, sizeof v);
}

/* The next vector of an array that has `left` entries to go, padded with zeros; and the reverse. */
static inline vec vec_load_some(const double *from, size_t left)
{
    if (left >= LANES)
        return vec_load(from);
#if defined(__AVX512F__)
    return _mm512_maskz_loadu_pd((__mmask8)((1U << left) - 1), from);
#else
    vec v = {0};
    for (size_t lane = 0; lane < left; lane++)
        v[lane] = from[lane];
    return v;
#endif
}

static inline void vec_store_some(double *to, size_t left, vec v)
{
    if (left >= LANES)
        vec_store(to, v);
    for (size_t lane = 0; left < LANES && lane < left; lane++)
        to[lane] = v[lane];
}

/* a b + c, fused where the processor can. */
static inline vec vec_fma(vec a, vec b, vec c)
{
#if defined(__AVX512F__)
    return _mm512_fmadd_pd(a, b, c);
#elif defined(__AVX2__)
    return _mm256_fmadd_pd(a, b, c);
#elif defined(WITH_NEON)
    return (vec)vfmaq_f64((float64x2_t)c, (float64x2_t)a, (float64x2_t)b);
#else
    return a * b + c;
#endif
}

static inline vec vec_select(vec_mask mask, vec yes, vec no)
{
#ifdef WITH_NEON
    return (vec)vbslq_f64((uint64x2_t)mask, (float64x2_t)yes, (float64x2_t)no);
#else
    return (vec)((mask & (vec_mask)yes) | (~mask & (vec_mask)no));
#endif
}

static inline vec vec_abs(vec v)
{
#ifdef WITH_NEON
    return (vec)vabsq_f64((float64x2_t)v);
#else
    return (vec)((vec_mask)v & INT64_MAX);
#endif
}

/* b where either is NaN, which neither of NEON's own maxima gives. */
static inline vec vec_max(vec a, vec b)
{
#if defined(__AVX512F__)
    return _mm512_max_pd(a, b);
#elif defined(__AVX2__)
    return _mm256_max_pd(a, b);
#else
    return vec_select(a > b, a, b);
#endif
}

/* v brought between low and high; NaN stays. */
static inline vec vec_clamp(vec v, vec low, vec high)
{
    return vec_max(low, -vec_max(-high, -v));
}

/* One bit for each lane. */
static inline uint32_t vec_at_least(vec a, vec b)
{
#if defined(__AVX512F__)
    return _mm512_cmp_pd_mask(a, b, _CMP_GE_OQ);
#elif defined(__AVX2__)
    return (uint32_t)_mm256_movemask_pd((vec)(a >= b));
#else
    return (a[0] >= b[0]) + 2U * (a[1] >= b[1]);
#endif
}

static inline double vec_sum(vec v)
{
#if defined(__AVX512F__)
    return _mm512_reduce_add_pd(v);
#elif defined(__AVX2__)
    return (v[0] + v[2]) + (v[1] + v[3]);
#elif defined(WITH_NEON)
    return vaddvq_f64((float64x2_t)v);
#else
    return v[0] + v[1];
#endif
}

static inline double vec_largest(vec v)
{
#if defined(__AVX512F__)
    return _mm512_reduce_max_pd(v);
#else
    double largest = v[0];
    for (size_t lane = 1; lane < LANES; lane++)
        largest = v[lane] > largest ? v[lane] : largest;
    return largest;
#endif
}

/* Entries i, i + 1, ... of a dense column that is stored in either precision. */
SPECIALISED vec vec_entries(const void *column, _Bool single, size_t i)
{
    return single ? vec_load_singles((const float *)column + i)
                  : vec_load((const double *)column + i);
}

SPECIALISED double one_entry(const void *column, _Bool single, size_t i)
{
    return single ? ((const float *)column)[i] : ((const double *)column)[i];
}

#endif
