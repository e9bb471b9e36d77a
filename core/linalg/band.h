/* Cholesky factors of S A S - shift I, for a symmetric A and a diagonal S, in time n width^2. */
#ifndef CDLAB_LINALG_BAND_H
#define CDLAB_LINALG_BAND_H

#include "linalg/spectrum.h"

typedef struct band band;

/* The largest |i - j| of a stored entry; n - 1 for a dense matrix or a callback. */
size_t band_width(const cdlab_matrix *matrix);
/* Whether a factorisation takes no more than about a second. */
bool band_is_quick(const cdlab_matrix *matrix);

/* `scales` is the diagonal of S, and must outlive the result. */
band *band_create(cdlab_pool *pool, const cdlab_matrix *matrix, const double *scales,
                  cdlab_error *error);
/* 0, or else the size of the first leading block that is not positive definite. */
size_t band_factorise(band *factor, double shift);

/* These two need a factorisation that succeeded. A^-1, if the shift was 0: */
linear_map band_inverse(band *factor);
/* An upper estimate of the smallest eigenvalue of S A S, which improves with each call. */
double band_estimate(band *factor);

/* That eigenvalue, or 0 if it is not positive. It must be at most 1. */
double band_smallest_eigenvalue(band *factor);

#endif
