/* More ways to use a pool. Like cdlab_take, each that puts something there gives NULL once memory
 * runs out. */
#ifndef CDLAB_BASE_POOL_H
#define CDLAB_BASE_POOL_H

#include "cdlab.h"

#include <jansson.h>

#define LENGTH(array) (sizeof(array) / sizeof *(array))

#define bad_input(error, ...) cdlab_fail(error, CDLAB_BAD_INPUT, __VA_ARGS__)
/* In place of an error that nobody will read. */
#define IGNORE_ERROR (&(cdlab_error){0})

static inline void pool_leave(cdlab_pool **pool)
{
    cdlab_pool_destroy(*pool);
}

/* `SCOPED cdlab_pool *scratch = cdlab_pool_create();` dies with its block, however that is left. */
#define SCOPED __attribute__((cleanup(pool_leave)))

/* cdlab_pool_ok, for a caller that reports no error. */
bool pool_is_ok(const cdlab_pool *pool);
/* A copy of `object`. It is NULL if the pool has ever failed, so one test covers the members too.
 */
void *pool_keep(cdlab_pool *pool, const void *object, size_t size);
char *pool_format(cdlab_pool *pool, const char *format, ...) CDLAB_PRINTF(2);
/* Takes over one reference to `value`. */
json_t *pool_json(cdlab_pool *pool, json_t *value);

static inline json_t *pool_object(cdlab_pool *pool)
{
    return pool_json(pool, json_object());
}

static inline json_t *pool_list(cdlab_pool *pool)
{
    return pool_json(pool, json_array());
}

/* Records that memory ran out in a call to the C library. Always NULL. Jansson's allocator is told
 * by a request for 0 bytes, which nothing else makes of it. */
void *pool_exhausted(cdlab_pool *pool);

#endif
