#include "problems/working_set.h"

#include <string.h>

enum { SWEEPS_BETWEEN_REVIEWS = 8 };

/* A coordinate at 0 leaves the set if its partial derivative is below this share of `lasso`. */
#define LEAVING_SHARE 0.8
/* Momentum also amplifies the noise of the random order, and beyond this it loses more than it
 * gains. */
#define MOST_MOMENTUM 0.7
/* The lasso weight starts at up to this many times its value, and falls by a factor in each sweep.
 */
#define MOST_EXCESS 50
#define EXCESS_DECAY 0.85

/* Half the weight that would keep every coordinate at 0. From a start near the optimum, that is
 * below the true weight, and the path is left out. */
static double first_lasso(working_set *w)
{
    const cdlab_problem *problem = w->loss->problem;
    double steepest = 0;
    for (size_t j = 0; problem->lasso > 0 && j < problem->coordinates; j++, w->columns++)
        steepest = fmax(steepest, fabs(loss_partial(w->loss, j)));
    return fmin(steepest / 2, MOST_EXCESS * problem->lasso);
}

bool working_set_begin(working_set *w, cdlab_pool *pool, kept_loss *loss, double *x,
                       cdlab_random *random)
{
    const cdlab_problem *problem = loss->problem;
    *w = (working_set){.loss = loss,
                       .x = x,
                       .random = random,
                       .members = cdlab_take(pool, problem->coordinates, sizeof *w->members),
                       .previous = cdlab_vector(pool, problem->coordinates),
                       .previous_image = cdlab_vector(pool, problem->matrix->rows)};
    working_set_restart(w);
    return w->members && w->previous && w->previous_image;
}

void working_set_restart(working_set *w)
{
    w->streak = 0;
    w->count = 0;
    w->objective = INFINITY;
}

static void extrapolate(double *now, double *previous, size_t count, double momentum)
{
    for (size_t i = 0; i < count; i++) {
        const double before = previous[i];
        previous[i] = now[i];
        now[i] += momentum * (now[i] - before);
    }
}

static void descend(working_set *w)
{
    const cdlab_problem *problem = w->loss->problem;
    pending_move move = {0};
    size_t kept = 0;
    for (size_t k = 0; k < w->count; k++) {
        const size_t j = w->members[k], after = w->members[k + 1 < w->count ? k + 1 : k];
        const double x = w->x[j], gradient = loss_move_and_partial(w->loss, move, j, after);
        w->x[j] = proximal_point(x, gradient, problem->diagonal[j], problem->ridge, w->lasso);
        move = (pending_move){j, w->x[j] - x};
        if (x != 0 || w->previous[j] != 0 || fabs(gradient) >= LEAVING_SHARE * w->lasso)
            w->members[kept++] = j;
    }
    loss_move(w->loss, move.j, move.delta);
    w->columns += (int64_t)w->count;
    w->count = kept;
}

void working_set_sweep(working_set *w)
{
    const cdlab_problem *problem = w->loss->problem;
    w->lasso = fmax(problem->lasso, w->sweeps == 0 ? first_lasso(w) : EXCESS_DECAY * w->lasso);
    if (w->sweeps++ % SWEEPS_BETWEEN_REVIEWS == 0 || w->count == 0)
        for (w->count = 0; w->count < problem->coordinates; w->count++)
            w->members[w->count] = w->count;
    cdlab_random_shuffle(w->random, w->members, w->count);

    const double momentum = fmin(w->streak / (w->streak + 1), MOST_MOMENTUM);
    extrapolate(w->x, w->previous, problem->coordinates, momentum);
    extrapolate(w->loss->image, w->previous_image, problem->matrix->rows, momentum);
    loss_refresh(w->loss);
    descend(w);

    const double objective = loss_objective(w->loss, w->x);
    w->streak = objective < w->objective ? w->streak + 1 : 0;
    w->objective = objective;
}
