/* OpenBLAS keeps its number of threads and its buffers for the whole process, so the record of
 * them here is static too. OpenMP keeps its settings for each thread. */
#include "base/os/blas.h"
#include "base/os/machine.h"
#include "base/os/system.h"

#include <cblas.h>
#include <math.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_RESERVED = 1024 };
#define BUFFER_BYTES ((size_t)129 << 20) /* on x86-64, where it is largest */

static struct {
    pthread_mutex_t lock;
    size_t users;       /* calls of blas_use_one_thread whose pools are alive */
    int threads_before; /* the first of them */
    size_t reserved;    /* buffers that are known to be mapped */
} openblas = {.lock = PTHREAD_MUTEX_INITIALIZER};

/* ---- Buffers ---- */

/* Its table has two buffers for each thread that it was built for, and at least 50. Its own threads
 * keep one each, even when idle. */
static size_t free_buffers(void)
{
    const char *built_for = strstr(openblas_get_config(), "MAX_THREADS=");
    const long most = built_for ? strtol(built_for + strlen("MAX_THREADS="), NULL, 10) : 0;
    const long left = (most > 25 ? 2 * most : 50) - openblas.threads_before;
    return left > 1 ? (size_t)left : 1;
}

/* When OpenBLAS cannot map a buffer it tries again for ever. It never unmaps one, so they are
 * mapped now, while the room for them can be tested. Each after the first must leave `spare` bytes
 * for every one so far. */
static void reserve_buffers(size_t wanted, size_t spare)
{
    void *(*take)(int) = (void *(*)(int))system_find_function("blas_memory_alloc");
    void (*give_back)(void *) = (void (*)(void *))system_find_function("blas_memory_free");
    void *taken[MOST_RESERVED];
    size_t count = 0;
    while (count < wanted && count < MOST_RESERVED &&
           (count < openblas.reserved || system_can_map(BUFFER_BYTES + count * spare)))
        taken[count++] = take && give_back ? take(0) : NULL;
    openblas.reserved = count > openblas.reserved ? count : openblas.reserved;
    while (take && give_back && count > 0)
        give_back(taken[--count]);
}

size_t blas_reserve_workers(size_t wanted)
{
    pthread_mutex_lock(&openblas.lock);
    size_t workers = wanted < free_buffers() ? wanted : free_buffers();
    if (isfinite(machine_address_limit())) {
        reserve_buffers(workers, 4 * BUFFER_BYTES); /* most of the room is for problems */
        workers = workers < openblas.reserved ? workers : openblas.reserved;
    }
    pthread_mutex_unlock(&openblas.lock);
    return workers > 0 ? workers : 1;
}

bool blas_has_room(cdlab_error *error)
{
    return system_can_map(BUFFER_BYTES) ||
           cdlab_fail(error, CDLAB_NO_MEMORY,
                      "the limit of %s on memory (ulimit -v or -d) leaves no room for the %s that "
                      "each thread of OpenBLAS needs: raise it",
                      machine_bytes(machine_address_limit()).text,
                      machine_bytes(BUFFER_BYTES).text);
}

static bool reserve_first_buffer(cdlab_error *error)
{
    pthread_mutex_lock(&openblas.lock);
    const bool needed = openblas.reserved == 0 && isfinite(machine_address_limit());
    const bool ok = !needed || blas_has_room(error);
    if (needed && ok)
        reserve_buffers(1, 0);
    pthread_mutex_unlock(&openblas.lock);
    return ok;
}

/* ---- Threads ---- */

typedef struct {
    int threads, active_levels;
} openmp_settings;

/* OpenMP is there only if OpenBLAS, SuiteSparse or the caller brought it. */
static int openmp_get(const char *name)
{
    int (*get)(void) = (int (*)(void))system_find_function(name);
    return get ? get() : 0;
}

static void openmp_set(const char *name, int value)
{
    void (*set)(int) = (void (*)(int))system_find_function(name);
    if (set)
        set(value);
}

/* CHOLMOD asks for four threads whatever the setting; with no active level it gets one. */
static void openmp_apply(openmp_settings settings)
{
    openmp_set("omp_set_num_threads", settings.threads);
    openmp_set("omp_set_max_active_levels", settings.active_levels);
}

static void restore_threads(void *before)
{
    pthread_mutex_lock(&openblas.lock);
    if (--openblas.users == 0)
        openblas_set_num_threads(openblas.threads_before);
    pthread_mutex_unlock(&openblas.lock);
    openmp_apply(*(openmp_settings *)before);
}

bool blas_use_one_thread(cdlab_pool *pool, cdlab_error *error)
{
    openmp_settings *before = cdlab_take(pool, 1, sizeof *before);
    if (!before)
        return cdlab_pool_ok(pool, error);
    *before = (openmp_settings){openmp_get("omp_get_max_threads"),
                                openmp_get("omp_get_max_active_levels")};
    pthread_mutex_lock(&openblas.lock);
    if (openblas.users++ == 0) {
        openblas.threads_before = openblas_get_num_threads();
        openblas_set_num_threads(1);
    }
    pthread_mutex_unlock(&openblas.lock);
    openmp_apply((openmp_settings){.threads = 1, .active_levels = 0});
    cdlab_adopt(pool, before, restore_threads);
    return cdlab_pool_ok(pool, error) && reserve_first_buffer(error);
}
