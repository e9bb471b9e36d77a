/* Selectors as they are written; plan/selection.h finds what they name.
 * docs/claims.md describes the language. */
#ifndef CDLAB_SPEC_SELECTOR_H
#define CDLAB_SPEC_SELECTOR_H

#include "base/values.h"

/* A word, or with a key, a value of that setting. */
typedef struct {
    const char *key, *text;
    double number; /* NaN if the text is none */
    const json_t *list;
} selector_choice;

typedef struct {
    bool negated;
    size_t count;
    selector_choice *choices;
} selector_term;

/* Each term must be met, by any of its choices. */
typedef struct {
    const char *text;
    size_t count;
    selector_term *terms;
} selector;

/* NULL or empty text selects everything. */
const selector *selector_parse(cdlab_pool *pool, const char *text, cdlab_error *error);
/* That which an object has under `key`, with the key before any error. */
const selector *selector_under(cdlab_pool *pool, const json_t *object, const char *key,
                               cdlab_error *error);

#endif
