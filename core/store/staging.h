/* A spec's results are replaced as a whole: they are made in a copy of their folder, by one command
 * at a time, and then moved into place. */
#ifndef CDLAB_STORE_STAGING_H
#define CDLAB_STORE_STAGING_H

#include "base/values.h"

/* Before the name of a folder, it names that copy. */
#define STAGE_PREFIX ".part-"

/* Takes the lock of OUT until the pool dies. False if another command has it and `waits` is false.
 * Child processes share it, so a gnuplot that outlives a killed command keeps the next one out. */
bool results_lock(cdlab_pool *pool, const char *out, bool waits);

typedef struct {
    const char *folder, *copy;
    json_t *before; /* each path that the copy began with: true if its bytes had to be copied */
} stage;

/* Needs the lock. The copy is removed when the pool dies. Write to it only by replacing files. */
stage *stage_open(cdlab_pool *pool, const char *folder, cdlab_error *error);
/* Makes the folder as the copy now is. */
bool stage_commit(const stage *staged, cdlab_error *error);
/* Makes a message name the folders themselves. */
void stage_explain(cdlab_error *error);

#endif
