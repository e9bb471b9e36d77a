/* What matio takes on trust in a MATLAB file: that it is whole, that its checksums are right, and
 * that each array has the values that its sizes declare. */
#ifndef CDLAB_FORMATS_ARRAYS_MAT_CHECK_H
#define CDLAB_FORMATS_ARRAYS_MAT_CHECK_H

#include "formats/input/reading.h"

/* 5 (which MATLAB calls 6 and 7) or 73; 0 if it is neither. */
int mat_version(buffer content);
/* Version 7.3 is HDF5, whose own library checks it. */
bool mat_check(const reading *file);

#endif
