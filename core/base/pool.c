/* A pool is a stack of objects to release. Each block is an allocation of its own, so the
 * sanitizers see overruns and the system hands out zeroed pages only when they are touched. */
#include "base/pool.h"
#include "base/os/system.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { CACHE_LINE = 64, SMALL_BLOCK = 64 << 10, HUGE_PAGE = 2 << 20 };

typedef struct holding {
    struct holding *older;
    void *object;
    void (*release)(void *);
} holding;

struct cdlab_pool {
    holding *newest;
    bool failed;
};

/* Small blocks come from Jansson's allocator, so a program that sets one learns in one place that
 * memory has run out altogether. A large block that cannot be had is an error like any other. */
static void *allocate_small(size_t bytes)
{
    json_malloc_t allocate;
    json_get_alloc_funcs(&allocate, NULL);
    void *block = allocate(bytes);
    return block ? memset(block, 0, bytes) : NULL;
}

static void free_small(void *block)
{
    json_free_t release;
    json_get_alloc_funcs(NULL, &release);
    if (block)
        release(block);
}

cdlab_pool *cdlab_pool_create(void)
{
    return allocate_small(sizeof(cdlab_pool));
}

void cdlab_pool_destroy(cdlab_pool *pool)
{
    while (pool && pool->newest) {
        holding *held = pool->newest;
        pool->newest = held->older;
        held->release(held->object);
        free_small(held);
    }
    free_small(pool);
}

bool pool_is_ok(const cdlab_pool *pool)
{
    return pool && !pool->failed;
}

bool cdlab_pool_ok(const cdlab_pool *pool, cdlab_error *error)
{
    return pool_is_ok(pool) || cdlab_fail(error, CDLAB_NO_MEMORY, "out of memory");
}

static void *mark_failed(cdlab_pool *pool)
{
    if (pool)
        pool->failed = true;
    return NULL;
}

void *cdlab_adopt(cdlab_pool *pool, void *object, void (*release)(void *))
{
    holding *held = pool && object ? allocate_small(sizeof *held) : NULL;
    if (held) {
        *held = (holding){pool->newest, object, release};
        pool->newest = held;
        return object;
    }
    if (object)
        release(object);
    return mark_failed(pool);
}

void *pool_exhausted(cdlab_pool *pool)
{
    free_small(allocate_small(0));
    return mark_failed(pool);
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
    if (size && count > (PTRDIFF_MAX - 2 * HUGE_PAGE) / size)
        return mark_failed(pool);
    if (count * size >= 2 * HUGE_PAGE)
        return take_huge(pool, count * size);
    const size_t bytes = count * size + CACHE_LINE;
    char *block = bytes <= SMALL_BLOCK ? cdlab_adopt(pool, allocate_small(bytes), free_small)
                                       : cdlab_adopt(pool, calloc(bytes, 1), free);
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

void *pool_keep(cdlab_pool *pool, const void *object, size_t size)
{
    void *copy = pool_is_ok(pool) ? cdlab_take(pool, 1, size) : NULL;
    return copy ? memcpy(copy, object, size) : NULL;
}

char *pool_format(cdlab_pool *pool, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const int length = vsnprintf(NULL, 0, format, arguments);
    va_end(arguments);
    char *text =
        cdlab_adopt(pool, length < 0 ? NULL : allocate_small((size_t)length + 1), free_small);
    va_start(arguments, format);
    if (text)
        vsnprintf(text, (size_t)length + 1, format, arguments);
    va_end(arguments);
    return text;
}

static void release_json(void *value)
{
    json_decref(value);
}

json_t *pool_json(cdlab_pool *pool, json_t *value)
{
    return cdlab_adopt(pool, value, release_json);
}
