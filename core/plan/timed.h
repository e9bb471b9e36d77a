/* Which methods of a spec are to be timed, and with how much effort (docs/timing.md). */
#ifndef CDLAB_PLAN_TIMED_H
#define CDLAB_PLAN_TIMED_H

#include "plan/planned.h"

typedef struct {
    bool **timed; /* by case and method */
    bool any;
    size_t rounds;      /* 0: as many as are needed */
    double max_seconds; /* for each case; 0: not given */
} timing_request;

timing_request timing_requested(cdlab_pool *pool, const spec_plan *plan);

#endif
