/* A spec that varies another: by `extends`, by --set, or as an edited copy of a shipped one. It
 * must not pass for the one that it came from. All plans here are sketches. */
#ifndef CDLAB_PLAN_VARIATION_H
#define CDLAB_PLAN_VARIATION_H

#include "plan/planner.h"

typedef struct {
    const json_t *written; /* standing alone, and before --set; with a parent, for one profile */
    const json_t *shipped; /* the spec that it is an edited copy of, or NULL */
    const char *pins;      /* of the settings that its claims are for, or NULL for any */
    /* For the plan: "parents", their absolute paths with the nearest first; "narrowed", by `only`;
     * and "changed", which says how in words. */
    json_t *record;
    json_t *warnings;
} variation;

/* As spec_resolve, with parents read, and without what is true only of the original. */
json_t *variation_resolve(cdlab_pool *pool, catalogue drivers, const json_t *written,
                          const spec_request *request, variation *made, cdlab_error *error);
/* Whether a case or a method is not as it was pinned. The plan may be NULL. */
bool plan_is_edited(const spec_plan *plan);

/* ---- only.c ---- */

/* Removes the choices of sweeps, and those of the first `inherited` methods, that a selector does
 * not name. Puts the plan from before at the head of the list `wider`. */
bool only_keep(cdlab_pool *pool, catalogue drivers, json_t *spec, const spec_request *request,
               const char *only, size_t inherited, spec_plan **wider, cdlab_error *error);
/* Removes from a resolved spec's claims, figures or tables what concerns only cases and methods
 * that one of the plans `before` had, and that are not there `now`. */
void only_prune(json_t *list, const spec_plan *before, const spec_plan *now);

/* ---- edits.c ---- */

/* Says what was changed: "spectrum = three-clusters, cg added", or "". Takes out of the resolved
 * `spec`, unless that is NULL, the original's places in a paper, published curves and numbers, and
 * such of its titles, notes, labels and ranges as may no longer be true. With no `original` only
 * the pins tell what was changed, and the texts are taken to be the user's own. */
json_t *edits_retract(json_t *spec, const spec_plan *original, const spec_plan *now,
                      json_t *warnings);

/* ---- mistakes.c ---- */

/* Adds to a plan's `warnings` what its spec may say though its author probably meant something else
 * (docs/specs.md lists them), and gives it `overrides`. */
void plan_review(json_t *plan, catalogue drivers, const variation *made,
                 const spec_request *request);

#endif
