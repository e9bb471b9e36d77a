/* Decides where a run is measured, and keeps a bounded curve of what was seen there.
 *
 * Samples fall on a fixed grid, so that all repeats of a method share it. The curve keeps every
 * stride-th sample, doubling the stride whenever it is full, and besides those the first point
 * below each power of ten and the last point. */
#ifndef CDLAB_RUN_RECORDER_H
#define CDLAB_RUN_RECORDER_H

#include "plan/planned.h"

typedef struct recorder recorder;

/* `often`: measuring is cheap, so the grid starts finer than a pass. NULL if memory runs out. */
recorder *recorder_create(cdlab_pool *pool, const recording *record, const cdlab_stop *stop,
                          size_t coordinates, bool often, size_t series);
/* The next sample, and the next power of ten. */
cdlab_goal recorder_goal(const recorder *curve);
/* Offers a sample: one value for each series. Returns its copy if it is kept, to be completed. */
double *recorder_offer(recorder *curve, const double *point, bool last);
/* Makes a series NaN at every point. */
void recorder_forget(recorder *curve, size_t series);
/* Fills the result's points and curve. */
bool recorder_finish(const recorder *curve, cdlab_pool *pool, cdlab_result *result);

#endif
