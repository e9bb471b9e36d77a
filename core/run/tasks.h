/* The work itself: from the items of a plan to problems, results and facts. */
#ifndef CDLAB_RUN_TASKS_H
#define CDLAB_RUN_TASKS_H

#include "methods/catalogue.h"
#include "run/paths.h"
#include "run/runner.h"

/* Builds what the problems of a path share, and leaves their solutions in the store under `out`. */
const cdlab_problem *task_solve_path(cdlab_pool *pool, catalogue drivers, const path_point *first,
                                     const char *out, cdlab_error *error);
/* The instance keeps its costly vectors in that store. `path` is NULL, or what it shares. */
const cdlab_problem *task_build(cdlab_pool *pool, catalogue drivers, const planned_draw *draw,
                                const cdlab_problem *path, const char *out, cdlab_error *error);
bool task_prepare(cdlab_pool *pool, catalogue drivers, const cdlab_problem *problem,
                  const planned_method *method, prepared_method *prepared, cdlab_error *error);

uint64_t task_seed(const planned_method *method, size_t repeat);

/* Each gives the content of a file of the store. A run also gives its last `x`. */
json_t *task_run(cdlab_pool *pool, const prepared_method *prepared, const planned_method *method,
                 size_t repeat, const char *processor, const double **x, cdlab_error *error);
json_t *task_facts(cdlab_pool *pool, catalogue drivers, const cdlab_problem *problem,
                   const planned_draw *draw, cdlab_error *error);

/* Whether the run stored at `path` is a solver's, and a file that it loaded has changed since.
 * `digests` may be NULL, or else is an object that several calls share. */
bool task_is_outdated(const planned_method *method, const char *path, json_t *digests);

#endif
