/* A cdlab with one more method, which breaks in its first step. */
#include "cdlab.h"

typedef struct {
    const double *x;
    cdlab_error *error;
} state;

static void *create(const cdlab_setup *setup, const void *variant, cdlab_error *error)
{
    state *s = cdlab_take(setup->pool, 1, sizeof *s);
    if (s)
        *s = (state){setup->problem->start, error};
    return s;
}

static cdlab_progress advance(void *s, const cdlab_goal *goal, cdlab_cost *cost)
{
    cdlab_fail(((state *)s)->error, CDLAB_NUMERICAL, "it was made to");
    return CDLAB_BROKE;
}

static const double *point(void *s)
{
    return ((state *)s)->x;
}

int main(int argc, char **argv)
{
    static const cdlab_method breaks = {.name = "breaks",
                                        .kinds = CDLAB_CONVEX,
                                        .create = create,
                                        .advance = advance,
                                        .point = point};
    const cdlab_driver driver = {.methods = (const cdlab_method *const[]){&breaks, NULL}};
    return cdlab_main(argc, argv, (const cdlab_driver *const[]){&driver, NULL});
}
