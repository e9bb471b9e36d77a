/* Writes doubles as NumPy's .npy files, in this computer's byte order. */
#ifndef CDLAB_FORMATS_ARRAYS_NPY_WRITE_H
#define CDLAB_FORMATS_ARRAYS_NPY_WRITE_H

#include "cdlab.h"

/* A matrix stored by columns, or a vector of `rows` values if `columns` is 0. It is saved as
 * file_write saves. */
bool npy_write(const char *path, const double *values, size_t rows, size_t columns,
               cdlab_error *error);

#endif
