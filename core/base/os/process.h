/* Other programs, started without a shell so that arguments stay text. */
#ifndef CDLAB_BASE_OS_PROCESS_H
#define CDLAB_BASE_OS_PROCESS_H

#include "base/pool.h"

/* Runs arguments[0] from the PATH in `folder` (NULL: here) and waits. Returns what it printed. If
 * it is missing or fails, returns NULL, and the error holds the end of its output. Thread-safe. */
const char *process_run(cdlab_pool *pool, const char *folder, const char *const *arguments,
                        cdlab_error *error);

#endif
