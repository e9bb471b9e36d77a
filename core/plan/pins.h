/* Keeps specs and stored plans in step, by their pins (identity.h). */
#ifndef CDLAB_PLAN_PINS_H
#define CDLAB_PLAN_PINS_H

#include "plan/plan.h"
#include "plan/planned.h"

/* Sets `pinned` in the spec file to its settings in every profile, leaving the rest as it is. */
bool pins_rewrite(cdlab_pool *pool, catalogue drivers, const char *path, cdlab_error *error);

/* Gives a stored plan the titles, labels, figures, tables and claims of its spec as it is now.
 * `current` tells whether the spec still asks for every run that the plan has. */
bool plan_refresh(cdlab_pool *pool, catalogue drivers, spec_plan *plan, bool *current,
                  cdlab_error *error);

#endif
