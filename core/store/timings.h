/* The rounds in which a case was timed: one file, so that all its seconds are from one command. */
#ifndef CDLAB_STORE_TIMINGS_H
#define CDLAB_STORE_TIMINGS_H

#include "store/store.h"
#include "store/summary.h"

store_path timings_path(const char *out, const spec_plan *plan, const planned_case *it);

/* Appends a round of this run, of the case's method `m`, to an object that starts empty. */
bool timings_add(json_t *rounds, size_t m, const summary_run *run, const timed_round *taken,
                 cdlab_error *error);
/* `conditions` has the `processor`, and whatever else timings_are_under is to compare. */
bool timings_write(const char *out, const spec_plan *plan, const summary_case *it,
                   const json_t *conditions, const json_t *rounds, cdlab_error *error);
bool timings_are_under(const summary_case *it, const json_t *conditions);

/* Replaces the seconds of a case that has just been loaded, if these very runs were timed. */
bool timings_load(cdlab_pool *pool, const char *out, const spec_plan *plan, summary_case *it,
                  cdlab_error *error);

#endif
