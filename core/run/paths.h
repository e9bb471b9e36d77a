/* Finds the paths among some draws: those on one source that differ only in their weights. */
#ifndef CDLAB_RUN_PATHS_H
#define CDLAB_RUN_PATHS_H

#include "methods/catalogue.h"
#include "plan/planned.h"

typedef struct path_point {
    const planned_draw *draw;
    size_t place; /* the caller's */

    const char *name; /* of its path; NULL if it can be on none */
    double weight;
    const struct path_point *first; /* of its path, which has `length` points */
    size_t length;
} path_point;

/* Completes the points, and sorts them so that each path descends in one run. The order depends
 * only on the draws. The caller asks the pool whether it worked. */
void paths_find(cdlab_pool *pool, catalogue drivers, path_point *points, size_t count);

#endif
