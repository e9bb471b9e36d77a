/* Which methods of a spec are to be timed, and with how much effort (docs/timing.md). */
#ifndef CDLAB_PLAN_TIMED_H
#define CDLAB_PLAN_TIMED_H

#include "plan/planned.h"
#include "spec/selector.h"

/* A list. A method is timed if any of them accepts it. */
typedef struct timed_choice {
    const struct timed_choice *next;
    const selector *chosen;
} timed_choice;

typedef struct {
    bool forbidden; /* "timing": false */
    const timed_choice *choices;
    size_t rounds;      /* 0: as many as are needed */
    double max_seconds; /* for each case; 0: not given */
} timing_request;

timing_request timing_requested(cdlab_pool *pool, const spec_plan *plan);
bool method_is_timed(const timing_request *request, const planned_case *it,
                     const planned_method *method);

#endif
