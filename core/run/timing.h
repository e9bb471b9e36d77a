/* The stage after the runs: each case's methods are timed in turn, in shuffled rounds, on the
 * calling thread. A case is stored once its rounds are done (docs/timing.md). */
#ifndef CDLAB_RUN_TIMING_H
#define CDLAB_RUN_TIMING_H

#include "methods/catalogue.h"
#include "plan/planned.h"

typedef struct {
    size_t cases, too_long;  /* that were timed, and that their budget leaves rough */
    size_t next_case, round; /* where it is in the present plan, from 0 */
} timing_tally;

typedef struct {
    catalogue drivers;
    const char *out;
    bool afresh; /* even if the store has the case's seconds from this machine */

    /* The first before each method is timed, and the second for each case that breaks. */
    void (*progress)(void *observer, const spec_plan *plan, timing_tally done);
    void (*broke)(void *observer, const cdlab_error *cause);
    void *observer;
} timing_options;

/* Adds to `done`. Fails if the store cannot be read or written. */
bool timing_run(const timing_options *options, const spec_plan *plan, timing_tally *done,
                cdlab_error *error);

#endif
