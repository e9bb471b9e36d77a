/* A pin is a short checksum of the settings of a case or a method, whatever the code or the bytes
 * of a file. Pins tell whether a spec still asks for what a claim, or a stored plan, is about. */
#ifndef CDLAB_HARNESS_PINS_H
#define CDLAB_HARNESS_PINS_H

#include "harness/plan.h"

/* Their distinct pins, separated by spaces. */
const char *pins_of_plans(cdlab_pool *pool, const json_t *const *plans, size_t count);
/* Marks each case and method whose pin is not in `pinned` as edited. NULL marks none. */
void pins_mark_edits(json_t *plan, const char *pinned);
/* Sets `pinned` in the spec file to its settings in every profile, leaving the rest as it is. */
bool pins_rewrite(cdlab_pool *pool, catalogue drivers, const char *path, cdlab_error *error);

/* Gives a stored plan the titles, labels, figures, tables and claims of its spec as it is now.
 * `current` tells whether the spec still asks for every run that the plan has. */
bool plan_refresh(cdlab_pool *pool, catalogue drivers, json_t *plan, bool *current,
                  cdlab_error *error);

#endif
