/* /proc/self/cgroup has a line "ID:CONTROLLERS:/PATH" for each hierarchy; version 2 has one
 * hierarchy and names no controller. Slurm limits the job and puts the process several levels
 * below it, and a container may mount its own group as the top. So every folder on the path is
 * read, and a missing one is no fault. */
#include "base/os/cgroup.h"

#include <limits.h>
#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* The number at `place` on a file's first line, or NaN if it is absent, "max" or -1. */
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
    return number > 0 ? number : NAN;
}

/* Each reader relies on fmin to ignore a NaN. */
typedef void group_reader(const char *folder, cgroup_limits *limits);

static void read_version2(const char *folder, cgroup_limits *limits)
{
    limits->bytes = fmin(limits->bytes, number_in(folder, "memory.max", 0));
    limits->bytes = fmin(limits->bytes, number_in(folder, "memory.high", 0));
    limits->cores =
        fmin(limits->cores, number_in(folder, "cpu.max", 0) / number_in(folder, "cpu.max", 1));
}

static void read_version1_memory(const char *folder, cgroup_limits *limits)
{
    const double bytes = number_in(folder, "memory.limit_in_bytes", 0);
    if (bytes < 0x1p62) /* "no limit" is written as the largest multiple of a page */
        limits->bytes = fmin(limits->bytes, bytes);
}

static void read_version1_cpu(const char *folder, cgroup_limits *limits)
{
    limits->cores = fmin(limits->cores, number_in(folder, "cpu.cfs_quota_us", 0) /
                                            number_in(folder, "cpu.cfs_period_us", 0));
}

static void read_upwards(const char *root, const char *hierarchy, const char *group,
                         group_reader *reader, cgroup_limits *limits)
{
    char folder[PATH_MAX];
    const int length =
        snprintf(folder, sizeof folder, "%s/sys/fs/cgroup/%s%s", root, hierarchy, group);
    if (length < 0 || (size_t)length >= sizeof folder)
        return;
    char *const top_end = folder + (size_t)length - strlen(group);
    for (char *end = folder + length; end; end = strrchr(top_end, '/')) {
        *end = '\0';
        reader(folder, limits);
    }
}

static bool is_listed(const char *name, const char *list)
{
    for (size_t length; *list; list += length + (list[length] == ',')) {
        length = strcspn(list, ",");
        if (length == strlen(name) && strncmp(list, name, length) == 0)
            return true;
    }
    return false;
}

/* Controllers that share a hierarchy are mounted under their joint name, and most systems link
 * each single name to it. */
static void read_hierarchy(const char *root, const char *controllers, const char *group,
                           cgroup_limits *limits)
{
    static const struct {
        const char *name;
        group_reader *reader;
    } version1[] = {{"memory", read_version1_memory}, {"cpu", read_version1_cpu}};

    if (!*controllers)
        read_upwards(root, "", group, read_version2, limits);
    for (size_t k = 0; k < sizeof version1 / sizeof *version1; k++) {
        if (!is_listed(version1[k].name, controllers))
            continue;
        read_upwards(root, version1[k].name, group, version1[k].reader, limits);
        if (strchr(controllers, ','))
            read_upwards(root, controllers, group, version1[k].reader, limits);
    }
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
