#include "problems/optimum.h"
#include "linalg/matrix.h"
#include "problems/newton.h"
#include "problems/working_set.h"

#include <float.h>

enum { MOST_NEWTON_STEPS = 200, MOST_ROUNDS = 40, SWEEPS_A_ROUND = 160, SWEEPS_A_CHECK = 16 };

#define EXACT 1e-15         /* a gap that is this share of the objective is rounding */
#define VANISHED_MARGIN 23. /* a loss of 1e-10 */

/* What only the search can know. These follow the minimiser in its array, and in the memo. */
enum { FOUND_DECREMENT, FOUND_ESCAPES, FOUND_COUNT };

typedef struct {
    const cdlab_problem *problem;
    kept_loss loss;
    double *x, *gradient, *found;
    newton steps;
    working_set sweeps;
    double most_columns;
} reference;

/* Fenchel's gap at the dual point that the residual gives. With a ridge term it is a sum of terms
 * that are not negative; without one, the residual is first shrunk until it is feasible. */
double duality_gap(const kept_loss *loss, const double *x, const double *gradient)
{
    const cdlab_problem *problem = loss->problem;
    const double ridge = problem->ridge, lasso = problem->lasso;
    double strong = 0, steepest = lasso, norm = 0, slope = 0;
    for (size_t j = 0; j < problem->coordinates; j++) {
        const double clipped = fmax(-lasso, fmin(-gradient[j], lasso));
        const double rest = 2 * ridge * x[j] + gradient[j] + clipped;
        strong += ridge > 0 ? rest * rest / (4 * ridge) + (lasso * fabs(x[j]) - clipped * x[j]) : 0;
        steepest = fmax(steepest, fabs(gradient[j]));
        norm += fabs(x[j]);
        slope += gradient[j] * x[j];
    }
    if (ridge > 0)
        return strong;
    const double share = lasso / steepest;
    return fabs((1 - share) * (1 - share) * loss_value(loss, x) + lasso * norm + share * slope);
}

/* BLAS forms some 32 entries of a Hessian in the time that one column takes to read. */
static bool can_go_on(const reference *r)
{
    const double columns = (double)(r->steps.columns + r->sweeps.columns);
    return columns + r->steps.hessian_entries / 32 < r->most_columns;
}

/* From scratch, so that no drift in the image can flatter it. */
static double fresh_gap(reference *r)
{
    loss_reset(&r->loss, r->x);
    loss_gradient(&r->loss, r->gradient);
    return duality_gap(&r->loss, r->x, r->gradient);
}

/* ---- With a penalty ------------------------------------------------------------------------ */

/* Newton steps, until two in a row gain nothing. */
static void polish(reference *r)
{
    for (int step = 0, idle = 0; step < MOST_NEWTON_STEPS && idle < 2 && can_go_on(r); step++) {
        const double rounding = EXACT * loss_objective(&r->loss, r->x);
        r->steps.enough = rounding / 1e3;
        newton_aim(&r->steps);
        idle = newton_move(&r->steps) > rounding ? 0 : idle + 1;
    }
}

static bool sweep_until_exact(reference *r)
{
    working_set_restart(&r->sweeps);
    for (int sweep = 1; sweep <= SWEEPS_A_ROUND; sweep++) {
        working_set_sweep(&r->sweeps);
        if (sweep % SWEEPS_A_CHECK != 0)
            continue;
        loss_gradient(&r->loss, r->gradient);
        if (duality_gap(&r->loss, r->x, r->gradient) <= EXACT * r->sweeps.objective)
            return true;
    }
    return false;
}

/* Sweeps find the support, and Newton's method finishes where they are slow. */
static void minimise_with_lasso(reference *r)
{
    double last = INFINITY;
    for (int round = 0; round < MOST_ROUNDS && can_go_on(r) && !sweep_until_exact(r); round++) {
        loss_reset(&r->loss, r->x);
        polish(r);
        const double gap = fresh_gap(r), objective = loss_objective(&r->loss, r->x);
        if (gap <= 100 * EXACT * objective || objective >= last * (1 - EXACT))
            return;
        last = objective;
    }
}

/* ---- Without one --------------------------------------------------------------------------- */

static double largest_margin_gain(const reference *r)
{
    double largest = 0;
    for (size_t i = 0; i < r->problem->matrix->rows; i++)
        largest = fmax(largest, r->problem->target[i] * r->steps.change[i]);
    return largest;
}

/* A Newton step that raises no margin by 1 yields positive weights under which the signed rows sum
 * to 0, and by Stiemke's lemma a minimiser then exists. So where none does, the steps stay long
 * while their gains vanish: those are counted as escapes. */
static void minimise_unpenalised(reference *r)
{
    const double first = loss_value(&r->loss, r->x);
    newton *n = &r->steps;
    n->factorise = true; /* conjugate gradients can overlook a flat direction */
    r->found[FOUND_DECREMENT] = INFINITY;
    for (int step = 0, idle = 0; step < MOST_NEWTON_STEPS && can_go_on(r); step++) {
        newton_aim(n);
        if (n->decrement < 1e-9 && r->problem->kind == CDLAB_LOGISTIC)
            r->found[FOUND_ESCAPES] += largest_margin_gain(r) > 0.5;
        /* A step from the optimum would be rounding noise, blown up along the null space. */
        const bool worthwhile = n->decrement > EXACT * EXACT * 1e6 * first;
        idle = worthwhile && newton_move(n) > EXACT * first ? 0 : idle + 1;
        if (idle >= 2 && n->damping <= NEWTON_LEAST_DAMPING) {
            r->found[FOUND_DECREMENT] = fabs(n->decrement);
            return;
        }
    }
}

/* The loss that is left on rows whose margins may grow for ever. Dropping those rows can only lower
 * the infimum, and the decrement covers the others. */
static double vanishing_loss(const reference *r)
{
    double sum = 0;
    for (size_t i = 0; i < r->problem->matrix->rows; i++) {
        const double margin = r->problem->target[i] * r->loss.image[i];
        sum += margin > VANISHED_MARGIN ? exp(-margin) : 0;
    }
    return r->problem->weight * sum;
}

static bool separates(const reference *r)
{
    size_t right = 0, wrong = 0;
    for (size_t i = 0; i < r->problem->matrix->rows; i++) {
        right += r->problem->target[i] * r->loss.image[i] > 0;
        wrong += r->problem->target[i] * r->loss.image[i] < 0;
    }
    return right > 0 && wrong == 0;
}

/* ---- The certificate ----------------------------------------------------------------------- */

static void state_certificate(const reference *r, cdlab_values *facts)
{
    const cdlab_problem *problem = r->problem;
    const bool penalised = problem->ridge + problem->lasso > 0;
    const bool escapes = !penalised && problem->kind == CDLAB_LOGISTIC &&
                         (r->found[FOUND_ESCAPES] >= 3 || separates(r));
    const double gap = penalised ? duality_gap(&r->loss, r->x, r->gradient)
                                 : r->found[FOUND_DECREMENT] + (escapes ? vanishing_loss(r) : 0);
    const bool separable = escapes && problem->optimum < 1e-12;
    const bool by_gap = gap < problem->optimum && !separable;
    const double certificate = by_gap ? gap : problem->optimum;
    cdlab_set_number(facts, "certificate", certificate);
    cdlab_set_text(facts, "certified_by",
                   !by_gap     ? "the objective is not negative"
                   : penalised ? "duality gap"
                               : "Newton decrement");
    if (escapes || penalised || problem->kind != CDLAB_LOGISTIC || isfinite(gap))
        cdlab_set_flag(facts, "has_minimiser", !escapes);
    if (escapes)
        cdlab_add_note(facts,
                       "There is no minimiser: along some direction the loss of some rows tends to "
                       "0 and that of no row rises. Errors are measured from a value within %.1e "
                       "of the infimum, and distances from the far point that has it.",
                       certificate);
    else if (certificate > 1e-10 * fmax(problem->optimum, 1))
        cdlab_add_note(facts,
                       "The optimum is certified only to %.1e: the true errors may be larger than "
                       "those shown by that much.",
                       certificate);
}

static bool minimise(reference *r, cdlab_error *error)
{
    const cdlab_problem *problem = r->problem;
    cdlab_random random = {1};
    cdlab_pool *scratch = cdlab_pool_create();
    /* Some seconds' work on a small matrix, and 1000 passes over a large one. */
    r->most_columns = (double)problem->coordinates *
                      fmax(1000, 3e9 / fmax(matrix_shape(problem->matrix).nonzeros, 1));
    if (newton_begin(&r->steps, scratch, &r->loss, r->x) &&
        working_set_begin(&r->sweeps, scratch, &r->loss, r->x, &random)) {
        if (problem->lasso > 0)
            minimise_with_lasso(r);
        else if (problem->ridge > 0)
            polish(r);
        else
            minimise_unpenalised(r);
    }
    const bool ok = cdlab_pool_ok(scratch, error);
    cdlab_pool_destroy(scratch);
    return ok;
}

bool optimum_certify(cdlab_problem *problem, cdlab_pool *pool, const memo *cache,
                     cdlab_error *error)
{
    const size_t p = problem->coordinates;
    reference r = {.problem = problem,
                   .x = cdlab_vector(pool, p + FOUND_COUNT),
                   .gradient = cdlab_vector(pool, p)};
    loss_at_solution *detail = cdlab_take(pool, 1, sizeof *detail);
    if (!cdlab_pool_ok(pool, error) || !loss_begin(&r.loss, pool, problem, r.x))
        return cdlab_pool_ok(pool, error);
    r.found = r.x + p;
    if (!memo_load(cache, "solution", r.x, p + FOUND_COUNT)) {
        if (!minimise(&r, error))
            return false;
        memo_save(cache, "solution", r.x, p + FOUND_COUNT);
    }
    loss_reset(&r.loss, r.x);
    loss_gradient(&r.loss, r.gradient);
    *detail = (loss_at_solution){r.loss.residual, r.gradient};
    problem->detail = detail;
    problem->solution = r.x;
    problem->optimum = loss_objective(&r.loss, r.x);
    if (!isfinite(problem->optimum))
        return cdlab_fail(error, CDLAB_BAD_INPUT, "the objective overflows: rescale the data");
    size_t support = 0;
    for (size_t j = 0; j < p; j++)
        support += r.x[j] != 0;
    cdlab_set_number(problem->facts, "support", (double)support);
    state_certificate(&r, problem->facts);
    return true;
}
