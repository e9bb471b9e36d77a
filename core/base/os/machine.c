#include "base/os/machine.h"

#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <time.h>
#include <unistd.h>

static double seconds_on(clockid_t clock)
{
    struct timespec now = {0};
    clock_gettime(clock, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

double machine_thread_seconds(void)
{
    return seconds_on(CLOCK_THREAD_CPUTIME_ID);
}

double machine_wall_seconds(void)
{
    return seconds_on(CLOCK_MONOTONIC);
}

size_t machine_cores(void)
{
    return (size_t)fmin((double)system_cores(), ceil(cgroup_read_limits("").cores));
}

static double bytes_allowed(int resource)
{
    struct rlimit limit;
    const bool limited = getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY;
    return limited ? (double)limit.rlim_cur : INFINITY;
}

double machine_address_limit(void)
{
    return fmin(bytes_allowed(RLIMIT_AS), bytes_allowed(RLIMIT_DATA));
}

double machine_memory(void)
{
    const char *stated = getenv(MEMORY_VARIABLE);
    if (stated && strtod(stated, NULL) > 0)
        return strtod(stated, NULL);
    const double physical = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
    return fmin(physical, fmin(machine_address_limit(), cgroup_read_limits("").bytes));
}

bool machine_has_room(double bytes, const char *what, cdlab_error *error)
{
    const double trifle = 1e7; /* less than the program itself, and not worth reading the limits */
    const double memory = bytes <= trifle ? trifle : machine_memory();
    return bytes <= memory ||
           bad_input(error, "%s needs %s of memory, and this machine has %s", what,
                     machine_bytes(bytes).text, machine_bytes(memory).text);
}

machine_words machine_processor(void)
{
    errno = 0;
    const machine_words model = system_processor();
    if (errno == ENOMEM && !*model.text)
        pool_exhausted(NULL);
    return *model.text ? model : (machine_words){"unknown processor"};
}

machine_words machine_bytes(double bytes)
{
    static const char *const units[] = {"B", "kB", "MB", "GB", "TB", "PB"};
    size_t unit = 0;
    for (; bytes >= 999.5 && unit + 1 < LENGTH(units); unit++)
        bytes /= 1000;
    machine_words words;
    snprintf(words.text, sizeof words.text, "%.3g %s", bytes, units[unit]);
    return words;
}
