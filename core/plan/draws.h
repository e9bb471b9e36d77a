/* Further random instances of a problem: the draws of a case with "instances", and a whole spec
 * under --seed. */
#ifndef CDLAB_PLAN_DRAWS_H
#define CDLAB_PLAN_DRAWS_H

#include "base/values.h"

/* A copy of the settings with this seed; without one, they themselves. */
const json_t *settings_seeded(cdlab_pool *pool, const json_t *settings, json_t *seed);
/* The "seed" of `settings` in a draw after the first, or NULL if they have none. Equal seeds stay
 * equal, so cases that share an instance's randomness share it in every draw. */
json_t *draw_seed(const json_t *settings, size_t draw);

/* A copy of `spec` whose own seed is `seed`, and whose other seeds are each mixed with it. */
json_t *spec_redrawn(cdlab_pool *pool, const json_t *spec, const json_t *seed);

#endif
