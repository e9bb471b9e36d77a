/* OpenBLAS keeps its number of threads and its buffers for the whole process, so the record of
 * them here is static too. OpenMP keeps its settings for each thread. */
#include "base/os/blas.h"
#include "base/os/machine.h"

#include <cblas.h>
#include <dlfcn.h>
#include <math.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

#define BUFFER_BYTES ((size_t)129 << 20) /* on x86-64, where it is largest */

static struct {
    pthread_mutex_t lock;
    size_t users;       /* calls of blas_use_one_thread whose pools are alive */
    int threads_before; /* the first of them */
    bool has_buffer;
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

/* A serial build guards its table of buffers only if it was made with locking. */
static bool is_thread_safe(void)
{
    return openblas_get_parallel() != OPENBLAS_SEQUENTIAL ||
           strstr(openblas_get_config(), "USE_LOCKING");
}

/* OpenBLAS tries for ever to map a buffer, so several workers must stay far from a limit. */
size_t blas_count_workers(size_t wanted, double problem_bytes)
{
    /* Factors, stacks and arenas need room too. */
    enum { PROBLEM_COPIES = 4, BUFFERS_A_WORKER = 5 };
    const double room = machine_address_limit() - PROBLEM_COPIES * problem_bytes;
    const double fitting = room / (BUFFERS_A_WORKER * (double)BUFFER_BYTES);
    const double most = is_thread_safe() ? fmin(fitting, (double)free_buffers()) : 1;
    return (size_t)fmax(1, fmin((double)wanted, most));
}

bool blas_has_room(cdlab_error *error)
{
    void *trial = mmap(NULL, BUFFER_BYTES, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANON, -1, 0);
    return (trial != MAP_FAILED && munmap(trial, BUFFER_BYTES) == 0) ||
           cdlab_fail(error, CDLAB_NO_MEMORY,
                      "the limit of %s on memory (ulimit -v or -d) leaves no room for the %s that "
                      "each thread of OpenBLAS needs: raise it",
                      machine_bytes(machine_address_limit()).text,
                      machine_bytes(BUFFER_BYTES).text);
}

/* Any triangular solve maps the first buffer for good, before a problem can take its room. */
static bool map_first_buffer(cdlab_error *error)
{
    if (openblas.has_buffer || !isfinite(machine_address_limit()))
        return true;
    if (!blas_has_room(error))
        return false;
    double a = 1, b = 1;
    cblas_dtrsm(CblasColMajor, CblasLeft, CblasLower, CblasNoTrans, CblasNonUnit, 1, 1, 1, &a, 1,
                &b, 1);
    openblas.has_buffer = true;
    return true;
}

/* ---- Threads ---- */

typedef struct {
    int threads, active_levels;
} openmp_settings;

/* OpenMP is there only if OpenBLAS, SuiteSparse or the caller brought it. */
static int openmp_get(const char *name)
{
    int (*get)(void) = __extension__(int (*)(void)) dlsym(RTLD_DEFAULT, name);
    return get ? get() : 0;
}

static void openmp_set(const char *name, int value)
{
    void (*set)(int) = __extension__(void (*)(int)) dlsym(RTLD_DEFAULT, name);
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
    const bool has_room = map_first_buffer(error);
    pthread_mutex_unlock(&openblas.lock);
    openmp_apply((openmp_settings){.threads = 1, .active_levels = 0});
    cdlab_adopt(pool, before, restore_threads);
    return has_room && cdlab_pool_ok(pool, error);
}
