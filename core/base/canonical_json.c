#include "base/canonical_json.h"
#include "base/draft.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

static void put(const value_writer *to, const char *text)
{
    to->write(to->target, text, strlen(text));
}

static void write_integer(const value_writer *to, long long integer)
{
    char text[24];
    snprintf(text, sizeof text, "%lld", integer);
    put(to, text);
}

/* The decimal mark is taken out and put back, because printf's follows the locale. */
static void write_real(const value_writer *to, double real)
{
    char printed[40], text[64];
    int digits = to->digits == FEWEST_EXACT_DIGITS ? DBL_DIG : to->digits;
    snprintf(printed, sizeof printed, "%.*g", digits, real);
    while (to->digits == FEWEST_EXACT_DIGITS && digits < EXACT_DIGITS &&
           strtod(printed, NULL) != real)
        snprintf(printed, sizeof printed, "%.*g", ++digits, real);

    const int whole = (int)strspn(printed, "-0123456789");
    const char *fraction = printed + whole + strcspn(printed + whole, "0123456789e");
    const char *exponent = fraction + strcspn(fraction, "e");
    const char *mark = fraction < exponent ? "." : *exponent ? "" : ".0";
    const int length = snprintf(text, sizeof text, "%.*s%s%.*s", whole, printed, mark,
                                (int)(exponent - fraction), fraction);
    if (*exponent)
        snprintf(text + length, sizeof text - (size_t)length, "e%ld",
                 strtol(exponent + 1, NULL, 10));
    put(to, text);
}

static void write_text(const value_writer *to, const char *text, size_t length)
{
    static const char special[] = "\"\\\b\f\n\r\t", letters[] = "\"\\bfnrt";
    put(to, "\"");
    size_t written = 0;
    for (size_t i = 0; i < length; i++) {
        const char *known = text[i] ? strchr(special, text[i]) : NULL;
        if (!known && (unsigned char)text[i] >= ' ')
            continue;
        char escape[8];
        if (known)
            snprintf(escape, sizeof escape, "\\%c", letters[known - special]);
        else
            snprintf(escape, sizeof escape, "\\u%04X", (unsigned char)text[i]);
        to->write(to->target, text + written, i - written);
        put(to, escape);
        written = i + 1;
    }
    to->write(to->target, text + written, length - written);
    put(to, "\"");
}

/* The least key after `last`, which may be NULL. Settings are few, and a scan allocates nothing. */
static const char *next_sorted(const json_t *object, const char *last)
{
    const char *key, *least = NULL;
    json_t *value;
    json_object_foreach ((json_t *)object, key, value)
        if ((!last || strcmp(key, last) > 0) && (!least || strcmp(key, least) < 0))
            least = key;
    return least;
}

static void write_value(const value_writer *to, const json_t *value, size_t depth);

static void start_line(const value_writer *to, size_t depth)
{
    for (size_t k = 0; to->indented && k <= depth; k++)
        put(to, k ? " " : "\n");
}

static void write_object(const value_writer *to, const json_t *object, size_t depth)
{
    const char *in_order, *key = NULL;
    json_t *value;
    put(to, "{");
    json_object_foreach ((json_t *)object, in_order, value) {
        put(to, key ? "," : "");
        start_line(to, depth + 1);
        key = to->sorted ? next_sorted(object, key) : in_order;
        write_text(to, key, strlen(key));
        put(to, to->indented ? ": " : ":");
        write_value(to, to->sorted ? json_object_get(object, key) : value, depth + 1);
    }
    if (key)
        start_line(to, depth);
    put(to, "}");
}

static void write_list(const value_writer *to, const json_t *list, size_t depth)
{
    put(to, "[");
    for (size_t i = 0; i < json_array_size(list); i++) {
        put(to, i ? "," : "");
        start_line(to, depth + 1);
        write_value(to, json_array_get(list, i), depth + 1);
    }
    if (json_array_size(list))
        start_line(to, depth);
    put(to, "]");
}

static void write_value(const value_writer *to, const json_t *value, size_t depth)
{
    const double real = json_real_value(value);
    if (json_is_object(value))
        write_object(to, value, depth);
    else if (json_is_array(value))
        write_list(to, value, depth);
    else if (json_is_string(value))
        write_text(to, json_string_value(value), json_string_length(value));
    else if (json_is_integer(value))
        write_integer(to, json_integer_value(value));
    else if (!json_is_real(value))
        put(to, json_is_true(value) ? "true" : json_is_false(value) ? "false" : "null");
    else if (to->bare_whole && real == floor(real) && fabs(real) <= 0x1p53)
        write_integer(to, (long long)real);
    else
        write_real(to, real);
}

void value_write(const value_writer *to, const json_t *value)
{
    write_value(to, value, 0);
}

static void write_to_stream(void *stream, const char *bytes, size_t size)
{
    fwrite(bytes, 1, size, stream);
}

void value_print(FILE *stream, const json_t *value)
{
    value_write(&(value_writer){write_to_stream, stream, FEWEST_EXACT_DIGITS, .indented = true},
                value);
    fputc('\n', stream);
}

const char *value_text(cdlab_pool *pool, value_writer style, const json_t *value)
{
    draft text = {pool};
    style.write = draft_append;
    style.target = &text;
    value_write(&style, value);
    return cdlab_adopt(pool, text.bytes, free) && pool_is_ok(pool) ? text.bytes : NULL;
}

const char *value_compact(cdlab_pool *pool, const json_t *value)
{
    return value_text(pool, (value_writer){.digits = EXACT_DIGITS}, value);
}
