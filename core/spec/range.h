/* {"each": {"from": 1e-3, "to": 1, "count": 4, "spacing": "geometric"}} */
#ifndef CDLAB_SPEC_RANGE_H
#define CDLAB_SPEC_RANGE_H

#include "base/pool.h"

/* Replaces each range within `value` by the list of its numbers. Errors name the key. */
bool ranges_expand(cdlab_pool *pool, json_t *value, cdlab_error *error);

#endif
