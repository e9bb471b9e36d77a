/* The plans that a command works on, as a list. */
#ifndef CDLAB_CLI_PLANS_H
#define CDLAB_CLI_PLANS_H

#include "cli/command.h"

/* A plan's position is this many times its experiment's `order`, and its place among the specs. */
enum { SPECS_AN_EXPERIMENT = 1000 };

/* The folder of its experiment, or NULL. */
const char *plan_study(const spec_plan *plan);
bool plan_is_shipped(cdlab_pool *pool, const spec_plan *plan);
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
/* Prints the likely mistakes that planning found. */
void plans_warn(cdlab_pool *pool, const spec_plan *plans);

#endif
