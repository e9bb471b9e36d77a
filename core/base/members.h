/* One loop for the members of an object and the items of a list, which JSON nests freely:
 *
 *     for (member it = {value}; member_next(&it);)
 *
 * Any other value, and NULL, has none. */
#ifndef CDLAB_BASE_MEMBERS_H
#define CDLAB_BASE_MEMBERS_H

#include "base/parameters.h"
#include "base/wording.h"

typedef struct {
    const json_t *of;
    const char *key; /* the items of a list keep the one that the loop began with, or have "" */
    json_t *value;
    const char *text; /* the value, if it is one; else NULL */
    size_t index;
    bool started;
    void *iterator;
} member;

/* Of what an object has under `key`. */
static inline member members_at(const json_t *object, const char *key)
{
    return (member){json_object_get(object, key), key};
}

static inline bool member_next(member *it)
{
    json_t *of = (json_t *)it->of;
    it->index += it->started;
    it->iterator = it->started ? json_object_iter_next(of, it->iterator) : json_object_iter(of);
    it->started = true;
    it->key = or_empty(it->iterator ? json_object_iter_key(it->iterator) : it->key);
    it->value = it->iterator ? json_object_iter_value(it->iterator) : json_array_get(of, it->index);
    it->text = json_string_value(it->value);
    return it->value;
}

/* Sets this member in `into`, which has the same shape. Takes over `value`. */
static inline void member_set(const member *it, const json_t *into, json_t *value)
{
    if (it->iterator)
        json_object_set_new((json_t *)into, it->key, value);
    else
        json_array_set_new((json_t *)into, it->index, value);
}

/* Puts "key" or "key[2]" before an error, unless an item of the member has. Always false. */
static inline bool member_blame(const member *it, cdlab_error *error)
{
    if (json_is_array(it->value))
        return false;
    return it->iterator ? parameters_blame(error, it->key)
                        : parameters_blame_item(error, it->key, it->index);
}

#endif
