/* The one loop: it advances a method, times it, records its curve and decides when it ends. */
#ifndef CDLAB_RUN_RUNNER_H
#define CDLAB_RUN_RUNNER_H

#include "run/recorder.h"

/* A method with its settings on a problem, and the work that all its repeats share. */
typedef struct {
    const cdlab_problem *problem;
    const cdlab_method *method;
    const cdlab_values *settings;
    const void *shared;
    const cdlab_values *facts;
} prepared_method;

typedef struct {
    cdlab_stop stop;
    recording record;
    uint64_t seed;
    bool default_target;  /* the runner chooses stop.below, to suit the problem's scale */
    double relative, gap; /* two more targets, as in a spec's `stop`; 0 is none */
} run_request;

/* Completes `prepared`, which has its problem, method and settings. */
bool runner_prepare(cdlab_pool *pool, prepared_method *prepared, cdlab_error *error);
const cdlab_result *runner_run(cdlab_pool *pool, const prepared_method *prepared,
                               const run_request *request, cdlab_error *error);

#endif
