/* Many normal values at once. */
#ifndef CDLAB_LINALG_KERNELS_NORMALS_H
#define CDLAB_LINALG_KERNELS_NORMALS_H

#include "cdlab.h"
#include "linalg/kernels/isa.h"

typedef struct {
    /* To rounding, `deviation` times what `count` calls of cdlab_random_normal would give, and it
     * leaves the stream where they would. */
    void (*draw)(cdlab_random *random, double deviation, size_t count, double *values);
} normal_kernel_table;

ISA_DECLARE(normal_kernel_table, normal_kernels)

#endif
