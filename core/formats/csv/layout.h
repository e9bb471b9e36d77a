/* How a CSV file is written: from the options, or else from its content where that is plain. */
#ifndef CDLAB_FORMATS_CSV_LAYOUT_H
#define CDLAB_FORMATS_CSV_LAYOUT_H

#include "formats/csv/fields.h"

typedef struct {
    char delimiter, decimal_mark;
    bool grouped;       /* thousands are known to be set apart */
    size_t width;       /* fields in a row */
    const char *header; /* or NULL */
    const char *body;   /* the first row of data */
    const char *end;    /* of the last */
    bool row_names;     /* the first field of each row is its name */
    bool short_header;  /* and the header has no field for it */
} csv_layout;

/* A field's number as this file writes them, or NaN. */
double csv_value(const csv_layout *layout, span field);

bool wants_indicators(const reading *file);

/* Finds the delimiter and the usual width. Returns where the header is to be looked for, or NULL.
 */
const char *csv_find_delimiter(const reading *file, csv_layout *layout);
/* Then the header, the body and the row names, which may correct the width. */
bool csv_find_header(const reading *file, const char *top, csv_layout *layout);
bool csv_find_decimal_mark(const reading *file, csv_layout *layout);

#endif
