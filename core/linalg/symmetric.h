/* Products with a symmetric matrix. A dense one is bound by memory, so only half of it is read. */
#ifndef CDLAB_LINALG_SYMMETRIC_H
#define CDLAB_LINALG_SYMMETRIC_H

#include "linalg/matrix.h"

typedef struct {
    /* y = A x from the lower triangle of a dense matrix. */
    void (*multiply)(const cdlab_matrix *matrix, const double *x, double *y);
} triangle_kernel_table;

ISA_DECLARE(triangle_kernel_table, triangle_kernels)

/* y = A x, for any storage. */
void symmetric_multiply(cdlab_reader *reader, const double *x, double *y);
/* Copies the lower triangle of a dense matrix to the upper. */
void symmetric_mirror(size_t n, double *a);

#endif
