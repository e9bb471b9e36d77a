/* Minimisation over one block. A quadratic loss is its own model, and any other takes damped steps
 * of proximal Newton. */
#include "methods/steps/steps.h"
#include "solvers/block_model.h"

#include <string.h>

enum { MOST_NEWTON_STEPS = 10000 };
/* Newton's method has ended once a step changes no margin by more than this, or gains less. */
#define LEAST_REACH 1e-7
#define LEAST_GAIN 1e-18
#define ROUNDING 1e-26 /* of d'Hd, as a share of x'Hx: a step in the thirteenth digit */
/* Dampings, as shares of the bound on the curvature. */
#define TRACE_OF_DAMPING 1e-14
#define FIRST_DAMPING 1e-4
#define LEAST_DAMPING 1e-8

typedef struct {
    iterate *it;
    const double *const *hessians; /* of each block, for a quadratic loss */
    block_model model;
    double *gradient, *hessian, *damped, *zeros;
    double largest_entry; /* of the column, if the block has only one */
} exact_step;

static const void *prepare(const cdlab_step_setup *setup, cdlab_error *error)
{
    (void)error;
    const coordinate_plan *plan = setup->detail;
    if (plan->form->loss.form == LOSS_OF_ROWS)
        return plan; /* there is nothing to share */
    return curvature_hessians(setup->pool, plan->form, &plan->sizes.blocks);
}

static void *create(const cdlab_step_setup *setup, cdlab_error *error)
{
    (void)error;
    cdlab_pool *pool = setup->pool;
    iterate *it = setup->at->it;
    const bool quadratic = it->f->loss.form != LOSS_OF_ROWS;
    const size_t entries = quadratic ? 0 : setup->widest * setup->widest;
    const exact_step fresh = {.it = it,
                              .hessians = quadratic ? setup->shared : NULL,
                              .model = block_model_create(pool, it, setup->widest),
                              .gradient = cdlab_vector(pool, setup->widest),
                              .hessian = cdlab_vector(pool, entries),
                              .damped = cdlab_vector(pool, entries),
                              .zeros = cdlab_vector(pool, it->f->rows.count)};
    return pool_keep(pool, &fresh, sizeof fresh);
}

static void find_gradient(exact_step *e, block b)
{
    for (size_t k = 0; k < b.count; k++)
        e->gradient[k] = iterate_partial(e->it, block_member(b, k));
}

static void find_hessian(exact_step *e, block b)
{
    iterate *it = e->it;
    if (b.count > 1) {
        curvature_hessian(it, b, true, e->zeros, e->hessian);
        return;
    }
    const cdlab_column column = cdlab_read_column(it->reader, b.first);
    e->hessian[0] =
        it->f->weight *
        it->kernels->weighted_squares(&column, iterate_curvatures(it, &column), &e->largest_entry);
}

/* Minimises the model with `damping` times the bound on the curvature added to its diagonal.
 * Returns d'Hd for its step d, with the damping and the ridge. */
static double solve_damped(exact_step *e, block b, double damping)
{
    memcpy(e->damped, e->hessian, b.count * b.count * sizeof *e->damped);
    for (size_t k = 0; k < b.count; k++)
        e->damped[k + k * b.count] += damping * e->it->f->diagonal[block_member(b, k)];
    block_model_minimise(&e->model, b, e->gradient, e->damped);
    double curvature = 0;
    for (size_t k = 0; k < b.count; k++)
        curvature += (e->model.slope[k] - e->gradient[k]) * (e->model.y[k] - e->model.x[k]);
    return curvature;
}

/* The most that going to y would change a margin. */
static double margin_reach(exact_step *e, block b)
{
    const double *x = e->model.x, *y = e->model.y;
    if (b.count == 1)
        return e->largest_entry * fabs(y[0] - x[0]);
    for (size_t k = 0; k < b.count; k++)
        cdlab_column_add(e->it->reader, block_member(b, k), y[k] - x[k], e->zeros);
    double reach = 0;
    for (size_t k = 0; k < b.count; k++) {
        const cdlab_column column = cdlab_read_column(e->it->reader, block_member(b, k));
        for (size_t i = 0; i < column.count; i++) {
            double *change = e->zeros + column_row(&column, i);
            reach = fabs(*change) > reach ? fabs(*change) : reach;
            *change = 0;
        }
    }
    return reach;
}

/* With |l'''| <= l'', a Newton step that would change the margins by up to M is sure to descend if
 * cut to log(1 + M) / M of its length, and no line search is needed. It ends when the next step
 * would be rounding, or would gain nothing because the infimum is not attained. Rows that are wrong
 * by huge margins have no curvature, hence the trace of damping. */
static void minimise_self_concordant(exact_step *e, block b)
{
    double *x = e->model.x, *y = e->model.y;
    for (int step = 0; step < MOST_NEWTON_STEPS; step++) {
        find_gradient(e, b);
        find_hessian(e, b);
        const double gain = solve_damped(e, b, TRACE_OF_DAMPING), reach = margin_reach(e, b);
        const bool cut = reach > LEAST_REACH; /* a short step lands on its kink */
        for (size_t k = 0; cut && k < b.count; k++)
            y[k] = x[k] + log1p(reach) / reach * (y[k] - x[k]);
        iterate_set_block(e->it, b, y);
        if (!(cut && gain > LEAST_GAIN))
            return;
    }
}

/* A step that meets no more curvature than its model had is sure to descend. One that meets more is
 * taken back and damped, as Levenberg and Marquardt do. */
static void minimise_damped(exact_step *e, block b)
{
    const double *x = e->model.x, *y = e->model.y;
    double damping = FIRST_DAMPING;
    find_gradient(e, b);
    for (int step = 0; step < MOST_NEWTON_STEPS; step++) {
        find_hessian(e, b);
        const double expected = solve_damped(e, b, damping);
        double met = 0, rounding = 0;
        iterate_set_block(e->it, b, y);
        for (size_t k = 0; k < b.count; k++) {
            const size_t j = block_member(b, k);
            met -= e->gradient[k] * (y[k] - x[k]);
            rounding += ROUNDING * (1 + e->it->f->diagonal[j] * y[k] * y[k]);
        }
        if (!(expected > rounding))
            return;
        find_gradient(e, b);
        for (size_t k = 0; k < b.count; k++)
            met += e->gradient[k] * (y[k] - x[k]);
        if (met <= expected || damping >= (double)b.count) {
            damping = fmax(damping / 30, LEAST_DAMPING);
            continue;
        }
        iterate_set_block(e->it, b, x);
        find_gradient(e, b);
        damping *= 10;
    }
}

static void take(void *state, cdlab_iterate *at, size_t index)
{
    exact_step *step = state;
    const block b = partition_block(&at->sizes->blocks, index);
    if (step->hessians) {
        find_gradient(step, b);
        block_model_minimise(&step->model, b, step->gradient, step->hessians[index]);
        iterate_set_block(step->it, b, step->model.y);
    } else if (step->it->f->loss.self_concordant) {
        minimise_self_concordant(step, b);
    } else {
        minimise_damped(step, b);
    }
}

const cdlab_step step_exact = {CDLAB_SIZE(cdlab_step), "exact", "minimises over the block",
                               .prepare = prepare,     create,  take};
