/* Part of the cdlab command, and not of the library.
 *
 * As it loads, before main, OpenBLAS starts a thread for each core, and each maps a large buffer.
 * cdlab never uses them, but they take the room and the buffers that its workers need, and one that
 * cannot map its buffer hangs the process. Only the environment can stop them, so where they would
 * do harm the command starts itself again with one that does. Only glibc lets a program act so
 * early. */
#include "base/os/blas.h"
#include "base/os/machine.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#ifdef __GLIBC__
#include <sys/auxv.h>
#include <unistd.h>

enum { MANY_CORES = 16 };

static char *const one_thread[] = {"OPENBLAS_NUM_THREADS=1", "OMP_NUM_THREADS=1", NULL};

static bool has(char **environment, const char *setting)
{
    while (*environment && strcmp(*environment, setting) != 0)
        environment++;
    return *environment;
}

static void start(int count, char **arguments, char **environment)
{
    (void)count;
    cdlab_error error;
    const bool limited = isfinite(machine_address_limit());
    if (limited && !blas_has_room(&error)) { /* the OpenMP build maps a buffer as it loads */
        fprintf(stderr, "cdlab: %s\n", error.text);
        _Exit(EXIT_FAILURE);
    }
    const bool harmful = limited || system_cores() > MANY_CORES;
    const bool stopped = has(environment, one_thread[0]) && has(environment, one_thread[1]);
    char **changed = harmful && !stopped ? system_environment_with(environment, one_thread) : NULL;
    /* By the path that it was started with, so that it keeps its name in `ps`. */
    const char *path = (const char *)getauxval(AT_EXECFN); // NOLINT(performance-no-int-to-ptr)
    if (changed && path)
        execve(path, arguments, changed);
    free(changed);
}

static __typeof__(start) *const before_libraries __attribute__((used, section(".preinit_array"))) =
    start;
#endif
