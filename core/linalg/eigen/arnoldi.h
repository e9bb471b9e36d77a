/* The eigenvalue of largest modulus of a map that need not be symmetric. */
#ifndef CDLAB_LINALG_EIGEN_ARNOLDI_H
#define CDLAB_LINALG_EIGEN_ARNOLDI_H

#include "linalg/eigen/spectrum.h"

/* Up to this size the basis is complete, and the answer is that of a dense solver. */
enum { ARNOLDI_COMPLETE = 200 };

typedef struct {
    double tolerance; /* on the residual, relative to the eigenvalue */
    size_t most_products;

    double modulus;
    double *vector; /* optional: receives a unit eigenvector, or the real part of a complex one */
    size_t products;
} dominant_pair;

/* Fills the fields below the gap. Running out of products is CDLAB_NUMERICAL. */
bool arnoldi_dominant(linear_map map, dominant_pair *pair, cdlab_error *error);

#endif
