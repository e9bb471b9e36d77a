/* Jansson with its traps covered. */
#ifndef CDLAB_BASE_VALUES_H
#define CDLAB_BASE_VALUES_H

#include "base/pool.h"

/* A whole number becomes an integer, so that 1 and 1.0 are one setting, and one that is not finite
 * becomes null. */
json_t *value_from_number(double number);
/* Null is NaN, true and false are 1 and 0, and the word "inf" is infinity. */
double value_as_number(const json_t *value);
/* Bytes that are not UTF-8, as a file name may hold, become question marks. */
json_t *value_from_text(const char *text);

/* Sets a member that results depend on, unless `value` is NULL. If it cannot, `pool` has failed. */
void value_put(cdlab_pool *pool, json_t *object, const char *key, json_t *value);
/* The member `key` of an object, which `make` creates if it is absent. */
json_t *value_member(json_t *object, const char *key, json_t *make(void));

/* Each adds to the list, or the set, that an object of groups has under this name. */
void list_add(json_t *groups, const char *group, json_t *value);
void indices_add(json_t *groups, const char *group, size_t index);
void set_add(json_t *groups, const char *group, const char *text);

static inline size_t index_at(const json_t *indices, size_t k)
{
    return (size_t)json_integer_value(json_array_get(indices, k));
}

/* For labels and messages: text as it is, numbers in few digits, the rest as compact JSON. */
const char *value_show(cdlab_pool *pool, const json_t *value);

/* Adds a sentence to a list, unless it is among the last few hundred there. */
void sentences_add_new(json_t *sentences, json_t *sentence); /* takes over the reference */
void sentences_add(json_t *sentences, const char *format, ...) CDLAB_PRINTF(2);

#endif
