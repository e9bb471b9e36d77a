/* The checksums by which a plan knows things. A key names a result in the store, and covers all
 * that decides it. A pin is short, and covers the settings of a case or a method whatever the code
 * or the bytes of a file: it tells whether a spec still asks for what its claims are about. */
#ifndef CDLAB_PLAN_IDENTITY_H
#define CDLAB_PLAN_IDENTITY_H

#include "plan/planner.h"

enum { PIN_LENGTH = 6 };

/* What changes whenever the code behind this descriptor does. */
json_t *revision_of(planning *state, const void *descriptor);
/* The same for a loss, penalty or pick rule of the program's that the settings name; else NULL. */
json_t *revision_of_parts(planning *state, const json_t *settings);
/* Both take over `identity`. */
json_t *key_of(json_t *identity);
json_t *pin_of(const planning *state, json_t *identity);

/* Their distinct pins, separated by spaces. */
const char *pins_of_plans(cdlab_pool *pool, const json_t *const *plans, size_t count);
/* Marks each case and method whose pin is not in `pinned` as edited, and tells whether there is
 * one. NULL marks none. */
bool pins_mark_edits(json_t *cases, const char *pinned);

#endif
