/* {"each": [...]} in place of any value, or {"each": {"from": 0, "to": 1, "count": 5}}. */
#ifndef CDLAB_SPEC_SWEEP_H
#define CDLAB_SPEC_SWEEP_H

#include "base/pool.h"

/* The list, if `value` is a sweep; otherwise NULL. */
json_t *sweep_choices(const json_t *value);
/* The same, or else the value itself if it is a list. */
const json_t *sweep_items(const json_t *value);
/* The keys of a spec that decide its runs, and so may hold sweeps. They are shared with it. */
json_t *swept_part(cdlab_pool *pool, const json_t *spec);
/* Replaces each range by its list, and refuses a malformed sweep. What follows needs this first. */
bool sweeps_check(cdlab_pool *pool, json_t *spec, cdlab_error *error);

/* Counts the variants without making them. */
double sweep_count(const json_t *value);
/* A list of {"value": a variant, "axes": {each swept key: its value there}}, the last sweep varying
 * fastest. A choice that is an object gives its settings as axes, as flatten_setting names them,
 * unless it is a whole problem, source or method. Variants share what they have in common. */
json_t *sweep_expand(cdlab_pool *pool, const json_t *value);
/* Removes each choice that no kept variant has. There is a flag for each variant. */
void sweep_narrow(cdlab_pool *pool, json_t *value, const bool *kept);

#endif
