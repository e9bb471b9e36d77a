/* How long the rest of a queue will take, from the wall times of what is done. */
#ifndef CDLAB_RUN_FORECAST_H
#define CDLAB_RUN_FORECAST_H

#include "run/queue.h"

typedef struct forecast forecast;
/* Equal tasks: the repeats of a batch, its one preparation, or the one build of an instance. */
typedef struct forecast_item forecast_item;
typedef enum { TASK_BUILD, TASK_PREPARE, TASK_RUN } task_type;

/* Both give NULL if memory runs out. A build is described by its instance's first batch. */
forecast *forecast_create(cdlab_pool *pool);
forecast_item *forecast_add(forecast *f, task_type type, const instance_work *a, const batch *b);

/* Returns the time, which forecast_finish takes back. */
double forecast_start(forecast_item *item);
void forecast_finish(forecast_item *item, double started);
/* The tasks that have not started never will. */
void forecast_cancel(forecast_item *item);

/* NaN until a run has finished. */
double forecast_seconds_left(const forecast *f, size_t threads);

#endif
