#include "base/machine.h"
#include "base/pool.h"

#include <math.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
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
    cpu_set_t allowed;
    return sched_getaffinity(0, sizeof allowed, &allowed) == 0 ? (size_t)CPU_COUNT(&allowed) : 1;
}

/* The rest of the first line of a system file that starts with `prefix`; empty if there is none. */
static machine_words line_after(const char *path, const char *prefix)
{
    machine_words rest = {""};
    char line[sizeof rest.text];
    FILE *file = fopen(path, "re");
    while (file && !*rest.text && fgets(line, sizeof line, file)) {
        if (strncmp(line, prefix, strlen(prefix)) != 0)
            continue;
        const char *start = line + strlen(prefix);
        start += strspn(start, " \t:");
        snprintf(rest.text, sizeof rest.text, "%.*s", (int)strcspn(start, "\n"), start);
    }
    if (file)
        fclose(file);
    return rest;
}

double machine_memory(void)
{
    double bytes = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
    struct rlimit limit;
    if (getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY)
        bytes = fmin(bytes, (double)limit.rlim_cur);
    const double group = strtod(line_after("/sys/fs/cgroup/memory.max", "").text, NULL);
    return group > 0 ? fmin(bytes, group) : bytes;
}

bool machine_has_room(double bytes, const char *what, cdlab_error *error)
{
    const double memory = machine_memory();
    return bytes <= memory ||
           cdlab_fail(error, CDLAB_BAD_INPUT, "%s needs %s of memory, and this machine has %s",
                      what, machine_bytes(bytes).text, machine_bytes(memory).text);
}

machine_words machine_processor(void)
{
    const machine_words model = line_after("/proc/cpuinfo", "model name");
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
