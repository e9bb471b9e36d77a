/* From a spec to the JSON of its plan, which planned.h reads. */
#ifndef CDLAB_PLAN_PLAN_H
#define CDLAB_PLAN_PLAN_H

#include "methods/catalogue.h"
#include "plan/planned.h"
#include "spec/spec.h"

typedef struct {
    catalogue drivers;
    /* What has been learnt of data files, so that one command reads each once. With NULL nothing is
     * sized, and the plan is a sketch, which serves only for its labels and pins. */
    json_t *surveyed;
    json_t *pinning;    /* the same for a sketch, which otherwise touches no file */
    bool reads_no_data; /* files are found but not read, so a plan has no sizes and no true keys */
} planner;

/* Errors name the file and the key. */
json_t *plan_file(cdlab_pool *pool, const planner *how, const spec_request *request,
                  cdlab_error *error);
json_t *plan_document(cdlab_pool *pool, const planner *how, const json_t *written,
                      const spec_request *request, cdlab_error *error);
/* The cases and methods of a spec that extends nothing, for selectors and pins. */
spec_plan *plan_sketch(cdlab_pool *pool, catalogue drivers, const json_t *written,
                       const spec_request *request, cdlab_error *error);
/* A new object that describes this program and this machine. */
json_t *plan_provenance(void);

/* Sets `pinned` in the spec file to its settings in every profile, leaving the rest as it is. */
bool pins_rewrite(cdlab_pool *pool, catalogue drivers, const char *path, cdlab_error *error);
/* `current` tells whether the spec, as it is now, asks for just the runs that a stored plan has. If
 * so, the plan's document gets its titles, labels, figures, tables and claims, and is to be read
 * again. */
bool plan_refresh(cdlab_pool *pool, catalogue drivers, const spec_plan *plan, bool *current,
                  cdlab_error *error);

/* Reads or generates a problem's `matrix` or `data`. */
bool source_build(cdlab_pool *pool, catalogue drivers, cdlab_role role,
                  const planned_source *planned, cdlab_source *source, cdlab_error *error);
/* The same with no checksum, for a plan that has read no data. The names of a table's columns are
 * appended to `headings`, which may be NULL. */
bool source_read(cdlab_pool *pool, catalogue drivers, cdlab_role role,
                 const planned_source *planned, json_t *headings, cdlab_source *source,
                 cdlab_error *error);

#endif
