/* The sizes that a file may ask for. */
#ifndef CDLAB_FORMATS_INPUT_CAPACITY_H
#define CDLAB_FORMATS_INPUT_CAPACITY_H

#include "formats/input/reading.h"

/* The widest public LIBSVM sets have 5.5e7 features, and the longest 1.5e8 rows. */
#define LARGEST_SIDE 500000000.0
#define MOST_ENTRIES 20000000000.0

/* Refuses sizes past the limits, or past what this computer's memory can read and then solve. */
bool check_capacity(const reading *file, const char *at, double rows, double columns,
                    double entries);

/* A data set of which this holds is stored dense, whatever its file's format. */
static inline bool is_mostly_nonzero(double nonzeros, size_t rows, size_t columns)
{
    return 2 * nonzeros > (double)rows * (double)columns;
}

#endif
