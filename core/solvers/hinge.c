/* Coordinate descent on the dual comes first, and mostly finds which rows lie on the margin.
 *
 * What it leaves goes to the method of multipliers, which is the proximal point method on the dual
 * (Rockafellar, 1976). Each round minimises a hinge whose corner is rounded over a width 1 / sigma,
 * and shifted by the last dual point y. Its slopes are the next y. Unlike plain smoothing, this
 * converges to the hinge's own minimiser while sigma stays moderate. */
#include "solvers/hinge.h"
#include "base/pool.h"
#include "model/component.h"
#include "model/curvature.h"
#include "model/dual.h"
#include "model/duality_gap.h"
#include "solvers/solver.h"

#include <string.h>

/* A larger sigma needs fewer rounds, but makes each harder and multiplies the rounding in y. */
#define LARGEST_SIGMA 1e5
#define SIGMA_GROWTH 4
#define FAR 0.1 /* a gap at which x = 0, whose objective is 1, is the better start */

/* A cycle is a sweep over all rows, and then a few passes' worth over those that it moved. */
enum { MOST_CYCLES = 100, PASSES_A_CYCLE = 4, PASSES_A_GAP = 2, FEW_ROWS = 300 };
#define SETTLED 1e-2 /* of the mean gain in that sweep */
enum { MOST_ROUNDS = 40, MOST_IDLE_ROUNDS = 3, PASSES_A_ROUND = 1000 };

/* ---- Coordinate descent on the dual -------------------------------------------------------- */

/* Keeps at the front of `rows` those whose step gains more than `least`, and counts them. Returns
 * their mean gain. */
static double sweep(iterate *y, size_t *rows, size_t *count, double least)
{
    size_t kept = 0;
    double total = 0;
    for (size_t k = 0; k < *count; k++) {
        const size_t i = rows[k];
        const double curvature = y->f->diagonal[i];
        const double next = iterate_propose(y, i, iterate_partial(y, i), step_for(curvature), 1);
        const double gain = curvature * (next - y->x[i]) * (next - y->x[i]);
        iterate_set_block(y, (block){i, 1}, &next);
        if (!(gain > least))
            continue;
        total += gain;
        rows[k] = rows[kept];
        rows[kept++] = i;
    }
    *count = kept;
    return total / (double)kept;
}

/* The few rows that are nearly parallel need thousands of visits, and get them in the end.
 * Returns the passes that it took. */
static double take_cycle(iterate *y, size_t *rows, cdlab_random *random)
{
    const size_t all = y->f->coordinates;
    size_t count = all, visits = 0;
    cdlab_random_shuffle(random, rows, all);
    const double least = SETTLED * sweep(y, rows, &count, 0);
    for (; count > 0 && visits < PASSES_A_CYCLE * all; visits += count) {
        if (count > FEW_ROWS)
            cdlab_random_shuffle(random, rows, count);
        sweep(y, rows, &count, least);
    }
    return 1 + (double)visits / (double)all;
}

/* ---- The method of multipliers ------------------------------------------------------------- */

static bool goes_on(const hinge_goal *goal)
{
    return goal->gap > goal->allowed &&
           (!goal->go_on || goal->go_on(goal->context, goal->gap, goal->passes));
}

/* Replaces x and y. A label b - y / sigma has the sign of b, and says where the corner begins. */
static bool take_round(const model *f, double sigma, double *x, double *y, hinge_goal *goal,
                       cdlab_error *error)
{
    SCOPED cdlab_pool *scratch = cdlab_pool_create();
    double *labels = cdlab_vector(scratch, f->rows.count);
    for (size_t i = 0; labels && i < f->rows.count; i++)
        labels[i] = f->target[i] - y[i] / sigma;
    const double width = 1 / sigma, first_passes = goal->passes;
    model rounded = *f;
    rounded.loss = loss_kernels_of(component_named(&every_loss, NULL, "smoothed-hinge"));
    rounded.rows = (cdlab_rows){f->rows.count, labels, NULL, &width};
    rounded.curvature_bound = sigma;
    model_set_matrix(&rounded, scratch, f->matrix);
    solver *s = cdlab_pool_ok(scratch, error) ? solver_create(scratch, &rounded, x, error) : NULL;
    if (!s)
        return false;
    s->proximal.tolerance = OBJECTIVE_ROUNDING;
    solver_grant(s, PASSES_A_ROUND);
    while (solver_has_work(s) && goes_on(goal)) {
        solver_step(s);
        goal->passes = first_passes + solver_columns(s) / (double)f->coordinates;
    }
    memcpy(x, s->it.x, f->coordinates * sizeof *x);
    memcpy(y, s->it.residual, f->rows.count * sizeof *y);
    return true;
}

/* The dual point is y and not the residual, so the loss has its own term in the gap. */
static double gap_of(iterate *it, const double *y)
{
    const model *f = it->f;
    double sum = 0;
    iterate_reset(it);
    for (size_t i = 0; i < f->rows.count; i++) {
        const double missing = 1 - f->target[i] * it->ax[i];
        sum += missing * ((missing > 0) - fabs(y[i]));
        it->residual[i] = y[i];
    }
    return f->weight * sum + duality_gap(it, NULL);
}

/* Rounding sets a floor that rises with sigma, so the best point is kept. */
static bool take_rounds(iterate *it, double *y, double *best, hinge_goal *goal, cdlab_error *error)
{
    const size_t bytes = it->f->coordinates * sizeof *best;
    double sigma = fmin(fmax(1 / sqrt(goal->gap), 1), LARGEST_SIGMA);
    memcpy(best, it->x, bytes);
    if (goal->gap > FAR)
        memset(it->x, 0, bytes);
    for (int round = 0, idle = 0; round < MOST_ROUNDS && idle < MOST_IDLE_ROUNDS && goes_on(goal);
         round++) {
        if (!take_round(it->f, sigma, it->x, y, goal, error))
            return false;
        const double reached = gap_of(it, y);
        idle = reached < 0.9 * goal->gap ? 0 : idle + 1;
        if (reached < goal->gap)
            memcpy(best, it->x, bytes);
        goal->gap = fmin(goal->gap, reached);
        sigma = fmin(SIGMA_GROWTH * sigma, LARGEST_SIGMA);
    }
    memcpy(it->x, best, bytes);
    iterate_reset(it);
    return true;
}

bool hinge_solve(iterate *it, hinge_goal *goal, cdlab_error *error)
{
    const size_t count = it->f->rows.count;
    SCOPED cdlab_pool *scratch = cdlab_pool_create();
    const dual_model *dual = dual_create(scratch, it->f, NULL);
    size_t *rows = cdlab_take(scratch, count, sizeof *rows);
    double *best = cdlab_vector(scratch, it->f->coordinates);
    cdlab_random random = {1};
    iterate y;
    bool ok = dual && iterate_begin(&y, scratch, &dual->f, NULL);
    for (size_t i = 0; ok && i < count; i++)
        rows[i] = i;
    goal->gap = INFINITY;
    for (int cycle = 0; ok && cycle < MOST_CYCLES && goes_on(goal); cycle++) {
        goal->passes += take_cycle(&y, rows, &random) + PASSES_A_GAP;
        dual_to_primal(dual, &y, it->x);
        goal->gap = gap_of(it, y.x);
    }
    return cdlab_pool_ok(scratch, error) && ok && take_rounds(it, y.x, best, goal, error);
}
