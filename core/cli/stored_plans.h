/* The plans that are kept with the results. On disk they hold no absolute path (base/places.h), and
 * the ways to their spec and its experiment begin at OUT. */
#ifndef CDLAB_CLI_STORED_PLANS_H
#define CDLAB_CLI_STORED_PLANS_H

#include "cli/command.h"

/* Takes the lock of OUT until the pool dies, and says so if that means waiting. */
void results_wait(cdlab_pool *pool, const char *out);
/* Tells other commands that the plan is being worked on, so that `clean` spares its runs. Results
 * that are already in its folder stay as they are. */
bool plan_leave_word(const invocation *call, const spec_plan *plan, cdlab_error *error);
/* Takes that word back, once the results are written. */
void plan_release(const char *out, const spec_plan *plan);

/* A copy to make a report from, with its paths veiled. It cannot be run. */
spec_plan *plan_to_show(cdlab_pool *pool, const spec_plan *plan, cdlab_error *error);
/* What plan.json holds of such a copy, as it is now. */
json_t *plan_to_store(cdlab_pool *pool, const char *out, const spec_plan *shown);

typedef enum {
    PLANS_REPORTED, /* those of the results that are there */
    PLANS_TO_DRAW,  /* the same, but one that --shard has left takes its spec's place */
    PLANS_READABLE, /* those reported, passing over any that are damaged */
    PLANS_IN_USE    /* all, reported or not; it fails if damage or a closed folder could hide one */
} plans_wanted;

/* `stored` becomes the document of a plan in the folder or just below it, or NULL. */
bool plan_any_in(cdlab_pool *pool, const char *out, const char *folder, json_t **stored,
                 cdlab_error *error);
/* In the order of the page. It fails if there are none. */
spec_plan *plans_load(cdlab_pool *pool, const char *out, plans_wanted wanted, cdlab_error *error);
/* The same for OUT, or an experiment's or a spec's folder in it; `out` becomes OUT. */
spec_plan *plans_find(cdlab_pool *pool, const char **out, cdlab_error *error);

#endif
