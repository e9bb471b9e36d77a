/* The one pass over z that a move on a dense matrix makes. */
#ifndef CDLAB_METHODS_EIGEN_SWEEP_H
#define CDLAB_METHODS_EIGEN_SWEEP_H

#include "linalg/isa.h"
#include "methods/eigen/picker.h"

enum { SWEEP_BLOCK = 128 };

typedef struct {
    size_t count; /* x_j += step and z += step A_j for each of these; there may be none */
    const size_t *chosen;
    const double *steps;
    size_t upcoming; /* a column to fetch meanwhile, because it is likely to be next; n: none */

    /* Optional: receives the largest |scale x_i - z_i| of each block of rows, after the move. */
    double *peaks;
    double scale;
} sweep;

typedef struct {
    /* For any storage. Returns the largest of the peaks. */
    double (*run)(const eigen_iterate *it, const sweep *job);
} sweep_kernel_table;

ISA_DECLARE(sweep_kernel_table, sweep_kernels)

#endif
