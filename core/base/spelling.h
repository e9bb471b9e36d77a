/* Matches a word against known names. For "did you mean", offer each, then ask for the hint. */
#ifndef CDLAB_BASE_SPELLING_H
#define CDLAB_BASE_SPELLING_H

#include "base/pool.h"

#include <string.h>

static inline const char *or_empty(const char *text)
{
    return text ? text : "";
}

/* False if either is NULL. */
static inline bool same_text(const char *a, const char *b)
{
    return a && b && strcmp(a, b) == 0;
}

/* pool_format, but empty if memory runs out. */
#define phrase(pool, ...) or_empty(pool_format(pool, __VA_ARGS__))

/* Whether `word` is exactly one of `words`, as in "a|b|c". */
bool word_among(const char *word, const char *words);
/* SIZE_MAX if it is not there. */
size_t name_index(const char *const *names, size_t count, const char *name);

typedef struct {
    const char *typed;
    size_t distance;
    char nearest[64];
    char known[600];
} spelling;

/* Start from (spelling){.typed = word}. */
void spelling_offer(spelling *guess, const char *known);
/* Offers each of "a|b|c", and tells whether what was typed is one of them. */
bool spelling_offer_all(spelling *guess, const char *words);
/* Fails with: unknown <what> "typed", then the nearest name or, if none is near, all of them. */
bool spelling_refuse(const spelling *guess, const char *what, cdlab_error *error);
/* Offers the keys of an object, but for "". */
void keys_offer(spelling *guess, const json_t *object);
/* Refuses, in that way, what is no key of the object. */
bool key_is_known(const json_t *object, const char *typed, const char *what, cdlab_error *error);
/* Offers the `key` of each item of a list, and of its rows. Tells whether one is what was typed. */
bool items_offer(spelling *guess, const json_t *list, const char *key);

#endif
