/* /proc/self/cgroup has a line "ID:CONTROLLERS:/PATH" for each hierarchy; version 2 has one
 * hierarchy and names no controller. Slurm limits the job and puts the process several levels
 * below it, and a container may mount its own group as the top. So every folder on the path is
 * read, and a missing one is no fault. The tightest limit counts. */
#include "base/os/machine.h"

#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#define UNLIMITED 0x1p62 /* version 1 writes "no limit" as the largest multiple of a page */

/* The number at `place` on a file's first line, or NaN if it is absent, "max", -1 or unlimited. */
static double number_in(const char *folder, const char *name, int place)
{
    char path[2 * PATH_MAX], line[64] = "", *rest = line;
    snprintf(path, sizeof path, "%s/%s", folder, name);
    FILE *file = fopen(path, "re");
    const bool found = file && fgets(line, sizeof line, file);
    if (file)
        fclose(file);
    double number = 0;
    for (int k = 0; found && k <= place; k++)
        number = strtod(rest, &rest);
    return number > 0 && number < UNLIMITED ? number : NAN;
}

/* A group has the files of one version, and fmin ignores the NaN of the others. */
static void read_group(const char *folder, cgroup_limits *limits)
{
    limits->bytes = fmin(limits->bytes, number_in(folder, "memory.max", 0));
    limits->bytes = fmin(limits->bytes, number_in(folder, "memory.high", 0));
    limits->bytes = fmin(limits->bytes, number_in(folder, "memory.limit_in_bytes", 0));
    limits->cores =
        fmin(limits->cores, number_in(folder, "cpu.max", 0) / number_in(folder, "cpu.max", 1));
    limits->cores = fmin(limits->cores, number_in(folder, "cpu.cfs_quota_us", 0) /
                                            number_in(folder, "cpu.cfs_period_us", 0));
}

static void read_upwards(const char *root, const char *hierarchy, const char *group,
                         cgroup_limits *limits)
{
    char folder[PATH_MAX];
    const int length =
        snprintf(folder, sizeof folder, "%s/sys/fs/cgroup/%s%s", root, hierarchy, group);
    if (length < 0 || (size_t)length >= sizeof folder)
        return;
    char *const top_end = folder + (size_t)length - strlen(group);
    for (char *end = folder + length; end; end = strrchr(top_end, '/')) {
        *end = '\0';
        read_group(folder, limits);
    }
}

/* Controllers that share a hierarchy are mounted under their joint name, and most systems link
 * each single name to it. */
static void read_hierarchy(const char *root, char *controllers, const char *group,
                           cgroup_limits *limits)
{
    if (!*controllers || strchr(controllers, ','))
        read_upwards(root, controllers, group, limits);
    for (const char *name; (name = strsep(&controllers, ","));)
        if (strcmp(name, "memory") == 0 || strcmp(name, "cpu") == 0)
            read_upwards(root, name, group, limits);
}

cgroup_limits cgroup_read_limits(const char *root)
{
    cgroup_limits limits = {INFINITY, INFINITY};
    char line[PATH_MAX];
    snprintf(line, sizeof line, "%s/proc/self/cgroup", root);
    FILE *file = fopen(line, "re");
    while (file && fgets(line, sizeof line, file)) {
        line[strcspn(line, "\n")] = '\0';
        char *first = strchr(line, ':'), *second = first ? strchr(first + 1, ':') : NULL;
        if (second) {
            *second = '\0';
            read_hierarchy(root, first + 1, second + 1, &limits);
        }
    }
    if (file)
        fclose(file);
    return limits;
}
