/* A problem's `matrix` or `data`: a file or a generator. */
#ifndef CDLAB_PLAN_SOURCE_H
#define CDLAB_PLAN_SOURCE_H

#include "plan/planned.h"
#include "plan/planner.h"

/* Checks and sizes the source that a case names, without keeping it. Gives
 * {"generator" or "path", "settings", "rows", "columns", "nonzeros", "bytes"}, and for the planner
 * "name", "written" (what the spec asked for), "content" (what decides the entries, with the
 * settings) and "stand_in". `settings` are the problem's. */
json_t *source_plan(cdlab_pool *pool, planning *state, const case_draft *instance,
                    const json_t *settings, cdlab_error *error);
bool source_build(cdlab_pool *pool, catalogue drivers, cdlab_role role,
                  const planned_source *planned, cdlab_source *source, cdlab_error *error);
/* The same with no checksum, for a plan that has read no data. The names of a table's columns are
 * appended to `headings`, which may be NULL. */
bool source_read(cdlab_pool *pool, catalogue drivers, cdlab_role role,
                 const planned_source *planned, json_t *headings, cdlab_source *source,
                 cdlab_error *error);

#endif
