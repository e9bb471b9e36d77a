#include "formats/csv/fields.h"

static const char *skip_padding(const char *at, char delimiter)
{
    while (blank_length(at) && (*at != delimiter || delimiter == ' '))
        at += blank_length(at);
    return at;
}

static bool ends_field(const char *at, char delimiter)
{
    return *at == delimiter || ends_line(at) || (delimiter == ' ' && blank_length(at));
}

static span trimmed(span field)
{
    while (field.start < field.end && blank_length(field.start))
        field.start += blank_length(field.start);
    while (field.start < field.end && blank_length(field.end - 1) == 1)
        field.end--;
    while (span_length(field) > 1 && blank_length(field.end - 2) == 2)
        field.end -= 2;
    return field;
}

/* The first quote after `start` that is not doubled, or with `backslashes` not escaped by one, if
 * the field ends there. */
static const char *quote_after(const char *start, char delimiter, bool backslashes)
{
    const char *quote = strchr(start + 1, '"');
    while (quote && (backslashes ? quote[-1] == '\\' : quote[1] == '"'))
        quote = strchr(quote + (backslashes ? 1 : 2), '"');
    const bool closes = quote && (ends_field(quote + 1, delimiter) ||
                                  ends_field(skip_padding(quote + 1, delimiter), delimiter));
    return closes ? quote : NULL;
}

/* NULL unless a quote opens the field and another one ends it. R's write.table has \" for a quote
 * within a field, and that is tried second. */
static const char *closing_quote(const char *start, char delimiter)
{
    if (*start != '"')
        return NULL;
    const char *quote = quote_after(start, delimiter, false);
    return quote ? quote : quote_after(start, delimiter, true);
}

bool field_next(field_cursor *cursor, span *field)
{
    if (cursor->ended)
        return false;
    const char delimiter = cursor->delimiter;
    const char *start = skip_padding(cursor->at, delimiter);
    const char *quote = closing_quote(start, delimiter), *end = quote ? quote : start;
    while (!ends_field(end, delimiter))
        end++;
    *field = trimmed(quote ? (span){start + 1, quote} : (span){start, end});

    end = skip_padding(end, delimiter);
    cursor->ended = ends_line(end);
    cursor->at = end + (*end == '\n' || *end == delimiter);
    return true;
}

span field_or_empty(field_cursor *cursor)
{
    span field;
    return field_next(cursor, &field) ? field : span_of("");
}

size_t fields_left(field_cursor *cursor)
{
    size_t width = 0;
    span field;
    for (size_t count = 1; field_next(cursor, &field); count++)
        width = span_length(field) ? count : width;
    return width;
}

/* The bytes of the thousands separator at `at`; 0 if there is none. */
static size_t separator_length(const char *at, char decimal_mark)
{
    static const char *const separators[] = {",", ".", " ", "'", "\u00a0", "\u202f", "\u2019"};
    for (size_t k = 0; *at != decimal_mark && k < LENGTH(separators); k++)
        if (strncmp(at, separators[k], strlen(separators[k])) == 0)
            return strlen(separators[k]);
    return 0;
}

/* One to three digits, and then threes that each follow the same separator. */
static double grouped_value(span field, char decimal_mark)
{
    char plain[64] = "";
    const char *digits = field.start + strspn(field.start, "+-\u2212");
    const size_t leading = strspn(digits, "0123456789");
    const char *const separator = digits + leading, *at = separator;
    if (leading < 1 || leading > 3 || *digits == '0' || span_length(field) >= sizeof plain)
        return NAN;
    const size_t gap = separator_length(separator, decimal_mark);
    if (!gap || at >= field.end)
        return NAN;
    strncat(plain, field.start, (size_t)(at - field.start));
    for (; at < field.end && strncmp(at, separator, gap) == 0; at += gap + 3) {
        if (at + gap + 3 > field.end || strspn(at + gap, "0123456789") != 3)
            return NAN;
        strncat(plain, at + gap, 3);
    }
    strncat(plain, at, (size_t)(field.end - at));
    return span_value(span_of(plain), decimal_mark);
}

double field_value(span field, char decimal_mark)
{
    const double value = span_value(field, decimal_mark);
    return isnan(value) ? grouped_value(field, decimal_mark) : value;
}

double field_any_value(span field)
{
    const double value = field_value(field, '.');
    return isnan(value) ? field_value(field, ',') : value;
}

bool field_is_word(span field)
{
    return !span_is_missing(field, true) && !span_is_infinite(field) &&
           isnan(field_any_value(field)) && !span_is_formatted_number(field);
}

/* A spreadsheet's "#N/A,1,2" is a faulty row and must not pass for a comment. */
static bool is_comment(const char *line, char delimiter)
{
    const char *at = skip_blanks(line);
    if (*at != '#')
        return false;
    at += strspn(at, "#");
    return blank_length(at) || !memchr(at, delimiter, (size_t)(next_line(at) - at));
}

bool starts_record(const char *line, char delimiter)
{
    span field = {line, line};
    for (field_cursor cursor = {line, delimiter}; !span_length(field) && !cursor.ended;)
        field_next(&cursor, &field);
    return span_length(field) && !is_comment(line, delimiter);
}

const char *record_find(const char *at, char delimiter)
{
    while (*at && !starts_record(at, delimiter))
        at = next_line(at);
    return at;
}

record_facts record_survey(const char *record, char delimiter)
{
    record_facts facts = {record};
    field_cursor cursor = {record, delimiter};
    span field;
    while (field_next(&cursor, &field)) {
        facts.first = facts.fields++ ? facts.first : field;
        if (!span_length(field))
            continue;
        facts.width = facts.fields;
        const bool quoted = field_is_quoted(record, field);
        facts.quoted_numbers += quoted && !isnan(span_value(field, '.'));
        /* Or else "1,5 200,5" would pass for three numbers between commas. */
        const bool plain_only = delimiter == ',' && !quoted;
        const bool number = !isnan(plain_only ? span_value(field, '.') : field_any_value(field));
        facts.bare_numbers += number && !quoted;
        if (number)
            facts.numbers++;
        else if (span_is_missing(field, false) || span_is_infinite(field))
            facts.missing++;
        else
            facts.words++;
    }
    facts.next = record_find(cursor.at, delimiter);
    return facts;
}
