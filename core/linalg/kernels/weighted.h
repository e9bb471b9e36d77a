/* Products of a column with a weight on each row. */
#ifndef CDLAB_LINALG_KERNELS_WEIGHTED_H
#define CDLAB_LINALG_KERNELS_WEIGHTED_H

#include "linalg/kernels/kernels.h"

typedef struct {
    /* The sums of a_i weights_i v_i and of a_i weights_i a_i, over the column's rows i. */
    double (*dot)(const cdlab_column *column, const double *weights, const double *v);
    double (*square)(const cdlab_column *column, const double *weights);
    /* product_i = a_i weights_i, for a dense column */
    void (*multiply)(const cdlab_column *column, const double *weights, double *product);
} weighted_kernel_table;

ISA_DECLARE(weighted_kernel_table, weighted_kernels)

#endif
