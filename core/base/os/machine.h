/* Clocks, and what this computer has. */
#ifndef CDLAB_BASE_OS_MACHINE_H
#define CDLAB_BASE_OS_MACHINE_H

#include "base/os/system.h"

/* CPU seconds of the calling thread, and seconds on a clock that never jumps. */
double machine_thread_seconds(void);
double machine_wall_seconds(void);

/* The cores that this process may use, by its affinity and its control groups. */
size_t machine_cores(void);
/* Bytes that `ulimit -v` and `ulimit -d` let it map, touched or not; infinite if unlimited. */
double machine_address_limit(void);
/* Bytes of physical memory, or less under a limit on the process or its control groups. */
double machine_memory(void);
/* Refuses `what`, as bad input and with both sizes, if it needs more than machine_memory. */
bool machine_has_room(double bytes, const char *what, cdlab_error *error);

/* What Slurm, systemd and containers allow through Linux's control groups: infinite where there is
 * no limit. Cores may be a fraction. `root` goes before /proc and /sys: it is "" except in tests.
 */
typedef struct {
    double bytes, cores;
} cgroup_limits;
cgroup_limits cgroup_read_limits(const char *root);

/* If it is set, the bytes that machine_memory gives. */
#define MEMORY_VARIABLE "CDLAB_MEMORY"

typedef system_text machine_words;

machine_words machine_processor(void);
/* "1.6 GB" */
machine_words machine_bytes(double bytes);

#endif
