/* More ways to put things in a pool. Like cdlab_take, each gives NULL once memory runs out. */
#ifndef CDLAB_BASE_POOL_H
#define CDLAB_BASE_POOL_H

#include "cdlab.h"

#include <jansson.h>

#define LENGTH(array) (sizeof(array) / sizeof *(array))

char *pool_format(cdlab_pool *pool, const char *format, ...) CDLAB_PRINTF(2);
/* Takes over one reference to `value`. */
json_t *pool_json(cdlab_pool *pool, json_t *value);
/* Records that memory ran out in a call to the C library. Always NULL. */
void *pool_exhausted(cdlab_pool *pool);

#endif
