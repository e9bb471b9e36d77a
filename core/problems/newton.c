#include "problems/newton.h"
#include "base/pool.h"
#include "linalg/matrix.h"

#include <float.h>
#include <string.h>

enum { MOST_HALVINGS = 60, MOST_STRETCHES = 8, MOST_INEXACT_STEPS = 20 };

bool newton_begin(newton *n, cdlab_pool *pool, kept_loss *loss, double *x)
{
    const size_t coordinates = loss->problem->coordinates;
    *n = (newton){.loss = loss, .x = x, .damping = 1e-4};
    double **wide[] = {&n->gradient,  &n->direction, &n->scales,
                       &n->remainder, &n->search,    &n->origin};
    double **tall[] = {&n->curvature,    &n->change,         &n->search_image,
                       &n->scaled_image, &n->weighted_image, &n->origin_image};
    for (size_t k = 0; k < LENGTH(wide); k++)
        *wide[k] = cdlab_vector(pool, coordinates);
    for (size_t k = 0; k < LENGTH(tall); k++)
        *tall[k] = cdlab_vector(pool, loss->problem->matrix->rows);
    n->free = cdlab_take(pool, coordinates, sizeof *n->free);
    cdlab_error unused;
    return cdlab_pool_ok(pool, &unused);
}

/* The logistic loss has the second derivative s (1 - s), s = |residual|. On a row that is wrong by
 * a huge margin this is 0, and the floor keeps the step finite. */
static void set_curvature(newton *n)
{
    const cdlab_problem *problem = n->loss->problem;
    for (size_t i = 0; i < problem->matrix->rows; i++) {
        const double s = fabs(n->loss->residual[i]), rest = 1 - s > 1e-6 ? 1 - s : 1e-6;
        n->curvature[i] = problem->weight * (problem->kind == CDLAB_LOGISTIC ? s * rest : 1);
    }
}

void newton_aim(newton *n)
{
    const cdlab_problem *problem = n->loss->problem;
    n->count = 0;
    for (size_t j = 0; j < problem->coordinates; j++)
        if (problem->lasso > 0 ? n->x[j] != 0 : problem->diagonal[j] + problem->ridge > 0)
            n->free[n->count++] = j;
    n->damping = fmax(n->damping / 100, NEWTON_LEAST_DAMPING);
    set_curvature(n);
    memset(n->direction, 0, n->count * sizeof *n->direction);
    memset(n->change, 0, problem->matrix->rows * sizeof *n->change);
    if (n->count > 0 && !(n->factorise && newton_solve_directly(n)))
        newton_solve_iteratively(n);
    n->decrement = 0;
    for (size_t k = 0; k < n->count; k++)
        n->decrement -= n->gradient[k] * n->direction[k];
    n->largest_decrement = fmax(n->largest_decrement, n->decrement);
    n->factorise |= ++n->steps == MOST_INEXACT_STEPS;
}

/* The step at which coordinate k would change sign under a lasso term; infinity if never. */
static double crossing(const newton *n, size_t k)
{
    const bool heads_for_zero = n->origin[k] * n->direction[k] < 0;
    return n->loss->problem->lasso > 0 && heads_for_zero ? -n->origin[k] / n->direction[k]
                                                         : INFINITY;
}

/* Goes to origin + t direction, but for the coordinates that stop at 0. Returns the objective. */
static double go_to(newton *n, double t)
{
    kept_loss *loss = n->loss;
    const size_t rows = loss->problem->matrix->rows;
    memcpy(loss->image, n->origin_image, rows * sizeof *loss->image);
    vector_add(loss->reader->kernels, rows, t, n->change, loss->image);
    for (size_t k = 0; k < n->count; k++) {
        double *x = n->x + n->free[k];
        *x = n->origin[k] + t * n->direction[k];
        if (t >= crossing(n, k)) {
            cdlab_column_add(loss->reader, n->free[k], -*x, loss->image);
            n->columns++;
            *x = 0;
        }
    }
    return loss_objective(loss, n->x);
}

/* Far from its optimum the logistic loss flattens along the way, and Newton's step falls short. */
static double stretch(newton *n, double reached)
{
    double t = 1;
    for (int tries = 0; tries < MOST_STRETCHES; tries++) {
        const double further = go_to(n, 1.5 * t);
        if (!(further < reached))
            break;
        reached = further;
        t *= 1.5;
    }
    return go_to(n, t);
}

/* Armijo's rule, with room for rounding. The halving does not jump over the first sign change,
 * because stopping there frees the next step of that coordinate. */
static double search(newton *n, double before)
{
    const cdlab_problem *problem = n->loss->problem;
    double first_crossing = INFINITY, t = 1;
    for (size_t k = 0; k < n->count; k++)
        first_crossing = fmin(first_crossing, crossing(n, k));
    for (int halvings = 0; halvings < MOST_HALVINGS; halvings++) {
        const double after = go_to(n, t);
        if (after <= before * (1 + 8 * DBL_EPSILON) - 1e-4 * t * n->decrement) {
            const bool fell_short = problem->kind == CDLAB_LOGISTIC && problem->ridge > 0 &&
                                    t == 1 && before - after > 0.56 * n->decrement;
            return fell_short ? stretch(n, after) : after;
        }
        t = t > first_crossing ? fmax(t / 2, first_crossing) : t / 2;
    }
    return go_to(n, 0);
}

double newton_move(newton *n)
{
    if (!(n->decrement > 0 && isfinite(n->decrement)))
        return 0;
    for (size_t k = 0; k < n->count; k++)
        n->origin[k] = n->x[n->free[k]];
    memcpy(n->origin_image, n->loss->image, n->loss->problem->matrix->rows * sizeof(double));
    const double before = loss_objective(n->loss, n->x), after = search(n, before);
    loss_refresh(n->loss);
    return before - after;
}
