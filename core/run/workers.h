/* Threads that work through a queue and fill the store. */
#ifndef CDLAB_RUN_WORKERS_H
#define CDLAB_RUN_WORKERS_H

#include "methods/catalogue.h"
#include "run/queue.h"

typedef struct {
    catalogue drivers;
    const char *out;
    size_t threads;

    /* These are never called at the same time: the first a few times a second with what is done,
     * the second for each instance or method that breaks. The rest of the work goes on. */
    void (*progress)(void *observer, workload done);
    void (*broke)(void *observer, const cdlab_error *cause);
    void *observer;
} worker_options;

/* Fails if the store cannot be written, which ends the work: more runs would only be lost. */
bool workers_run(const worker_options *options, const work_queue *work, cdlab_error *error);

#endif
