/* Further random instances of a problem: the draws of a case with "instances", and a whole spec
 * under --seed. */
#ifndef CDLAB_PLAN_DRAWS_H
#define CDLAB_PLAN_DRAWS_H

#include "base/values.h"

/* Of a planned case; at least 1. Run r of a method is on draw r mod this. */
size_t draw_count(const json_t *planned);
/* The planned case with the keys and seeds of that draw. Draw 0 is the case itself. */
const json_t *draw_of(cdlab_pool *pool, const json_t *planned, size_t draw);
/* The "seed" of `settings` in a draw after the first, or NULL if they have none. Equal seeds stay
 * equal, so cases that share an instance's randomness share it in every draw. */
json_t *draw_seed(const json_t *settings, size_t draw);

/* A copy of `spec` whose own seed is `seed`, and whose other seeds are each mixed with it. */
json_t *spec_redrawn(cdlab_pool *pool, const json_t *spec, const json_t *seed);

#endif
