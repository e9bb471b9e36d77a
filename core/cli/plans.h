/* The plans that a command works on, as a list. */
#ifndef CDLAB_CLI_PLANS_H
#define CDLAB_CLI_PLANS_H

#include "cli/command.h"
#include "plan/planned.h"

/* A plan's position is this many times its experiment's `order`, and its place among the specs. */
enum { SPECS_AN_EXPERIMENT = 1000 };

/* The folder of its experiment, or NULL. */
const char *plan_study(const spec_plan *plan);
/* That experiment's name, if it is shipped; or NULL. */
const char *plan_shipped_name(cdlab_pool *pool, const spec_plan *plan);
/* A new reference to its document after value_veiled or value_revealed, which spare its inputs. */
json_t *plan_edited(json_t *document, json_t *edit(const json_t *, json_t *), json_t *folders);
/* Notes in the plan how a command in the current folder names its spec and OUT. */
void plan_set_words(cdlab_pool *pool, const spec_plan *plan, const char *out);
/* The command that makes its results again, from that folder. */
const char *plan_command(cdlab_pool *pool, const spec_plan *plan);

/* plan_read, knowing which experiments are shipped. */
spec_plan *plan_open(cdlab_pool *pool, json_t *document, cdlab_error *error);
/* In the order of the page. Specs of no experiment come first, as they were inserted. */
void plans_insert(spec_plan **plans, spec_plan *plan);
/* Plans one spec and inserts it. Figures, tables and claims are checked too, so that a bad spec is
 * refused before anything runs. `place` is NULL for a lone spec, and otherwise holds the plan's
 * keys experiment, study, chapter and position. */
spec_plan *plans_add(const invocation *call, const planner *how, const char *path, json_t *place,
                     spec_plan **plans, cdlab_error *error);
spec_plan *plans_of_specs(const invocation *call, cdlab_error *error);
/* Prints the likely mistakes that planning found. */
void plans_warn(const invocation *call, const spec_plan *plans);

#endif
