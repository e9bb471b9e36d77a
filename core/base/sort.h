#ifndef CDLAB_BASE_SORT_H
#define CDLAB_BASE_SORT_H

#include <stddef.h>

/* NaN comes last. */
void sort_ascending(double *values, size_t count);

#endif
