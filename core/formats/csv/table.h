/* A CSV file as a table, and the stages of reading it. Each follows the options, or else the
 * content where that is plain. */
#ifndef CDLAB_FORMATS_CSV_TABLE_H
#define CDLAB_FORMATS_CSV_TABLE_H

#include "base/files.h"
#include "formats/csv/fields.h"

/* ---- How the file is written ----------------------------------------------------------------- */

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

/* ---- Its columns, which are read a row at a time --------------------------------------------- */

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
    bool has_numbers, has_words;
    span code; /* a value of two letters, beside which NA may be one too */
    csv_level *levels;
    size_t level_count, numbers, gaps; /* in the rows that are kept */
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

/* ---- What is no feature of a sample ---------------------------------------------------------- */

/* Ends the table before a last row of totals. */
bool csv_find_totals(csv_table *table);
/* Refuses the current row if it is named as a total. */
bool csv_check_not_total(const csv_table *table);
/* Gives each column its use. */
bool csv_assign_columns(const csv_table *table);

/* ---- Numbers for the fields that hold none: the options "indicators" and "missing" ----------- */

typedef enum { MISSING_REFUSED, MISSING_DROP, MISSING_MEAN, MISSING_ZERO } missing_rule;

missing_rule csv_missing_rule(const reading *file);
/* Whether the column's current field stands for a missing value. Infinity does not. */
bool csv_is_missing(const csv_column *column);
/* Whether the rule leaves the current row out. Each rule does if the row has no label. */
bool csv_drops_row(const csv_table *table, missing_rule rule);

/* Finds the categories, their levels and the means that the options call for, in a table of at most
 * `rows` rows, and notes what will be done. `filled` is the count of entries that means will add.
 */
bool csv_encode(const csv_table *table, size_t rows, size_t *filled);
/* The place among the column's levels of its current field. */
size_t csv_level_of(const csv_column *column);

#endif
