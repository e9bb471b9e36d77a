#include "run/forecast.h"
#include "base/os/machine.h"

#include <math.h>
#include <string.h>

forecast *forecast_add(cdlab_pool *pool, forecast **list, const char *spec, double cost)
{
    while (*list && strcmp((*list)->spec, spec) != 0)
        list = &(*list)->next;
    if (!*list)
        *list = cdlab_take(pool, 1, sizeof **list);
    if (*list) {
        (*list)->spec = spec;
        (*list)->cost_left += cost;
    }
    return *list;
}

void forecast_finish(forecast *f, double cost, double started)
{
    f->cost_left -= cost;
    f->cost_done += cost;
    f->seconds += machine_wall_seconds() - started;
}

double forecast_seconds_left(const forecast *list, size_t threads)
{
    double seconds = 0;
    for (const forecast *f = list; f; f = f->next) {
        if (f->cost_left <= 0)
            continue;
        if (f->cost_done == 0)
            return NAN;
        seconds += f->cost_left * f->seconds / f->cost_done;
    }
    return seconds / (double)threads;
}
