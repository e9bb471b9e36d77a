/* The work that some plans ask for, by instance, with nothing listed twice. */
#ifndef CDLAB_HARNESS_AGENDA_H
#define CDLAB_HARNESS_AGENDA_H

#include "harness/store.h"

/* The repeats of one method on an instance or, with no method, one set of its facts. */
typedef struct {
    const char *spec;       /* the path of the first spec that asks for it */
    const json_t *instance; /* that plan's case */
    const json_t *method;
    double cost; /* expected of one repeat, in entries of the matrix read */
    size_t count;
    size_t *repeats; /* which of them are to be done */
} batch;

typedef struct {
    double bytes, cost_to_build;
    size_t batch_count;
    batch *batches; /* the costliest first */
} assignment;

typedef struct {
    size_t count;
    assignment *assignments; /* the costliest first */
    size_t stored,
        damaged; /* runs that agenda_drop_stored found whole, and files that it did not */
} agenda;

store_path batch_path(const batch *b, const char *out, size_t repeat);

/* The order depends only on the plans, so every shard sees the same agenda. */
agenda *agenda_create(cdlab_pool *pool, const json_t *plans, cdlab_error *error);
/* Keeps share `index` (from 0) of `count`. */
void agenda_keep_shard(agenda *work, size_t index, size_t count);
/* Drops what the store under `out` holds whole. Fails on a file of a newer format. */
bool agenda_drop_stored(agenda *work, const char *out, cdlab_error *error);

typedef struct {
    size_t instances, runs; /* with something to do */
    double cost;
} workload;

workload agenda_workload(const agenda *work);

#endif
