/* A cdlab with two more methods: `breaks` fails in its first step, and `hangs` lets a test stop the
 * program at a known place. It has a pick rule of its own too. */
#include "cdlab.h"

#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

typedef struct {
    double *x;
    cdlab_random *random;
    cdlab_error *error;
} state;

static void *create(const cdlab_setup *setup, const void *variant, cdlab_error *error)
{
    state *s = cdlab_take(setup->pool, 1, sizeof *s);
    if (s)
        *s = (state){cdlab_copy(setup->pool, setup->problem->start, setup->problem->coordinates),
                     setup->random, error};
    return s;
}

static cdlab_progress fail(void *s, const cdlab_goal *goal, cdlab_cost *cost)
{
    cdlab_fail(((state *)s)->error, CDLAB_NUMERICAL, "it was made to");
    return CDLAB_BROKE;
}

/* A run is one random step. With HANG set, the fourth makes the file of that name and never ends.
 */
static cdlab_progress step_or_hang(void *argument, const cdlab_goal *goal, cdlab_cost *cost)
{
    static _Atomic int runs;
    FILE *sign = ++runs == 4 && getenv("HANG") ? fopen(getenv("HANG"), "w") : NULL;
    while (sign)
        pause();
    state *s = argument;
    s->x[0] += cdlab_random_uniform(s->random);
    cost->steps++;
    return CDLAB_STUCK;
}

static const double *point(void *s)
{
    return ((state *)s)->x;
}

static void *no_state(const cdlab_pick_setup *setup, cdlab_error *error)
{
    return setup->pool;
}

static size_t first_block(void *s, const cdlab_slopes *slopes)
{
    return 0;
}

int main(int argc, char **argv)
{
    static const cdlab_method breaks = {
        .name = "breaks", .kinds = CDLAB_CONVEX, .create = create, .advance = fail, .point = point};
    static const cdlab_method hangs = {.name = "hangs",
                                       .kinds = CDLAB_CONVEX,
                                       .is_random = cdlab_always,
                                       .create = create,
                                       .advance = step_or_hang,
                                       .point = point};
    const cdlab_driver driver = {.methods = (const cdlab_method *const[]){&breaks, &hangs, NULL}};
    static const cdlab_pick stubborn = {CDLAB_SIZE(cdlab_pick), "stubborn", "the first block",
                                        .create = no_state, .choose = first_block};
    const cdlab_extension own = {
        CDLAB_SIZE(cdlab_extension), (const cdlab_driver *const[]){&driver, NULL},
        .picks = (const cdlab_pick *const[]){&stubborn, NULL}, .facts = "patience_left|grudges"};
    return cdlab_main_with(&own, argc, argv);
}
