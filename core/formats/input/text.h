/* Walking through decoded text. */
#ifndef CDLAB_FORMATS_INPUT_TEXT_H
#define CDLAB_FORMATS_INPUT_TEXT_H

#include "formats/input/number.h"

typedef struct {
    const char *start, *end;
} span;

/* The bytes of the blank at `at`: a space, a tab or a no-break space. 0 if there is none. */
static inline size_t blank_length(const char *at)
{
    return *at == ' ' || *at == '\t' ? 1 : at[0] == '\xc2' && at[1] == '\xa0' ? 2 : 0;
}

static inline const char *skip_blanks(const char *at)
{
    while (blank_length(at))
        at += blank_length(at);
    return at;
}

static inline bool is_capital(char c)
{
    return c >= 'A' && c <= 'Z';
}

static inline bool ends_line(const char *at)
{
    return *at == '\n' || *at == '\0';
}

/* The start of the next line, or the end of the text. */
const char *next_line(const char *at);
/* The first character from `at` on that is neither blank nor in a comment, or the end. */
const char *next_content(const char *at, char comment);
/* From `at` up to a blank or the end of the line. */
span word_at(const char *at);
/* From `at` up to the end of the line. */
span line_at(const char *at);

static inline size_t span_length(span piece)
{
    return (size_t)(piece.end - piece.start);
}

span span_of(const char *text);
size_t span_count(span piece, char wanted);
/* By bytes, as strcmp. */
int span_order(span a, span b);
/* These three ignore the case of ASCII letters. `words` is a list such as "real|double". */
int span_compare(span a, span b);
bool span_is(span piece, const char *word);
bool span_among(span piece, const char *words);
/* Whether it is digits alone. */
bool span_is_whole(span piece);
/* Whether it has a digit, and otherwise only bytes of `others`. */
bool span_is_digits_and(span piece, const char *others);
/* The number that all of the piece is, or NaN. */
double span_value(span piece, char mark);
/* Whether it is a number as a spreadsheet shows it, such as 1,070.5 or $12 or 5% or (58). */
bool span_is_formatted_number(span piece);
/* Whether it is empty or a word for a missing value. Some, such as "none", could name a class, and
 * count only among numbers. */
bool span_is_missing(span piece, bool among_numbers);
bool span_is_infinite(span piece);

typedef struct {
    char text[144];
} excerpt;

/* For a message: shortened, and with control characters replaced. */
excerpt excerpt_of(span piece);

#endif
