/* Text that is built in memory, mostly with fprintf(draft->stream, ...), and used in one piece. */
#ifndef CDLAB_BASE_DRAFT_H
#define CDLAB_BASE_DRAFT_H

#include "base/pool.h"

#include <stdio.h>

typedef struct {
    cdlab_pool *pool;
    FILE *stream;
    char *bytes;
    size_t size, capacity;
} draft;

draft *draft_create(cdlab_pool *pool, cdlab_error *error);
/* Room for `more` bytes and a NUL after the `size` that it has; NULL if memory runs out. */
char *draft_reserve(draft *text, size_t more);
/* Fails the draft's pool if memory runs out. */
void draft_append(void *text, const char *bytes, size_t size);
/* What has been written so far, valid until the next write; NULL if memory ran out. */
const char *draft_text(draft *text);

#endif
