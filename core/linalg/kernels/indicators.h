/* Indicator columns, whose nonzero entries are all equal, as one bit for each row. The product of
 * two of them is a count of common bits. */
#ifndef CDLAB_LINALG_KERNELS_INDICATORS_H
#define CDLAB_LINALG_KERNELS_INDICATORS_H

#include "linalg/kernels/kernels.h"

typedef struct {
    /* Sets the column's bits among zeros, and finds its one value. False if it has two. */
    bool (*pack)(const cdlab_column *column, uint64_t *bits, double *value);
    size_t (*count_common)(size_t words, const uint64_t *a, const uint64_t *b);
} indicator_kernel_table;

ISA_DECLARE(indicator_kernel_table, indicator_kernels)

#endif
