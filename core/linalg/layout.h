/* Copies of a matrix, laid out so that a whole gradient reads less. Both keep every entry exactly.
 */
#ifndef CDLAB_LINALG_LAYOUT_H
#define CDLAB_LINALG_LAYOUT_H

#include "cdlab.h"

enum { SLICE_WIDTH = 8 }; /* the lanes of the widest instruction set */

static inline size_t layout_padded(size_t count)
{
    return (count + SLICE_WIDTH - 1) / SLICE_WIDTH * SLICE_WIDTH;
}

/* A dense matrix in half the bytes, if every entry is exactly a float, as counts and pixels are,
 * and there are at most 2^25 of them. Otherwise `a` itself. */
const cdlab_matrix *layout_narrowed(cdlab_pool *pool, const cdlab_matrix *a);

/* Column by column, a sparse A'v mispredicts the end of every short column. Here the columns are
 * sorted by length and interleaved in slices, each padded with zeros to its longest, so that a
 * vector lane follows one column (the format known as sliced ELLPACK). */
typedef struct {
    size_t count;
    const size_t *starts;   /* count + 1: where each slice's entries begin */
    const int32_t *columns; /* SLICE_WIDTH for each slice; past the last column, they count on */
    const int32_t *rows;
    const double *values;
} sliced_matrix;

/* NULL if memory runs out. */
const sliced_matrix *layout_sliced(cdlab_pool *pool, const cdlab_matrix *sparse);

#endif
