/* Keeps specs and stored plans in step, by their pins (identity.h). */
#ifndef CDLAB_PLAN_PINS_H
#define CDLAB_PLAN_PINS_H

#include "plan/plan.h"
#include "plan/planned.h"

/* Sets `pinned` in the spec file to its settings in every profile, leaving the rest as it is. */
bool pins_rewrite(cdlab_pool *pool, catalogue drivers, const char *path, cdlab_error *error);

/* `current` tells whether the spec, as it is now, asks for just the runs that a stored plan has. If
 * so, the plan's document gets its titles, labels, figures, tables and claims, and is to be read
 * again. */
bool plan_refresh(cdlab_pool *pool, catalogue drivers, const spec_plan *plan, bool *current,
                  cdlab_error *error);

#endif
