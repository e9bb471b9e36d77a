/* What OpenBLAS needs from a program that has threads of its own. */
#ifndef CDLAB_BASE_OS_BLAS_H
#define CDLAB_BASE_OS_BLAS_H

#include "cdlab.h"

/* Holds OpenBLAS and OpenMP to one thread, because theirs would compete with the workers and change
 * the rounding. Every thread that computes must call it. Destroying `pool`, on the same thread,
 * gives the caller's settings back. Calls may nest. Fails if `ulimit -v` leaves OpenBLAS no room.
 */
bool blas_use_one_thread(cdlab_pool *pool, cdlab_error *error);

/* How many of `wanted` threads may call OpenBLAS at once, beside a problem of that size: at least
 * 1. Each needs one of a fixed number of large buffers. Call it after blas_use_one_thread. */
size_t blas_count_workers(size_t wanted, double problem_bytes);

/* Whether one more such buffer can be mapped. It does not call OpenBLAS. */
bool blas_has_room(cdlab_error *error);

#endif
