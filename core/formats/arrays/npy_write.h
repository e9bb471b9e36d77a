/* Writes doubles as NumPy's .npy files, in this computer's byte order. */
#ifndef CDLAB_FORMATS_ARRAYS_NPY_WRITE_H
#define CDLAB_FORMATS_ARRAYS_NPY_WRITE_H

#include "cdlab.h"

/* The values start at this byte of the file, whatever their shape. */
enum { NPY_HEADER_SIZE = 128 };

typedef struct {
    char bytes[NPY_HEADER_SIZE];
} npy_header;

/* For a matrix stored by columns, or for a vector of `rows` values if `columns` is 0. */
npy_header npy_header_of(size_t rows, size_t columns);
/* The header and the values, saved as file_write saves. */
bool npy_write(const char *path, const double *values, size_t rows, size_t columns,
               cdlab_error *error);

#endif
