/* A spec that was changed must not pass for the one that it came from. */
#ifndef CDLAB_PLAN_EDITS_H
#define CDLAB_PLAN_EDITS_H

#include "plan/planned.h"

/* "spectrum = three-clusters, cg added", or "". Both plans are sketches. With `original`
 * NULL only the pins tell what was changed, and the texts are taken to be the user's own. */
const char *edits_describe(cdlab_pool *pool, const spec_plan *original, const spec_plan *now);
/* The same, as the plan has recorded it. */
const char *plan_changes(const spec_plan *plan);

/* Takes out of the resolved `spec` the original's places in a paper, published curves and numbers,
 * and such of its titles, notes, labels and ranges as may no longer be true. */
void edits_retract(cdlab_pool *pool, json_t *spec, const spec_plan *original, const spec_plan *now);

#endif
