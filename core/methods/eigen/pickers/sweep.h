/* The one pass over z that a move on a dense matrix makes. */
#ifndef CDLAB_METHODS_EIGEN_PICKERS_SWEEP_H
#define CDLAB_METHODS_EIGEN_PICKERS_SWEEP_H

#include "linalg/kernels/isa.h"
#include "methods/eigen/pickers/picker.h"

enum { SWEEP_BLOCK = 128 };

typedef struct {
    size_t count; /* x_j += step and z += step A_j for each of these; there may be none */
    const size_t *chosen;
    const double *steps;
    /* The column that the last sweep fetched for this one, and the one to fetch now. n is none. */
    size_t expected, upcoming;

    /* Optional: receives the largest |scale x_i - z_i| of each block of rows, after the move. */
    double *peaks;
    double scale;
} sweep;

typedef struct {
    /* For any storage. Returns the largest of the peaks. */
    double (*run)(const eigen_iterate *it, const sweep *job);
    /* Lists in order the rows i of a block with |scale x_i - z_i| >= least, and counts them. */
    size_t (*list)(const eigen_iterate *it, double scale, size_t block, double least, size_t *rows);
} sweep_kernel_table;

ISA_DECLARE(sweep_kernel_table, sweep_kernels)

#endif
