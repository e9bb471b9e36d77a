/* In a label, a title or a note, {key} stands for a setting or a fact. */
#ifndef CDLAB_STORE_PLACEHOLDERS_H
#define CDLAB_STORE_PLACEHOLDERS_H

#include "store/summary.h"

/* What a method on a case has for each key, with facts cut to a few digits. `method` may be NULL.
 */
json_t *placeholder_values(cdlab_pool *pool, const summary_case *instance,
                           const summary_method *method);
/* Fills those that the plan could not, and calls stand-in data so in each title that shows it. */
void placeholders_fill(cdlab_pool *pool, summary *results);

#endif
