#include "formats/csv/fields.h"

#include <string.h>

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

/* A spreadsheet's "#N/A,1,2" is a faulty row and must not pass for a comment. */
static bool is_comment(const char *line, char delimiter)
{
    const char *at = skip_blanks(line);
    if (*at != '#')
        return false;
    at += strspn(at, "#");
    return blank_length(at) || !memchr(at, delimiter, (size_t)(next_line(at) - at));
}

static bool is_empty(const char *line, char delimiter)
{
    span field;
    for (field_cursor cursor = {line, delimiter}; field_next(&cursor, &field);)
        if (span_length(field))
            return false;
    return true;
}

const char *record_find(const char *at, char delimiter)
{
    while (*at && (is_comment(at, delimiter) || is_empty(at, delimiter)))
        at = next_line(at);
    return at;
}

record_facts record_survey(const char *record, char delimiter)
{
    record_facts facts = {0};
    field_cursor cursor = {record, delimiter};
    span field;
    while (field_next(&cursor, &field)) {
        double value;
        facts.fields++;
        if (!span_length(field))
            continue;
        facts.width = facts.fields;
        if (span_number(field, '.', &value) || span_number(field, ',', &value))
            facts.numbers++;
        else if (span_is_missing(field))
            facts.missing++;
        else
            facts.words++;
    }
    facts.next = cursor.at;
    return facts;
}
