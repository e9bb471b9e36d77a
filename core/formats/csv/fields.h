/* The fields of delimited text, quoted as in RFC 4180. */
#ifndef CDLAB_FORMATS_CSV_FIELDS_H
#define CDLAB_FORMATS_CSV_FIELDS_H

#include "formats/input/reading.h"

/* Start from (field_cursor){record, delimiter}. A space as delimiter stands for any blanks. */
typedef struct {
    const char *at;
    char delimiter;
    bool ended; /* then `at` is the start of the next line */
} field_cursor;

/* The next field of the record, without its quotes and outer blanks. False after the last. */
bool field_next(field_cursor *cursor, span *field);
span field_or_empty(field_cursor *cursor);
/* Passes over the rest of the record, and counts its fields up to the last that is not empty. */
size_t fields_left(field_cursor *cursor);

static inline bool field_is_quoted(const char *record, span field)
{
    return field.start > record && field.start[-1] == '"';
}

/* The field's number, whose thousands may be set apart as in 1,250.25 or 1 250,25; else NaN. */
double field_value(span field, char decimal_mark);
/* The same with either decimal mark. */
double field_any_value(span field);
/* Whether it is neither missing nor a number, be that infinite or in a format. */
bool field_is_word(span field);

/* Whether the line is neither empty nor a comment. */
bool starts_record(const char *line, char delimiter);
/* The first such line from `at` on, or the end. */
const char *record_find(const char *at, char delimiter);

/* Guesses about a file rest on its first records. `records` counts those from `top` to `at`. */
enum { SAMPLED_RECORDS = 100, SAMPLED_BYTES = 1 << 20 };

static inline bool in_sample(const char *top, const char *at, size_t records)
{
    return *at && records < SAMPLED_RECORDS && (records < 4 || at - top < SAMPLED_BYTES);
}

typedef struct {
    const char *start, *next; /* this record, and the one after it */
    span first;
    size_t width;                   /* up to the last field that is not empty */
    size_t fields;                  /* with those after it */
    size_t numbers, words, missing; /* the last are words such as NA */
    size_t bare_numbers;
    size_t quoted_numbers; /* those that had no comma to protect */
} record_facts;

record_facts record_survey(const char *record, char delimiter);

#endif
