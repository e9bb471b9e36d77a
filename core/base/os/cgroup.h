/* The limits that Slurm, systemd and containers set through Linux's control groups. */
#ifndef CDLAB_BASE_OS_CGROUP_H
#define CDLAB_BASE_OS_CGROUP_H

/* Infinite where there is no limit. Cores may be a fraction. */
typedef struct {
    double bytes, cores;
} cgroup_limits;

/* The tightest limits of this process's groups and of all that hold them, in versions 1 and 2.
 * `root` goes before /proc and /sys: it is "" except in tests. */
cgroup_limits cgroup_read_limits(const char *root);

#endif
