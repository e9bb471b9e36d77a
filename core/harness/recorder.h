/* Decides where a run is looked at, and keeps a bounded curve of what was seen there.
 *
 * Looks fall on a fixed grid, so that all repeats of a method share it. The curve keeps every
 * stride-th look, doubling the stride whenever it is full, and besides those the first point below
 * each power of ten and the last point. */
#ifndef CDLAB_HARNESS_RECORDER_H
#define CDLAB_HARNESS_RECORDER_H

#include "cdlab.h"

/* The series before the measures. */
enum { SERIES_STEPS, SERIES_COLUMNS, SERIES_SECONDS, SERIES_MEASURES };

typedef struct {
    size_t points;  /* the most that the grid contributes; 0: 128 */
    bool geometric; /* or else even */
    double every;   /* steps between looks; 0: automatic */
} recording;

typedef struct recorder recorder;

/* `often`: looking is cheap, so the grid starts finer than a pass. NULL if memory runs out. */
recorder *recorder_create(cdlab_pool *pool, const recording *record, const cdlab_stop *stop,
                          size_t coordinates, bool often, size_t series);
/* The next look, and the next power of ten. */
cdlab_goal recorder_goal(const recorder *curve);
/* Offers a look: one value for each series. */
void recorder_offer(recorder *curve, const double *point, bool last);
/* Fills the result's points and curve. */
bool recorder_finish(const recorder *curve, cdlab_pool *pool, cdlab_result *result);

#endif
