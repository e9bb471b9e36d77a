/* SplitMix64 hashes a counter, so each lane can take its own place in the stream. */
#include "linalg/kernels/draws.h"
#include "linalg/kernels/simd.h"

#include <math.h>
#include <sleef.h>

#define STRIDE 0x9e3779b97f4a7c15U /* of the counter */

typedef uint64_t vec_counter __attribute__((vector_size(sizeof(vec))));

/* The counters of the next draws, of which each lane takes `each`. */
static inline vec_counter counters_after(const cdlab_random *random, size_t each)
{
    vec_counter counter;
    for (size_t lane = 0; lane < LANES; lane++)
        counter[lane] = random->state + (each * lane + 1) * STRIDE;
    return counter;
}

static inline vec_counter bits_at(vec_counter z)
{
    z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9U;
    z = (z ^ (z >> 27)) * 0x94d049bb133111ebU;
    return z ^ (z >> 31);
}

/* cdlab_random_uniform: the top 52 bits become the fraction of a number in [1, 2). */
static inline vec uniform_at(vec_counter z)
{
    return (vec)(bits_at(z) >> 12 | 0x3ff0000000000000U) - (1 - 0x1p-53);
}

static inline vec box_muller(vec first, vec second)
{
    const vec angle = 2 * M_PI * second;
#if defined(__AVX512F__)
    return _mm512_sqrt_pd(-2 * Sleef_logd8_u35avx512f(first)) * Sleef_cosd8_u35avx512f(angle);
#elif defined(__AVX2__)
    return _mm256_sqrt_pd(-2 * Sleef_logd4_u35avx2(first)) * Sleef_cosd4_u35avx2(angle);
#elif defined(WITH_NEON)
    return vsqrtq_f64(-2 * Sleef_logd2_u35advsimd(first)) * Sleef_cosd2_u35advsimd(angle);
#else
    return (vec){sqrt(-2 * log(first[0])) * cos(angle[0]),
                 sqrt(-2 * log(first[1])) * cos(angle[1])};
#endif
}

static void draw_normals(cdlab_random *random, double deviation, size_t count, double *values)
{
    vec_counter counter = counters_after(random, 2);
    size_t i = 0;
    for (; i + LANES <= count; i += LANES, counter += 2 * LANES * STRIDE)
        vec_store(values + i,
                  deviation * box_muller(uniform_at(counter), uniform_at(counter + STRIDE)));
    random->state += 2 * i * STRIDE;
    for (; i < count; i++)
        values[i] = deviation * cdlab_random_normal(random);
}

/* The top half of a 128-bit product, from two of 64 bits. Narrower vectors would gain nothing. */
static void draw_indices(cdlab_random *random, size_t choices, size_t count, size_t *indices)
{
    cdlab_random own = *random;
    size_t i = 0;
#if defined(__AVX512F__)
    const __m512i factor = _mm512_set1_epi64((int64_t)choices);
    vec_counter counter = counters_after(&own, 1);
    for (; choices <= UINT32_MAX && i + LANES <= count; i += LANES, counter += LANES * STRIDE) {
        const vec_counter bits = bits_at(counter);
        const vec_counter low = (vec_counter)_mm512_mul_epu32((__m512i)bits, factor);
        const vec_counter high = (vec_counter)_mm512_mul_epu32((__m512i)(bits >> 32), factor);
        _mm512_storeu_si512(indices + i, (__m512i)((high + (low >> 32)) >> 32));
    }
    own.state += i * STRIDE;
#endif
    for (; i < count; i++)
        indices[i] = cdlab_random_index(&own, choices);
    *random = own;
}

const draw_kernel_table ISA_NAME(draw_kernels) = {draw_normals, draw_indices};
