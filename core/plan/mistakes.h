/* What a spec may say, though its author probably meant something else. Each call adds sentences to
 * `warnings` (docs/specs.md lists them). */
#ifndef CDLAB_PLAN_MISTAKES_H
#define CDLAB_PLAN_MISTAKES_H

#include "plan/planner.h"
#include "spec/spec.h"

/* A null in the place of a value, as `written` or from --set. */
void warn_of_nulls(cdlab_pool *pool, catalogue drivers, const json_t *written,
                   const spec_request *request, json_t *warnings);
/* A case or a method that is listed twice, or a {key} in a label that nothing fills. */
void warn_of_cases(cdlab_pool *pool, const json_t *cases, json_t *warnings);
/* Refuses LaTeX whose backslashes were not doubled, anywhere in a spec. */
bool check_backslashes(const json_t *value, cdlab_error *error);

#endif
