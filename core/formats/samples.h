/* A data set as it is read, a row at a time. */
#ifndef CDLAB_FORMATS_SAMPLES_H
#define CDLAB_FORMATS_SAMPLES_H

#include "formats/input/reading.h"

typedef struct {
    const reading *file;
    size_t rows, entries;
    int64_t *starts; /* of each row among the entries, which are not zero */
    int32_t *features;
    double *values;

    double *labels; /* a word stands as its place in `words` */
    span words[2];  /* the labels that are text, in the order met */
    span first_number;
} samples;

/* With room for this many rows and entries, which the caller must not exceed. */
bool samples_open(samples *data, const reading *file, size_t rows, size_t entries);

static inline void samples_add(samples *data, size_t feature, double value)
{
    if (value == 0)
        return;
    data->features[data->entries] = (int32_t)feature;
    data->values[data->entries++] = value;
}

/* Labels are either all numbers or all one of two words. `number` is NaN for a word. */
bool samples_end_row(samples *data, span label, double number);
/* After the last row: makes the words -1 and +1. */
bool samples_map_words(samples *data);
/* Then fills the file's source: dense if most entries are nonzero, and otherwise sparse. */
bool samples_finish(samples *data, size_t columns);

#endif
