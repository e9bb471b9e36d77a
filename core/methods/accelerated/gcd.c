/* GCD: x_j -= g_j / L_j at the j with the largest g_j^2 / L_j. With a lasso, g is the gradient
 * mapping, which makes the step a proximal one. */
#include "methods/accelerated/accelerated.h"
#include "methods/accelerated/moving_point.h"

typedef struct {
    moving_point point;
    double *mapping;
} greedy_descent;

static void *create(const cdlab_setup *setup, const void *variant, cdlab_error *error)
{
    (void)variant, (void)error;
    greedy_descent *run = cdlab_take(setup->pool, 1, sizeof *run);
    if (!run || !moving_point_begin(&run->point, setup, 0))
        return NULL;
    run->mapping = cdlab_vector(setup->pool, run->point.x.padded);
    return run;
}

/* False if the greedy coordinate does not move, for then it stays the greedy one. */
static bool step(greedy_descent *run)
{
    moving_point *point = &run->point;
    const geometry *space = point->space;
    const double lasso = point->problem->lasso, *x = point->x.anchor;
    const double *g = moving_point_gradient(point);
    if (lasso > 0) {
        point->kernels->map_gradient(point->x.padded, g, space->lipschitz, x, lasso, run->mapping);
        g = run->mapping;
    }
    const size_t j = point->kernels->steepest(point->x.padded, g, space->inverse);
    const bool thresholded = lasso > 0 && g[j] == space->lipschitz[j] * x[j];
    const double change = (thresholded ? 0 : x[j] - g[j] * space->inverse[j]) - x[j];
    moving_point_move(point, j, change, 0);
    return change != 0;
}

static cdlab_progress advance(void *state, const cdlab_goal *goal, cdlab_cost *cost)
{
    greedy_descent *run = state;
    bool moved = true;
    for (; moved && cdlab_short_of(goal, cost); cost->steps++) {
        run->point.columns = 0;
        moved = step(run);
        cost->columns += run->point.columns;
    }
    return moved ? CDLAB_MOVING : CDLAB_STUCK;
}

static const double *point(void *state)
{
    return moving_point_position(&((greedy_descent *)state)->point);
}

const cdlab_method gcd_method = {
    .name = "gcd",
    .label = "GCD",
    .help = "greedy coordinate descent: the largest g_j^2 / L_j moves by -g_j / L_j",
    .kinds = CDLAB_CONVEX,
    .parameters = (const cdlab_parameter[]){KEEPS_PARAMETER, {0}},
    .variant = &(const momentum_rule){PICK_GREEDY},
    .accepts = geometry_accepts,
    .prepare = geometry_prepare,
    .create = create,
    .advance = advance,
    .point = point};
