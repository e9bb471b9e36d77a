/* A problem's `matrix` or `data`: a file or a generator. */
#ifndef CDLAB_PLAN_SOURCE_H
#define CDLAB_PLAN_SOURCE_H

#include "plan/plan.h"

bool source_build(cdlab_pool *pool, catalogue drivers, cdlab_role role,
                  const planned_source *planned, cdlab_source *source, cdlab_error *error);
/* The same with no checksum, for a plan that has read no data. The names of a table's columns are
 * appended to `headings`, which may be NULL. */
bool source_read(cdlab_pool *pool, catalogue drivers, cdlab_role role,
                 const planned_source *planned, json_t *headings, cdlab_source *source,
                 cdlab_error *error);

#endif
