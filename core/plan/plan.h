/* From a spec to the JSON of its plan, which planned.h reads. */
#ifndef CDLAB_PLAN_PLAN_H
#define CDLAB_PLAN_PLAN_H

#include "plan/planned.h"
#include "plan/planner.h"
#include "spec/spec.h"

/* Errors name the file and the key. */
json_t *plan_file(cdlab_pool *pool, const planner *how, const spec_request *request,
                  cdlab_error *error);
json_t *plan_document(cdlab_pool *pool, const planner *how, const json_t *written,
                      const spec_request *request, cdlab_error *error);
/* The cases and methods of a spec that extends nothing, for selectors and pins. No file is read. */
spec_plan *plan_sketch(cdlab_pool *pool, catalogue drivers, const json_t *written,
                       const spec_request *request, cdlab_error *error);
/* A new object that describes this program and this machine. */
json_t *plan_provenance(void);

#endif
