/* The vector work of a step. Lengths marked `padded` are multiples of SLICE_WIDTH. */
#ifndef CDLAB_METHODS_ACCELERATED_KERNELS_H
#define CDLAB_METHODS_ACCELERATED_KERNELS_H

#include "linalg/kernels.h"
#include "methods/accelerated/layout.h"

typedef struct {
    /* sum = u + scale v; sum may be u */
    void (*mix)(size_t padded, const double *u, double scale, const double *v, double *sum);
    /* u += alpha column and v += beta column, in one read of the column */
    void (*add_twice)(const cdlab_column *column, double alpha, double *u, double beta, double *v);
    /* product = weight A'v, which is padded */
    void (*multiply_slices)(const sliced_matrix *a, double weight, const double *v,
                            double *product);
    /* The lowest j with the largest g_j^2 weight_j. */
    size_t (*steepest)(size_t padded, const double *g, const double *weights);
    /* The gradient mapping of lasso |x|_1, which is L_j x_j clamped to g_j +- lasso. */
    void (*map_gradient)(size_t padded, const double *g, const double *lipschitz, const double *x,
                         double lasso, double *mapping);
} momentum_kernel_table;

ISA_DECLARE(momentum_kernel_table, momentum_kernels)

#endif
