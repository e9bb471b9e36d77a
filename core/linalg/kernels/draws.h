/* Many random values at once. */
#ifndef CDLAB_LINALG_KERNELS_DRAWS_H
#define CDLAB_LINALG_KERNELS_DRAWS_H

#include "cdlab.h"
#include "linalg/kernels/isa.h"

typedef struct {
    /* To rounding, `deviation` times what `count` calls of cdlab_random_normal would give, and it
     * leaves the stream where they would. */
    void (*normals)(cdlab_random *random, double deviation, size_t count, double *values);
    /* Exactly what `count` calls of cdlab_random_index would give, for this many choices. */
    void (*indices)(cdlab_random *random, size_t choices, size_t count, size_t *indices);
} draw_kernel_table;

ISA_DECLARE(draw_kernel_table, draw_kernels)

#endif
