/* How a CSV file is written: from the options, or else from its content where that is plain. */
#ifndef CDLAB_FORMATS_CSV_LAYOUT_H
#define CDLAB_FORMATS_CSV_LAYOUT_H

#include "formats/csv_fields.h"

typedef struct {
    char delimiter, decimal_mark;
    size_t width;       /* fields in a row */
    const char *header; /* or NULL */
    const char *body;   /* the first row of data */
} csv_layout;

bool csv_layout_find(const reading *file, csv_layout *layout);

#endif
