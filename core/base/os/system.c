/* First what is the same on both systems, then macOS, then Linux. */
#include "base/os/system.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

static const char *resolve(cdlab_pool *pool, const char *path)
{
    char *resolved = realpath(path, NULL);
    return resolved ? cdlab_adopt(pool, resolved, free) : NULL;
}

system_text system_error(int cause)
{
    system_text words = {"unknown error"};
#ifdef __GLIBC__ /* whose strerror_r may leave the buffer alone */
    char buffer[sizeof words.text];
    snprintf(words.text, sizeof words.text, "%s", strerror_r(cause, buffer, sizeof buffer));
#else
    strerror_r(cause, words.text, sizeof words.text);
#endif
    return words;
}

static bool is_set_in(const char *variable, char *const *settings)
{
    while (*settings && strncmp(*settings, variable, strcspn(*settings, "=") + 1) != 0)
        settings++;
    return *settings;
}

char **system_environment_with(char *const *environment, char *const *settings)
{
    size_t inherited = 0, count = 0;
    while (environment[inherited])
        inherited++;
    while (settings[count])
        count++;
    char **all = calloc(count + inherited + 1, sizeof *all);
    if (all)
        memcpy(all, settings, count * sizeof *all);
    for (size_t v = 0; all && v < inherited; v++)
        if (!is_set_in(environment[v], settings))
            all[count++] = environment[v];
    return all;
}

static int spawn_in(pid_t *child, const char *folder, char *const *arguments,
                    posix_spawn_file_actions_t *actions, const posix_spawnattr_t *attributes,
                    char *const *environment)
{
#if defined(__GLIBC__) && __GLIBC__ == 2 && __GLIBC_MINOR__ < 29
    /* No file action changes the folder here, so `env -C` does. */
    const char *const env[] = {"/usr/bin/env", "-C", folder, "--"};
    size_t count = 1;
    while (arguments[count - 1])
        count++;
    char **longer = malloc(sizeof env + count * sizeof *arguments);
    if (!longer)
        return ENOMEM;
    memcpy(mempcpy(longer, env, sizeof env), arguments, count * sizeof *arguments);
    const int cause = posix_spawn(child, env[0], actions, attributes, longer, environment);
    free(longer);
    return cause;
#else
    const int cause = posix_spawn_file_actions_addchdir_np(actions, folder);
    return cause ? cause
                 : posix_spawnp(child, arguments[0], actions, attributes, arguments, environment);
#endif
}

int system_spawn(pid_t *child, pid_t group, const int *descriptors, int count, const char *folder,
                 const char *const *arguments, char *const *environment)
{
    posix_spawn_file_actions_t actions;
    posix_spawnattr_t attributes;
    posix_spawn_file_actions_init(&actions);
    for (int d = 0; d < count; d++) {
        if (descriptors[d] < 0)
            posix_spawn_file_actions_addopen(&actions, d, "/dev/null", O_RDWR, 0);
        else
            posix_spawn_file_actions_adddup2(&actions, descriptors[d], d);
    }
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setpgroup(&attributes, group);
    posix_spawnattr_setflags(&attributes, group == SYSTEM_OUR_GROUP ? 0 : POSIX_SPAWN_SETPGROUP);
    char *const *words = (char *const *)arguments;
    const int cause =
        folder ? spawn_in(child, folder, words, &actions, &attributes, environment)
               : posix_spawnp(child, words[0], &actions, &attributes, words, environment);
    posix_spawnattr_destroy(&attributes);
    posix_spawn_file_actions_destroy(&actions);
    *child = cause ? 0 : *child;
    return cause;
}

#ifdef __APPLE__

#include <crt_externs.h>
#include <mach-o/dyld.h>
#include <sys/sysctl.h>

static int pour(void *text, const char *bytes, int size)
{
    draft_append(text, bytes, (size_t)size);
    return size;
}

FILE *system_stream(draft *text)
{
    return fwopen(text, pour);
}

const char *system_program(cdlab_pool *pool)
{
    char path[PATH_MAX];
    uint32_t size = sizeof path;
    return _NSGetExecutablePath(path, &size) == 0 ? resolve(pool, path) : NULL;
}

/* A shared library cannot name `environ` itself. */
char **system_environment(void)
{
    return *_NSGetEnviron();
}

/* There is no pipe2. A child that another thread starts between these calls inherits the pipe,
 * which delays its end of file until that child exits. */
int system_pipe(int ends[2])
{
    if (pipe(ends) != 0)
        return errno;
    fcntl(ends[0], F_SETFD, FD_CLOEXEC);
    fcntl(ends[1], F_SETFD, FD_CLOEXEC);
    return 0;
}

size_t system_cores(void)
{
    const long online = sysconf(_SC_NPROCESSORS_ONLN);
    return online > 0 ? (size_t)online : 1;
}

system_text system_processor(void)
{
    system_text name = {""};
    size_t size = sizeof name.text - 1;
    sysctlbyname("machdep.cpu.brand_string", name.text, &size, NULL, 0);
    return name;
}

void system_prefer_huge_pages(void *block, size_t bytes)
{
    (void)block;
    (void)bytes;
}

#else /* Linux */

#include <sched.h>

static ssize_t pour(void *text, const char *bytes, size_t size)
{
    draft_append(text, bytes, size);
    return (ssize_t)size;
}

FILE *system_stream(draft *text)
{
    return fopencookie(text, "w", (cookie_io_functions_t){.write = pour});
}

const char *system_program(cdlab_pool *pool)
{
    return resolve(pool, "/proc/self/exe");
}

char **system_environment(void)
{
    return environ;
}

int system_pipe(int ends[2])
{
    return pipe2(ends, O_CLOEXEC) == 0 ? 0 : errno;
}

size_t system_cores(void)
{
    cpu_set_t allowed[8]; /* one holds 1024 cores, and the call fails if the kernel's is longer */
    if (sched_getaffinity(0, sizeof allowed, allowed) != 0)
        return 1;
    return (size_t)CPU_COUNT_S(sizeof allowed, allowed);
}

/* An ARM processor has no name there, only the numbers of its maker and its model. */
system_text system_processor(void)
{
    system_text name = {""};
    char line[256], maker[16] = "", part[16];
    FILE *file = fopen("/proc/cpuinfo", "re");
    while (file && !*name.text && fgets(line, sizeof line, file)) {
        sscanf(line, "model name : %127[^\n]", name.text);
        sscanf(line, "CPU implementer : %15s", maker);
        if (sscanf(line, "CPU part : %15s", part) == 1)
            snprintf(name.text, sizeof name.text, "ARM implementer %s, part %s", maker, part);
    }
    if (file)
        fclose(file);
    return name;
}

void system_prefer_huge_pages(void *block, size_t bytes)
{
    madvise(block, bytes, MADV_HUGEPAGE);
}

#endif
