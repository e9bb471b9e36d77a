/* An experiment is a folder whose experiment.json, its description, lists its specs. Those in the
 * home's experiments/ are shipped, and are also known by their names there. */
#ifndef CDLAB_CLI_EXPERIMENTS_H
#define CDLAB_CLI_EXPERIMENTS_H

#include "plan/plan.h"

enum { SHIPPED_LEVELS = 2 }; /* as in "more/name" */

/* The folders of the experiments that lie at most `levels` below a folder. */
json_t *experiments_below(cdlab_pool *pool, const char *folder, int levels);
/* The folder itself if it is an experiment, or else those in it. Fails if there are none. */
json_t *experiments_in(cdlab_pool *pool, const char *folder, cdlab_error *error);
/* The path that an operand names: among the shipped ones, or else as it is. A description
 * stands for its folder. */
const char *experiment_folder(cdlab_pool *pool, const char *operand, cdlab_error *error);
const char *experiment_file(cdlab_pool *pool, const char *folder);
/* Its description, checked. */
json_t *experiment_read(cdlab_pool *pool, const char *folder, cdlab_error *error);

/* The item of its "specs" that has the name, with or without its ending. */
const json_t *experiment_spec(cdlab_pool *pool, const json_t *description, const char *name,
                              cdlab_error *error);

/* A misspelt name would keep the figure, or the finding, off the experiment's card. */
bool experiment_check_card(const spec_plan *plan, cdlab_error *error);
bool experiment_check_grounds(cdlab_pool *pool, const json_t *description, const json_t *claims,
                              cdlab_error *error);

#endif
