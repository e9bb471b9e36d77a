/* {"each": [...]} in place of any value. */
#ifndef CDLAB_SPEC_SWEEP_H
#define CDLAB_SPEC_SWEEP_H

#include "base/pool.h"

/* The list, if `value` is a sweep; otherwise NULL. */
json_t *sweep_choices(const json_t *value);
/* Counts the variants without making them, and refuses a malformed sweep by its key. */
bool sweep_count(const json_t *value, double *count, cdlab_error *error);
/* A list of {"value": a variant, "axes": {each swept key: its value there}}, the last sweep varying
 * fastest. A choice that is an object gives its settings as axes, as flatten_setting names them,
 * unless it is a whole problem, source or method. Variants share what they have in common. */
json_t *sweep_expand(cdlab_pool *pool, const json_t *value);

#endif
