/* A copy of a sparse matrix, laid out for A'v.
 *
 * Column by column, that product mispredicts the end of every short column. Here the columns are
 * sorted by length and interleaved in slices of SLICE_WIDTH, each padded with zeros to its longest,
 * so that a vector lane follows one column (the SELL format of Kreutzer and others, 2014). */
#ifndef CDLAB_METHODS_ACCELERATED_SLICES_H
#define CDLAB_METHODS_ACCELERATED_SLICES_H

#include "cdlab.h"

enum { SLICE_WIDTH = 8 };

typedef struct {
    size_t count;
    const size_t *starts;   /* count + 1: where each slice's entries begin */
    const int32_t *columns; /* SLICE_WIDTH for each slice; past the last column, they count on */
    const int32_t *rows;
    const double *values;
} sliced_matrix;

/* NULL if memory runs out. */
const sliced_matrix *slices_create(cdlab_pool *pool, const cdlab_matrix *sparse);

#endif
