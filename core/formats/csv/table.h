/* A CSV file as a table, and the stages of reading it. Each follows the options, or else the
 * content where that is plain. Where it is not, the stage refuses the file and names its option. */
#ifndef CDLAB_FORMATS_CSV_TABLE_H
#define CDLAB_FORMATS_CSV_TABLE_H

#include "formats/csv/fields.h"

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
    size_t filled, numbers, whole, words; /* counts of its fields */
    double least, largest;                /* below the first row */
    span code; /* a value of two letters, beside which NA may be one too */
} column_survey;

typedef struct {
    span name, first, field; /* its fields in the header, the first row and the current row */
    double number;           /* of `field`, unless it is left out; NaN if it is none */
    column_use use;
    column_survey has;

    csv_level *levels; /* these are what csv_encode finds in the rows that are kept */
    size_t level_count, averaged, gaps;
    double mean;
} csv_column;

typedef enum { MISSING_REFUSED, MISSING_DROP, MISSING_MEAN, MISSING_ZERO } missing_rule;

typedef struct {
    const reading *file;
    char delimiter, decimal_mark;
    bool grouped;           /* thousands are known to be set apart */
    const char *header;     /* or NULL */
    const char *body, *end; /* the start of the first row of data, and the end of the last */
    bool row_names;         /* the first field of each row is its name */
    bool short_header;      /* and the header has no field for it */
    missing_rule missing;

    size_t width;
    csv_column *columns, *columns_end;
    csv_column **by_name; /* sorted */
} csv_table;

/* ---- The stages, in order -------------------------------------------------------------------- */

/* All up to the names of the columns, each of which starts as a feature or a margin. */
bool csv_table_open(const reading *file, csv_table *table);
/* Its part from `top` on, which may correct the width, and lists the columns. */
bool csv_find_header(csv_table *table, const char *top);
/* Ends the table before a last row of totals. */
bool csv_find_totals(csv_table *table);
/* Gives each column its use. */
bool csv_assign_columns(const csv_table *table);
/* Finds the categories, levels and means that "indicators" and "missing" call for, in a table of at
 * most `rows` rows, and notes what will be done. */
bool csv_encode(const csv_table *table, size_t rows);

/* ---- Columns --------------------------------------------------------------------------------- */

/* Finds `first` and `has` from the first rows or, with `whole`, from all. */
void csv_survey(const csv_table *table, bool whole);
bool csv_name_columns(csv_table *table);
/* NULL if there is none. `twice` is set if there is more than one. */
csv_column *csv_column_named(const csv_table *table, const char *name, bool *twice);
/* "column 3 (\"age\")" */
const char *column_title(const csv_table *table, const csv_column *column);

static inline bool holds_text(const csv_column *column)
{
    return column->has.words && !column->has.numbers;
}

static inline bool wants_indicators(const reading *file)
{
    return cdlab_get_flag(file->options, "indicators") ||
           cdlab_get_length(file->options, "indicators");
}

/* ---- The current row ------------------------------------------------------------------------- */

/* Makes it the one at `at`, and moves `at` to the next. */
bool csv_split_row(const csv_table *table, const char **at);
/* Refuses it if it is named as a total. */
bool csv_check_not_total(const csv_table *table);
/* Whether "missing" leaves it out. Each rule does if the row has no label. */
bool csv_drops_row(const csv_table *table);
/* After a row was refused: says instead that it is no data at all, if it is mostly words where the
 * others have numbers. Returns false. */
bool csv_explain_row(const csv_table *table, const char *row);

/* Whether the column's field stands for a missing value. Infinity does not. */
bool csv_is_missing(const csv_column *column);
/* The place of its field among its levels. */
size_t csv_level_of(const csv_column *column);
/* For a column whose field is no number. `advice` ends the message. */
bool csv_refuse_number(const csv_table *table, const csv_column *column, const char *advice);

#endif
