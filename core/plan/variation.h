/* A spec that varies another: by `extends`, by --set, or as an edited copy of a shipped one. */
#ifndef CDLAB_PLAN_VARIATION_H
#define CDLAB_PLAN_VARIATION_H

#include "plan/plan.h"

typedef struct {
    const json_t *written; /* standing alone, and before --set; with a parent, for one profile */
    const json_t *shipped; /* the spec that it is an edited copy of, or NULL */
    const char *pins;      /* of the settings that its claims are for, or NULL for any */
    /* For the plan: "parents", their absolute paths with the nearest first; "narrowed", by `only`;
     * and "changed", which says how in words. The spec's own `folders` tell where their files are.
     */
    json_t *record;
} variation;

/* As spec_resolve, with parents read, and without what is true only of the spec that it came from.
 */
json_t *variation_resolve(cdlab_pool *pool, catalogue drivers, const json_t *written,
                          const spec_request *request, variation *made, cdlab_error *error);

#endif
