/* `only`: a spec cut down to the cases and methods that a selector names. */
#ifndef CDLAB_PLAN_ONLY_H
#define CDLAB_PLAN_ONLY_H

#include "plan/plan.h"

/* Removes choices from the sweeps of `spec`, and items from the first `inherited` of its methods.
 */
bool only_keep(cdlab_pool *pool, catalogue drivers, json_t *spec, const spec_request *request,
               const char *only, size_t inherited, cdlab_error *error);

/* Removes from the list `key` of a resolved spec what concerns only cases and methods that one of
 * the plans `before` had, and that are not there `now`. */
void only_prune(cdlab_pool *pool, json_t *spec, const char *key, const spec_plan *before,
                const spec_plan *now);

#endif
