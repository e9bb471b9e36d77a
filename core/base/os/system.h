/* Every call that differs between Linux and macOS, or between releases of glibc. The rest of the
 * code is C11 and POSIX. */
#ifndef CDLAB_BASE_OS_SYSTEM_H
#define CDLAB_BASE_OS_SYSTEM_H

#include "base/draft.h"

#include <sys/types.h>

typedef struct {
    char text[128];
} system_text;

/* strerror, safe among threads: system_error(errno).text */
system_text system_error(int cause);

/* A stream that writes through draft_append. */
FILE *system_stream(draft *text);

/* ---- This process ---- */

/* The absolute path of the running program, or NULL if the system does not say. */
const char *system_program(cdlab_pool *pool);
char **system_environment(void);
/* A copy to free, in which `settings` such as "A=1" replace their namesakes. Lists end at NULL. */
char **system_environment_with(char *const *environment, char *const *settings);

/* ---- Other processes. Each call gives 0 or an errno. ---- */

/* A pipe that no child inherits, except through a dup2 among its file actions. */
int system_pipe(int ends[2]);
/* posix_spawnp, starting in `folder` (NULL: here) and in the process group `group` (0: a new one).
 * descriptors[d] becomes its descriptor d, with -1 for /dev/null. `child` is 0 after a failure. */
enum { SYSTEM_OUR_GROUP = -1 };
int system_spawn(pid_t *child, pid_t group, const int *descriptors, int count, const char *folder,
                 const char *const *arguments, char *const *environment);

/* ---- Processor and memory. Most callers want machine.h. ---- */

/* The cores that the scheduler lets this process use. */
size_t system_cores(void);
/* Empty if the system does not say. */
system_text system_processor(void);
/* A hint, for a block that starts and ends on huge pages. */
void system_prefer_huge_pages(void *block, size_t bytes);

#endif
