/* Part of the cdlab command, and not of the library.
 *
 * As it loads, before main, OpenBLAS starts a thread for each core, and each maps a large buffer.
 * cdlab never uses them, but they take the room and the buffers that its workers need, and one that
 * cannot map its buffer hangs the process. Only the environment can stop them, so where they would
 * do harm the command starts itself again with one that does. */
#include "base/os/blas.h"
#include "base/os/machine.h"
#include "base/pool.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MANY_CORES = 16 };

static char *const one_thread[] = {"OPENBLAS_NUM_THREADS=1", "OMP_NUM_THREADS=1"};

static bool names_the_same(const char *entry, const char *setting)
{
    return strncmp(entry, setting, strcspn(setting, "=") + 1) == 0;
}

/* A copy to free, or NULL if it has the settings already. */
static char **with_one_thread(char **environment)
{
    size_t count = 0, present = 0, kept = LENGTH(one_thread);
    for (; environment[count]; count++)
        for (size_t k = 0; k < LENGTH(one_thread); k++)
            present |= (size_t)(strcmp(environment[count], one_thread[k]) == 0) << k;
    char **changed = present == 3 ? NULL : calloc(kept + count + 1, sizeof *changed);
    if (!changed)
        return NULL;
    memcpy(changed, one_thread, sizeof one_thread);
    for (char **entry = environment; *entry; entry++)
        if (!names_the_same(*entry, one_thread[0]) && !names_the_same(*entry, one_thread[1]))
            changed[kept++] = *entry;
    return changed;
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
    char **changed = limited || system_cores() > MANY_CORES ? with_one_thread(environment) : NULL;
    if (changed)
        system_restart(arguments, changed);
    free(changed);
}

SYSTEM_BEFORE_LIBRARIES(start)
