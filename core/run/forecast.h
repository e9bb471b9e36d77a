/* How long the rest of a queue will take. The queue's guesses of cost can be off a thousandfold,
 * since it cannot know when a method will converge. So there is one rule: what is left of a spec
 * takes as many seconds for each unit of cost as what is done of it. Building counts on both
 * sides: it is most of the time of a small instance, which is the first to be done. */
#ifndef CDLAB_RUN_FORECAST_H
#define CDLAB_RUN_FORECAST_H

#include "base/pool.h"

/* A list, with a member for each spec. */
typedef struct forecast {
    struct forecast *next;
    const char *spec;
    double cost_left, cost_done, seconds;
} forecast;

/* Adds to the spec's member of the list and returns it, or NULL if memory runs out. */
forecast *forecast_add(cdlab_pool *pool, forecast **list, const char *spec, double cost);
/* `started` is a time from machine_wall_seconds. */
void forecast_finish(forecast *f, double cost, double started);

/* NaN until every spec has something done. */
double forecast_seconds_left(const forecast *list, size_t threads);

#endif
