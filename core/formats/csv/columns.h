/* A CSV file as a table, which is read a row at a time. */
#ifndef CDLAB_FORMATS_CSV_COLUMNS_H
#define CDLAB_FORMATS_CSV_COLUMNS_H

#include "formats/csv/layout.h"

typedef enum {
    FEATURE,
    CATEGORY, /* gives an indicator column for each of its levels */
    LABEL,
    IGNORED,
    MARGIN /* empty from top to bottom */
} column_use;

/* One of the values of a category. */
typedef struct {
    span text;
    double number; /* NaN if it is none */
    double share;  /* of the rows that have a value */
} csv_level;

typedef struct {
    span name, first, field; /* its fields in the header, the first row and the current row */
    double number;           /* of `field`, unless it is left out; NaN if it is none */
    column_use use;

    /* What csv_encode finds. */
    span code; /* a value of two letters, beside which NA may be one too */
    csv_level *levels;
    size_t level_count;
    double mean;
} csv_column;

typedef struct {
    const reading *file;
    csv_layout layout;
    csv_column *columns;
    csv_column **by_name; /* sorted, without regard to case */
    size_t names;         /* 0 without a header */
} csv_table;

/* Each column starts as a feature or a margin. */
bool csv_table_open(const reading *file, csv_table *table);
/* NULL if there is none. `twice` is set if there is more than one. */
csv_column *csv_column_named(const csv_table *table, const char *name, bool *twice);
/* Sets the `field` and `number` of each column from the row at `at`, and moves `at` to the next
 * row. */
bool csv_split_row(const csv_table *table, const char **at);
/* For a column whose current field is no number. `advice` ends the message. */
bool csv_refuse_number(const csv_table *table, const csv_column *column, const char *advice);
/* After a row was refused: says instead that it is no data at all, if it is mostly words where the
 * others have numbers. Returns false. */
bool csv_explain_row(const csv_table *table, const char *row);
/* Whether the field is a number, be it with the wrong decimal mark or in a format. */
bool field_is_numeric(span field);
/* "column 3 (\"age\")" */
const char *column_title(const csv_table *table, const csv_column *column);

#endif
