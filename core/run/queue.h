/* The work that some plans ask for, by instance, with nothing listed twice. */
#ifndef CDLAB_RUN_QUEUE_H
#define CDLAB_RUN_QUEUE_H

#include "store/store.h"

/* The repeats of one method on an instance or, with no method, one set of its facts. */
typedef struct {
    const char *spec; /* the path of the first spec that asks for it */
    const planned_draw *draw;
    const planned_method *method;
    bool keeps_vector; /* the last x of each run, or the reference solution */
    double cost;       /* expected of one repeat, in entries of the matrix read */
    size_t count;
    size_t *repeats; /* which of them are to be done */
} batch;

typedef struct {
    double bytes, cost_to_build;
    size_t batch_count;
    batch *batches; /* the costliest first */
} instance_work;

typedef struct {
    size_t count;
    instance_work *instances; /* the costliest first */
    size_t stored, damaged; /* runs that queue_drop_stored found whole, and files that it did not */
} work_queue;

store_path batch_path(const batch *b, const char *out, size_t repeat);
store_path batch_vector_path(const batch *b, const char *out, size_t repeat);
/* A result that lacks a vector which is asked for counts as absent. */
store_state batch_stored(const batch *b, const char *out, size_t repeat, cdlab_error *error);

/* The order depends only on the plans, so every shard sees the same queue. */
work_queue *queue_create(cdlab_pool *pool, const spec_plan *plans, cdlab_error *error);
/* Keeps share `index` (from 0) of `count`. */
void queue_keep_shard(work_queue *work, size_t index, size_t count);
/* Drops what the store under `out` holds whole. Fails on a file of a newer format. */
bool queue_drop_stored(work_queue *work, const char *out, cdlab_error *error);

typedef struct {
    size_t instances, runs; /* with something to do */
    double cost;
    double seconds_left;  /* on the wall, by the estimate of the workers; NaN until they have one */
    const char *building; /* the label of an instance that is slow to build, or NULL */
} workload;

workload queue_workload(const work_queue *work);
double queue_cost_of_runs(const instance_work *a);

#endif
