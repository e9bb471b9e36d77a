#include "base/values.h"
#include "base/canonical_json.h"
#include "base/spelling.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

json_t *value_from_number(double number)
{
    if (!isfinite(number))
        return json_null();
    const bool whole = number == floor(number) && fabs(number) <= 0x1p53;
    return whole ? json_integer((json_int_t)number) : json_real(number);
}

double value_as_number(const json_t *value)
{
    if (json_is_number(value))
        return json_number_value(value);
    if (json_is_boolean(value))
        return json_is_true(value);
    return json_is_string(value) && strcmp(json_string_value(value), "inf") == 0 ? INFINITY : NAN;
}

json_t *value_from_text(const char *text)
{
    json_t *value = json_string(text);
    char *ascii = value || !text ? NULL : strdup(text);
    if (ascii) {
        for (char *c = ascii; *c; c++)
            *c = (unsigned char)*c < 128 ? *c : '?';
        value = json_string(ascii);
        free(ascii);
    }
    return value;
}

void value_put(cdlab_pool *pool, json_t *object, const char *key, json_t *value)
{
    if (value && json_object_set(object, key, value) != 0)
        pool_exhausted(pool);
}

json_t *value_member(json_t *object, const char *key, json_t *make(void))
{
    if (!json_object_get(object, key))
        json_object_set_new(object, key, make());
    return json_object_get(object, key);
}

void list_add(json_t *groups, const char *group, json_t *value)
{
    json_array_append(value_member(groups, group, json_array), value);
}

void indices_add(json_t *groups, const char *group, size_t index)
{
    json_array_append_new(value_member(groups, group, json_array), json_integer((json_int_t)index));
}

void set_add(json_t *groups, const char *group, const char *text)
{
    cdlab_set_flag(value_member(groups, group, json_object), text, true);
}

/* ---- As text ---- */

const char *value_show(cdlab_pool *pool, const json_t *value)
{
    if (json_is_string(value))
        return json_string_value(value);
    const char *text = value_text(pool, (value_writer){.digits = 10, .bare_whole = true}, value);
    return text ? text : "null";
}

/* ---- Lists of sentences ---- */

void sentences_add_new(json_t *sentences, json_t *sentence)
{
    /* A sweep may have a warning for each variant, and to look through all would be quadratic. */
    enum { RECENT = 500 };
    const size_t count = json_array_size(sentences);
    bool known = false;
    for (size_t s = count > RECENT ? count - RECENT : 0; !known && s < count; s++)
        known = json_equal(sentence, json_array_get(sentences, s));
    if (!known)
        json_array_append(sentences, sentence);
    json_decref(sentence);
}

static void sentences_add_list(json_t *sentences, const char *format, va_list arguments)
{
    char text[1024];
    vsnprintf(text, sizeof text, format, arguments);
    sentences_add_new(sentences, value_from_text(text));
}

void sentences_add(json_t *sentences, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    sentences_add_list(sentences, format, arguments);
    va_end(arguments);
}

/* ---- Settings and facts ---- */

double cdlab_get_number(const cdlab_values *values, const char *name)
{
    return value_as_number(json_object_get(values, name));
}

size_t cdlab_get_count(const cdlab_values *values, const char *name)
{
    const double number = cdlab_get_number(values, name);
    return number >= 0 && number < 0x1p63 ? (size_t)number : 0;
}

bool cdlab_get_flag(const cdlab_values *values, const char *name)
{
    return json_is_true(json_object_get(values, name));
}

const char *cdlab_get_text(const cdlab_values *values, const char *name)
{
    return json_string_value(json_object_get(values, name));
}

bool cdlab_text_is(const cdlab_values *values, const char *name, const char *text)
{
    return same_text(cdlab_get_text(values, name), text);
}

size_t cdlab_get_length(const cdlab_values *values, const char *name)
{
    return json_array_size(json_object_get(values, name));
}

double cdlab_get_item(const cdlab_values *values, const char *name, size_t index)
{
    return value_as_number(json_array_get(json_object_get(values, name), index));
}

void cdlab_set_number(cdlab_values *values, const char *name, double number)
{
    json_object_set_new(values, name, value_from_number(number));
}

void cdlab_set_flag(cdlab_values *values, const char *name, bool flag)
{
    json_object_set_new(values, name, json_boolean(flag));
}

void cdlab_set_text(cdlab_values *values, const char *name, const char *text)
{
    json_object_set_new(values, name, value_from_text(text));
}

void cdlab_add_note(cdlab_values *facts, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    sentences_add_list(value_member(facts, "notes", json_array), format, arguments);
    va_end(arguments);
}
