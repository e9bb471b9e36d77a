/* Selectors: the cases and methods that a text names. docs/claims.md describes the language. */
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

/* A case or a method, as a selector sees it. All of it is NULL for no method. */
typedef struct {
    const char *name, *id;     /* a case's name is its kind */
    const json_t *settings[3]; /* the first that has a key hides the others */
} selectable;

/* NULL or empty text selects everything. */
const selector *selector_parse(cdlab_pool *pool, const char *text, cdlab_error *error);
const char *selector_text(const selector *chosen);
/* The method's settings hide the case's, as in an expression. */
bool selector_accepts(const selector *chosen, const selectable *instance, const selectable *method);
/* NULL if there is none. The key may be a path, as "penalty.lasso.of_max". */
const json_t *selectable_setting(const selectable *item, const char *key);

#endif
