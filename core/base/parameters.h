/* Checks JSON against tables of parameters. Every object in a spec goes through here. */
#ifndef CDLAB_BASE_PARAMETERS_H
#define CDLAB_BASE_PARAMETERS_H

#include "base/values.h"

/* A new object with what `given` (an object, or NULL) says and the defaults of the rest, in the
 * order of the tables; a value that may be left out and is stays absent. Keys must come from
 * `parameters` or `more`, either of which may be NULL. Errors read "key: cause". */
json_t *parameters_resolve(cdlab_pool *pool, const cdlab_parameter *parameters,
                           const cdlab_parameter *more, const json_t *given, cdlab_error *error);
/* The same for JSON text, or NULL. */
json_t *parameters_parse(cdlab_pool *pool, const cdlab_parameter *parameters, const char *text,
                         cdlab_error *error);
/* The settings that differ from their defaults. */
json_t *parameters_changed(cdlab_pool *pool, const cdlab_parameter *parameters,
                           const json_t *settings);
/* Gives nested settings the flat names by which labels, selectors and tables know them:
 * "loss": {"name": "huber", "delta": 1} becomes "loss": "huber", "delta": 1. */
void flatten_setting(json_t *flat, const char *key, const json_t *value);
/* The same for each of `settings`. A nested one never hides one that is not. */
json_t *flatten_settings(cdlab_pool *pool, const json_t *settings);
/* Puts the key of the enclosing object before an error of these functions: "problem.ridge: cause".
 * Always false. */
bool parameters_blame(cdlab_error *error, const char *outer);
/* Puts an item of a list before an error: "tables[2].name: cause". Always false. */
bool parameters_blame_item(cdlab_error *error, const char *list, size_t index);

/* A number that may be left out. */
double setting_or(const cdlab_values *settings, const char *name, double otherwise);

const cdlab_parameter *parameter_find(const cdlab_parameter *parameters, const char *name);
/* NULL if there is none. */
json_t *parameter_default(cdlab_pool *pool, const cdlab_parameter *parameter);
/* "a whole number of at least 1, or inf" */
const char *parameter_allowed(cdlab_pool *pool, const cdlab_parameter *parameter);
/* The parameter's `words` as a list. */
json_t *parameter_words(cdlab_pool *pool, const cdlab_parameter *parameter);

#endif
