/* One line that redraws itself on a terminal; an occasional plain line in a log. */
#ifndef CDLAB_CLI_PROGRESS_H
#define CDLAB_CLI_PROGRESS_H

#include "run/queue.h"
#include "run/timing.h"

typedef struct {
    workload total;
    bool terminal;
    double began, shown;
    json_t *complaints; /* each is printed once, however many repeats make it */
    int status;
} progress;

progress progress_begin(cdlab_pool *pool, workload total);
/* These two are the workers' callbacks. */
void progress_show(void *observer, workload done);
void progress_broke(void *observer, const cdlab_error *cause);
void progress_end(const progress *meter);

/* The same for the timing stage, which has a meter of its own. */
void progress_show_timing(void *observer, const spec_plan *plan, timing_tally done);
void progress_end_timing(const progress *meter, timing_tally done);

#endif
