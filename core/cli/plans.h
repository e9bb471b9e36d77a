/* The plans that a command works on, as a list. */
#ifndef CDLAB_CLI_PLANS_H
#define CDLAB_CLI_PLANS_H

#include "cli/command.h"

/* A plan's position is this many times its experiment's `order`, and its place among the specs. */
enum { SPECS_AN_EXPERIMENT = 1000 };

/* A new reference to its document after value_veiled or value_revealed, which spare its inputs. */
json_t *plan_edited(json_t *document, json_t *edit(const json_t *, json_t *), json_t *folders);
/* Notes in the plan how a command in the current folder names its spec and OUT. */
void plan_set_words(cdlab_pool *pool, const spec_plan *plan, const char *out);
/* The command that makes its results again, from that folder. */
const char *plan_command(cdlab_pool *pool, const spec_plan *plan);

/* In the order of the page. Specs of no experiment come first, as they were inserted. */
void plans_insert(spec_plan **plans, spec_plan *plan);
/* Prints the likely mistakes that planning found. */
void plans_warn(cdlab_pool *pool, const spec_plan *plans);

/* ---- operands.c ----
 * Figures, tables and claims are checked too, so a bad spec is refused before anything runs. */

/* The file of a spec that is named as `extends` may name it; or else the operand as it is. */
const char *spec_named(cdlab_pool *pool, const char *operand);

/* Those of `run` are specs. Any other command's are experiments, specs of those or folders of them,
 * and `check` takes both kinds. */
spec_plan *plans_of_operands(const invocation *call, cdlab_error *error);

/* ---- consent.c ----
 * Specs get shared, so what they would run is shown, and runs only under --allow-commands. */

bool consent_is_needed(cdlab_pool *pool, const spec_plan *plan);
/* Lists the plans' external solvers and gnuplot scripts. Returns whether there are any. */
bool consent_show_commands(const invocation *call, const spec_plan *plans, FILE *to);
/* Fails if the plans have commands and the user has not allowed them. */
bool consent_check(const invocation *call, const spec_plan *plans, cdlab_error *error);
/* Gnuplot starts in a figure's folder, which may have been sent. This keeps a relative entry of a
 * search path from finding a program or a library there. */
void consent_guard_search_paths(cdlab_pool *pool);

/* ---- stored_plans.c ----
 * On disk, plans hold no absolute path (base/places.h), and the ways to their spec and its
 * experiment begin at OUT. */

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
