/* The queue's guesses of cost can be off a thousandfold, since it cannot know when a method will
 * converge. So each is scaled by how the guesses turned out for the most similar finished tasks. */
#include "run/forecast.h"
#include "base/os/machine.h"
#include "base/pool.h"

#include <math.h>

typedef struct {
    double guess, seconds; /* summed over its finished tasks */
} group;

/* From the most similar to the least. All groups are of one type of task. */
enum { SAME_ITEM, SAME_METHOD_AND_SIZE, SAME_METHOD, SAME_SIZE, SAME_SPEC, SAME_TYPE, LEVELS };

struct forecast_item {
    forecast_item *next;
    double guess; /* of one task */
    size_t waiting, running;
    double starts; /* the sum of the times at which the running ones started */
    group own, *groups[LEVELS];
};

struct forecast {
    cdlab_pool *pool;
    json_t *addresses; /* of the groups, by name */
    forecast_item *items;
    const group *runs;
};

forecast *forecast_create(cdlab_pool *pool)
{
    forecast *f = cdlab_take(pool, 1, sizeof *f);
    if (f)
        *f = (forecast){pool, pool_json(pool, json_object())};
    return f;
}

static group *group_named(forecast *f, json_t *name)
{
    const char *key = json_string_value(pool_json(f->pool, name));
    const json_t *known = json_object_get(f->addresses, key);
    if (known) /* NOLINTNEXTLINE(performance-no-int-to-ptr) */
        return (group *)(intptr_t)json_integer_value(known);
    group *made = cdlab_take(f->pool, 1, sizeof *made);
    json_object_set_new(f->addresses, key, json_integer((intptr_t)made));
    return made;
}

forecast_item *forecast_add(forecast *f, task_type type, const instance_work *a, const batch *b)
{
    forecast_item *item = f ? cdlab_take(f->pool, 1, sizeof *item) : NULL;
    if (!item)
        return NULL;
    *item = (forecast_item){f->items, type == TASK_RUN ? b->cost : fmax(a->cost_to_build, 1),
                            type == TASK_RUN ? b->count : b->count || type == TASK_BUILD};
    const bool of_method = type != TASK_BUILD && b->method;
    const char *method = of_method ? cdlab_get_text(b->method, "label") : "";
    const int sort = 2 * (int)type + of_method, size = ilogb(item->guess) / 2;
    json_t *const names[LEVELS] = {
        [SAME_METHOD_AND_SIZE] = json_sprintf("a %d %d %s\n%s", sort, size, b->spec, method),
        [SAME_METHOD] = json_sprintf("b %d %s\n%s", sort, b->spec, method),
        [SAME_SIZE] = json_sprintf("c %d %d %s", sort, size, b->spec),
        [SAME_SPEC] = json_sprintf("d %d %s", sort, b->spec),
        [SAME_TYPE] = json_sprintf("e %d", sort)};
    for (size_t level = 0; level < LEVELS; level++)
        item->groups[level] = level == SAME_ITEM ? &item->own : group_named(f, names[level]);
    if (type == TASK_RUN && of_method)
        f->runs = item->groups[SAME_TYPE];
    return f->items = item;
}

double forecast_start(forecast_item *item)
{
    const double now = machine_wall_seconds();
    item->waiting--;
    item->running++;
    item->starts += now;
    return now;
}

void forecast_finish(forecast_item *item, double started)
{
    const double seconds = machine_wall_seconds() - started;
    item->running--;
    item->starts -= started;
    for (size_t level = 0; level < LEVELS; level++) {
        item->groups[level]->guess += item->guess;
        item->groups[level]->seconds += seconds;
    }
}

void forecast_cancel(forecast_item *item)
{
    item->waiting = 0;
}

static double expected_seconds(const forecast_item *item)
{
    for (size_t level = 0; level < LEVELS; level++)
        if (item->groups[level]->guess > 0)
            return item->guess * item->groups[level]->seconds / item->groups[level]->guess;
    return 0;
}

/* A task that is overdue is taken to be two thirds done, and its repeats to be as slow unless some
 * have finished. */
double forecast_seconds_left(const forecast *f, size_t threads)
{
    if (!f->runs || f->runs->guess == 0)
        return NAN;
    const double now = machine_wall_seconds();
    double total = 0, longest = 0;
    for (const forecast_item *item = f->items; item; item = item->next) {
        const double age = item->running ? now - item->starts / (double)item->running : 0;
        const double usual = expected_seconds(item), late = age > usual ? 1.5 * age : usual;
        const double each = item->own.guess > 0 ? usual : late;
        total += (double)item->waiting * each + (double)item->running * (late - age);
        longest = fmax(longest, item->waiting ? each : item->running ? late - age : 0);
    }
    return fmax(total / (double)threads, longest);
}
