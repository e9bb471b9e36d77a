#include "solvers/solver.h"
#include "model/duality_gap.h"

enum { MOST_ROUNDS = 40, SWEEPS_A_ROUND = 160, SWEEPS_A_CHECK = 16, MOST_BISECTIONS = 300 };

/* The budget is some seconds' work on a small matrix, and so many passes over a large one. */
#define BUDGET_PASSES 1000
#define BUDGET_ENTRIES 3e9
#define LEAST_ENTRIES_A_PASS 3e3    /* a pass over fewer costs no less */
#define HESSIAN_ENTRIES_A_COLUMN 32 /* that BLAS forms in the time that a column takes to read */

/* The slope is monotone: go out until it changes sign, then bisect. */
void solver_fit_intercept(iterate *it)
{
    const size_t last = it->f->coordinates - 1;
    double low = -INFINITY, high = INFINITY, reach = 1;
    for (int round = 0; it->f->intercept && round < MOST_BISECTIONS; round++) {
        const double at = it->x[last], slope = iterate_partial(it, last);
        *(slope < 0 ? &low : &high) = at;
        reach *= 4;
        const double next = isfinite(high - low) ? (low + high) / 2 : at - copysign(reach, slope);
        if (fabs(slope) < 1e-200 || next == low || next == high)
            break;
        it->x[last] = next;
        iterate_reset(it);
    }
}

static void grant_budget(solver *s)
{
    const double entries = fmax(matrix_shape(s->it.f->matrix).nonzeros, LEAST_ENTRIES_A_PASS);
    s->most_columns += (double)s->it.f->coordinates * fmax(BUDGET_PASSES, BUDGET_ENTRIES / entries);
}

static void make_feasible(iterate *it)
{
    penalty_prox(it->f, NULL, it->x, it->work);
    iterate_reset(it);
}

solver *solver_create(cdlab_pool *pool, const model *f, const double *start, cdlab_error *error)
{
    solver *s = cdlab_take(pool, 1, sizeof *s);
    if (!s || !iterate_begin(&s->it, pool, f, start)) {
        cdlab_pool_ok(pool, error);
        return NULL;
    }
    s->random.state = 1;
    grant_budget(s);
    make_feasible(&s->it);
    newton_begin(&s->steps, pool, &s->it);
    if (f->penalty && proximal_newton_applies(f))
        proximal_newton_begin(&s->proximal, pool, &s->it, &s->random);
    return working_set_begin(&s->sweeps, pool, &s->it, &s->random, error) ? s : NULL;
}

bool solver_warm_start(solver *s, const model *f, cdlab_error *error)
{
    const bool same_ridge = f->ridge == s->it.ridge;
    s->it.f = f;
    s->it.ridge = f->ridge;
    grant_budget(s);
    make_feasible(&s->it);
    proximal_newton_restart(&s->proximal);
    if (!same_ridge)
        active_set_forget(&s->proximal.active);
    return same_ridge || step_sizes_renew(&s->sweeps.sizes, f, s->it.x, f->ridge, error);
}

bool solver_can_go_on(const solver *s)
{
    const double columns = (double)(s->steps.system.columns + s->sweeps.columns);
    return columns + s->steps.hessian_entries / HESSIAN_ENTRIES_A_COLUMN < s->most_columns;
}

static double size_of(const solver *s)
{
    return fabs(iterate_objective(&s->it));
}

static bool gap_is_below(solver *s, double share)
{
    return duality_gap(&s->it, s->it.x) <= share * size_of(s);
}

/* Newton steps on the present face, until two in a row gain no more than the tolerance. */
static void polish(solver *s, double tolerance)
{
    s->steps.thorough = false;
    for (int step = 0, idle = 0; step < MOST_NEWTON_STEPS && idle < 2 && solver_can_go_on(s);
         step++) {
        const double enough = tolerance * size_of(s);
        s->steps.enough = enough / 1e3;
        newton_find_direction(&s->steps);
        const double gain = newton_line_search(&s->steps);
        idle = gain > enough ? 0 : idle + 1;
    }
}

/* Returns whether the gap has met the tolerance. */
static bool sweep_for_a_round(solver *s, double tolerance)
{
    working_set_restart(&s->sweeps);
    for (int sweep = 1; sweep <= SWEEPS_A_ROUND; sweep++) {
        working_set_sweep(&s->sweeps);
        if (sweep % SWEEPS_A_CHECK == 0 && gap_is_below(s, tolerance))
            return true;
    }
    return false;
}

/* Once the steps gain no more than the tolerance, they go on while the gap still falls. They have
 * half of the budget. Returns whether sweeps could add nothing. */
static bool take_proximal_steps(solver *s, double tolerance)
{
    proximal_newton *p = &s->proximal;
    double least = INFINITY;
    for (int idle = 0; idle < 3 && (double)proximal_newton_columns(p) < s->most_columns / 2;) {
        proximal_newton_step(p);
        if (p->gain > tolerance * size_of(s) || !p->kkt_due)
            continue;
        const double gap = duality_gap(&s->it, s->it.x);
        if (gap <= fmax(tolerance, 10 * OBJECTIVE_ROUNDING) * size_of(s))
            break;
        idle = gap < 0.9 * least ? 0 : idle + 1;
        least = fmin(least, gap);
    }
    iterate_reset(&s->it);
    return gap_is_below(s, fmax(tolerance, 1000 * OBJECTIVE_ROUNDING));
}

/* Without faces, the sweeps have all of the budget. */
static void sweep_and_polish(solver *s, double tolerance)
{
    const bool faces = penalty_has_faces(s->it.f);
    double last = INFINITY;
    for (int round = 0; (round < MOST_ROUNDS || !faces) && solver_can_go_on(s); round++) {
        if (sweep_for_a_round(s, tolerance))
            return;
        iterate_reset(&s->it);
        if (faces)
            polish(s, tolerance);
        iterate_reset(&s->it); /* so that no drift in Ax can flatter the gap */
        const double reached = iterate_objective(&s->it);
        const bool stuck = faces && reached >= last - OBJECTIVE_ROUNDING * fabs(reached);
        if (stuck || gap_is_below(s, fmax(tolerance, 100 * OBJECTIVE_ROUNDING)))
            return;
        last = reached;
    }
}

void solver_run(solver *s, double tolerance)
{
    if (!model_is_penalised(s->it.f))
        return;
    solver_fit_intercept(&s->it);
    if (!s->it.f->penalty)
        polish(s, tolerance);
    else if (!s->proximal.it || !take_proximal_steps(s, tolerance))
        sweep_and_polish(s, tolerance);
    iterate_reset(&s->it);
}
