/* A pool is a stack of objects to release. Each block is an allocation of its own, so the
 * sanitizers see overruns and the system hands out zeroed pages only when they are touched. */
#include "base/pool.h"
#include "base/os/system.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { CACHE_LINE = 64, HUGE_PAGE = 2 << 20 };

typedef struct holding {
    struct holding *older;
    void *object;
    void (*release)(void *);
} holding;

struct cdlab_pool {
    holding *newest;
    bool failed;
};

cdlab_pool *cdlab_pool_create(void)
{
    return calloc(1, sizeof(cdlab_pool));
}

void cdlab_pool_destroy(cdlab_pool *pool)
{
    while (pool && pool->newest) {
        holding *held = pool->newest;
        pool->newest = held->older;
        held->release(held->object);
        free(held);
    }
    free(pool);
}

bool cdlab_pool_ok(const cdlab_pool *pool, cdlab_error *error)
{
    return (pool && !pool->failed) || cdlab_fail(error, CDLAB_NO_MEMORY, "out of memory");
}

void *cdlab_adopt(cdlab_pool *pool, void *object, void (*release)(void *))
{
    holding *held = pool && object ? malloc(sizeof *held) : NULL;
    if (held) {
        *held = (holding){pool->newest, object, release};
        pool->newest = held;
        return object;
    }
    if (object)
        release(object);
    if (pool)
        pool->failed = true;
    return NULL;
}

static char *align_up(char *address, size_t alignment)
{
    return address + (alignment - (uintptr_t)address % alignment) % alignment;
}

/* Columns are read in random order, and with small pages most reads would miss the TLB. A large
 * block covers whole huge pages, or each of its ends would take hundreds of page faults. */
static void *take_huge(cdlab_pool *pool, size_t bytes)
{
    const size_t whole = (bytes + HUGE_PAGE - 1) / HUGE_PAGE * HUGE_PAGE;
    char *block = cdlab_adopt(pool, calloc(whole + HUGE_PAGE, 1), free);
    if (!block)
        return NULL;
    system_prefer_huge_pages(align_up(block, HUGE_PAGE), whole);
    return align_up(block, HUGE_PAGE);
}

void *cdlab_take(cdlab_pool *pool, size_t count, size_t size)
{
    const bool fits = size == 0 || count <= (PTRDIFF_MAX - 2 * HUGE_PAGE) / size;
    if (fits && count * size >= 2 * HUGE_PAGE)
        return take_huge(pool, count * size);
    char *block = cdlab_adopt(pool, fits ? calloc(count * size + CACHE_LINE, 1) : NULL, free);
    return block ? align_up(block, CACHE_LINE) : NULL;
}

double *cdlab_vector(cdlab_pool *pool, size_t count)
{
    return cdlab_take(pool, count, sizeof(double));
}

double *cdlab_copy(cdlab_pool *pool, const double *vector, size_t count)
{
    double *copy = cdlab_vector(pool, count);
    return copy && count ? memcpy(copy, vector, count * sizeof *copy) : copy;
}

char *pool_format(cdlab_pool *pool, const char *format, ...)
{
    char *text = NULL;
    va_list arguments;
    va_start(arguments, format);
    const int length = vasprintf(&text, format, arguments);
    va_end(arguments);
    return cdlab_adopt(pool, length < 0 ? NULL : text, free);
}

static void release_json(void *value)
{
    json_decref(value);
}

json_t *pool_json(cdlab_pool *pool, json_t *value)
{
    return cdlab_adopt(pool, value, release_json);
}
