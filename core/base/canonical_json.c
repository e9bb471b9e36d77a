#include "base/canonical_json.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void put(const value_writer *to, const char *text)
{
    to->write(to->target, text, strlen(text));
}

/* The decimal mark is taken out and put back, because printf's follows the locale. */
static void write_real(const value_writer *to, double real)
{
    char printed[40], text[64];
    snprintf(printed, sizeof printed, "%.*g", to->digits, real);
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

static void write_object(const value_writer *to, const json_t *object)
{
    const char *in_order, *key = NULL;
    json_t *value;
    put(to, "{");
    json_object_foreach ((json_t *)object, in_order, value) {
        put(to, key ? "," : "");
        key = to->sorted ? next_sorted(object, key) : in_order;
        write_text(to, key, strlen(key));
        put(to, ":");
        value_write(to, json_object_get(object, key));
    }
    put(to, "}");
}

static void write_list(const value_writer *to, const json_t *list)
{
    put(to, "[");
    for (size_t i = 0; i < json_array_size(list); i++) {
        put(to, i ? "," : "");
        value_write(to, json_array_get(list, i));
    }
    put(to, "]");
}

static void write_integer(const value_writer *to, long long integer)
{
    char text[24];
    snprintf(text, sizeof text, "%lld", integer);
    put(to, text);
}

void value_write(const value_writer *to, const json_t *value)
{
    if (json_is_object(value))
        write_object(to, value);
    else if (json_is_array(value))
        write_list(to, value);
    else if (json_is_string(value))
        write_text(to, json_string_value(value), json_string_length(value));
    else if (json_is_real(value))
        write_real(to, json_real_value(value));
    else if (json_is_integer(value))
        write_integer(to, json_integer_value(value));
    else
        put(to, json_is_true(value) ? "true" : json_is_false(value) ? "false" : "null");
}
