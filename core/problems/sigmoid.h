/* The logistic residual of a vector of rows. For *.simd.c files only. It is inline because a call
 * into a library would spill the registers of the loops that it is fused with. */
#ifndef CDLAB_PROBLEMS_SIGMOID_H
#define CDLAB_PROBLEMS_SIGMOID_H

#include "linalg/simd.h"

typedef uint64_t vec_bits __attribute__((vector_size(sizeof(vec))));

/* Taylor's series to degree 12, which is exact to rounding for |t| <= log(2) / 2. The even and the
 * odd terms are two chains that run side by side. */
SPECIALISED vec vec_exp_near_zero(vec t)
{
    static const double even[] = {1 / 3628800.0, 1 / 40320.0, 1 / 720.0, 1 / 24.0, 1 / 2.0, 1};
    static const double odd[] = {1 / 362880.0, 1 / 5040.0, 1 / 120.0, 1 / 6.0, 1};
    const vec square = t * t;
    vec evens = vec_all(1 / 479001600.0), odds = vec_all(1 / 39916800.0);
#pragma GCC unroll 6
    for (size_t k = 0; k < 6; k++)
        evens = vec_fma(evens, square, vec_all(even[k]));
#pragma GCC unroll 5
    for (size_t k = 0; k < 5; k++)
        odds = vec_fma(odds, square, vec_all(odd[k]));
    return vec_fma(odds, t, evens);
}

/* exp(q) = 2^k exp(q - k log 2). Beyond |q| = 500 it stays put, so that nothing overflows and no
 * later product is subnormal. */
SPECIALISED vec vec_exp(vec q)
{
    const double rounder = 0x1.8p52; /* adding it leaves the nearest integer in the low bits */
    const double log2_high = 0x1.62e42feep-1, log2_low = 0x1.a39ef35793c76p-33;
    q = vec_max(vec_all(-500), -vec_max(vec_all(-500), -q));
    const vec rounded = vec_fma(q, vec_all(0x1.71547652b82fep0), vec_all(rounder + 1023));
    const vec k = rounded - (rounder + 1023);
    const vec t = vec_fma(k, vec_all(-log2_low), vec_fma(k, vec_all(-log2_high), q));
    return vec_exp_near_zero(t) * (vec)((vec_bits)rounded << 52);
}

/* -b / (1 + exp(b u)) */
SPECIALISED vec vec_logistic_residual(vec labels, vec image)
{
    return labels / (-1 - vec_exp(labels * image));
}

#endif
