#include "solvers/solver.h"

#include <float.h>
#include <string.h>

enum { MOST_NEWTON_STEPS = 50, IDLE_BEFORE_NEWTON = 3, IDLE_BEFORE_STALL = 6 };

#define BUDGET_ENTRIES 3e9
#define LEAST_ENTRIES_A_PASS 3e3    /* a pass over fewer costs no less */
#define HESSIAN_ENTRIES_A_COLUMN 32 /* that BLAS forms in the time that a column takes to read */
#define CHEAP_HESSIAN 12            /* passes, which conjugate gradients would soon take too */
#define FIRST_TRIAL 300             /* passes of proximal steps before Newton's are tried */
#define NEARLY_THERE 30             /* a gain of this many targets is worth a check */
#define CONFIRMING_DAMPING 1e-10    /* which falls a hundredfold before it is used */
#define ENDLESS 1e140               /* what a step along a coordinate with no curvature gains */
#define FURTHEST_PREDICTION 2       /* as a multiple of the last change of weight */

/* ---- The budget ---------------------------------------------------------------------------- */

static double coordinates_of(const solver *s)
{
    return (double)s->it.f->coordinates;
}

double solver_columns(const solver *s)
{
    return s->proximal.m.cost / matrix_pass_cost(s->it.f->matrix) * coordinates_of(s) +
           (double)s->steps.system.columns + s->steps.hessian_entries / HESSIAN_ENTRIES_A_COLUMN;
}

void solver_grant(solver *s, double passes)
{
    const double entries = fmax(matrix_shape(s->it.f->matrix).nonzeros, LEAST_ENTRIES_A_PASS);
    s->most_columns =
        solver_columns(s) + coordinates_of(s) * fmax(passes, BUDGET_ENTRIES / entries);
}

bool solver_can_go_on(const solver *s)
{
    return solver_columns(s) < s->most_columns;
}

/* Where a row's curvature can jump, sweeps find the rows that matter sooner. */
static bool suits_conjugate_gradients(const solver *s)
{
    const model *f = s->it.f;
    if (f->penalty || (f->loss.form == LOSS_OF_ROWS && !f->loss.self_concordant))
        return false;
    return f->loss.form == LOSS_OF_MATRIX || f->coordinates > HESSIAN_WIDEST ||
           gram_whole_cost(f->matrix) > CHEAP_HESSIAN * matrix_pass_cost(f->matrix);
}

static void begin_newton_round(solver *s, double rate_to_beat)
{
    s->newton_steps_left =
        penalty_has_faces(s->it.f) && !s->proximal.only_sweeps ? MOST_NEWTON_STEPS : 0;
    s->rate_to_beat = rate_to_beat;
    s->steps.thorough = false;
}

/* ---- Starts -------------------------------------------------------------------------------- */

static void forget_progress(solver *s)
{
    s->least_gap = s->least_objective = INFINITY;
    s->idle_checks = s->newton_steps_left = 0;
    s->confirmed = false;
    s->next_trial = solver_columns(s) + FIRST_TRIAL * coordinates_of(s);
}

void solver_restart(solver *s)
{
    forget_progress(s);
    s->started = false;
}

solver *solver_create(cdlab_pool *pool, const model *f, const double *start, cdlab_error *error)
{
    solver *s = cdlab_take(pool, 1, sizeof *s);
    if (s && iterate_begin(&s->it, pool, f, start)) {
        newton_begin(&s->steps, pool, &s->it);
        proximal_newton_begin(&s->proximal, pool, &s->it, &s->random);
        s->last_x = cdlab_vector(pool, f->coordinates);
        s->last_ax = cdlab_vector(pool, f->rows.count);
    }
    if (!cdlab_pool_ok(pool, error) || !s)
        return NULL;
    s->random.state = 1;
    s->weight = s->last_weight = NAN;
    s->most_columns = INFINITY;
    if (!isfinite(penalty_value(f, s->it.x, s->it.work))) {
        penalty_prox(f, NULL, s->it.x, s->it.work);
        iterate_reset(&s->it);
    }
    solver_restart(s);
    return s;
}

/* Stops each coordinate at the end of the face that it was on at last_x. */
static void keep_to_face(solver *s)
{
    iterate *it = &s->it;
    cdlab_face *faces = s->steps.faces;
    const partition blocks = model_blocks(it->f, 1);
    for (size_t index = 0; index < blocks.count; index++) {
        const block b = partition_block(&blocks, index);
        if (b.count == 1 && it->x[b.first] == s->last_x[b.first])
            continue;
        penalty_faces_block(it->f, b, block_gather(b, s->last_x, it->work), faces);
        for (size_t k = 0; k < b.count; k++) {
            double *x = it->x + block_member(b, k);
            if (*x >= faces[k].low && *x <= faces[k].high)
                continue;
            const double end = *x < faces[k].low ? faces[k].low : faces[k].high;
            cdlab_column_add(it->reader, block_member(b, k), end - *x, it->ax);
            *x = end;
        }
    }
}

/* Between its kinks the lasso's path is a line, and others nearly are. So it goes on along the line
 * through the last two solutions, if that is better than staying. Returns whether it has moved. */
static bool predict(solver *s, double share)
{
    iterate *it = &s->it;
    const size_t n = it->f->coordinates, rows = it->f->rows.count;
    const bool tries = share > 0 && share <= FURTHEST_PREDICTION && penalty_has_faces(it->f) &&
                       !proximal_newton_is_exact(&s->proximal);
    const double before = tries ? iterate_objective(it) : 0;
    extrapolate(n, tries ? share : 0, it->x, s->last_x);
    extrapolate(rows, tries ? share : 0, it->ax, s->last_ax);
    if (!tries)
        return false;
    keep_to_face(s);
    if (iterate_objective(it) < before) {
        iterate_refresh(it);
        return true;
    }
    memcpy(it->x, s->last_x, n * sizeof *it->x);
    memcpy(it->ax, s->last_ax, rows * sizeof *it->ax);
    return false;
}

void solver_warm_start(solver *s, const model *f, double weight)
{
    const bool ridge_changed = f->ridge != s->it.ridge;
    const double share = (weight - s->weight) / (s->weight - s->last_weight);
    s->it.f = f;
    s->it.ridge = f->ridge;
    s->last_weight = s->weight;
    s->weight = weight;
    s->steps.steps = 0;
    s->steps.largest_decrement = 0;
    s->steps.factorise = false;
    forget_progress(s);
    s->proximal.checked &= s->started;
    const bool moved = predict(s, share);
    proximal_newton_reweigh(&s->proximal, ridge_changed, moved);
    s->started = true;
    if (suits_conjugate_gradients(s))
        begin_newton_round(s, 0);
}

/* ---- Steps --------------------------------------------------------------------------------- */

static bool meets_target(const solver *s)
{
    const proximal_newton *p = &s->proximal;
    return s->started && p->checked && p->gap <= proximal_newton_target(p);
}

bool solver_has_converged(const solver *s)
{
    return meets_target(s) && (!s->proximal.by_stationarity || s->confirmed);
}

bool solver_has_stalled(const solver *s)
{
    const proximal_newton *p = &s->proximal;
    const bool at_rounding = p->gap <= 1000 * OBJECTIVE_ROUNDING * fabs(p->objective);
    return s->idle_checks >= (at_rounding ? IDLE_BEFORE_NEWTON : IDLE_BEFORE_STALL);
}

/* A quadratic with no lower bound falls until the rounding of x'Ax is all that is left of it. */
static bool has_run_away(const solver *s)
{
    const model *f = s->it.f;
    double terms = 0;
    for (size_t j = 0; f->loss.form == LOSS_OF_MATRIX && j < f->coordinates; j++)
        terms += f->diagonal[j] * s->it.x[j] * s->it.x[j];
    return !(DBL_EPSILON * terms <= UNBOUNDED_SHARE * fabs(s->proximal.objective)) ||
           s->proximal.objective < -ENDLESS;
}

/* After each check. The trials of Newton's method take a bounded share of the work. */
static void choose_next_steps(solver *s, double rate)
{
    const proximal_newton *p = &s->proximal;
    const bool is_on_its_way = s->it.f->penalty && p->m.multiplier > 1;
    const bool gains = is_on_its_way || p->gap < 0.9 * s->least_gap ||
                       p->objective < s->least_objective - OBJECTIVE_ROUNDING * fabs(p->objective);
    s->idle_checks = gains && !has_run_away(s) ? 0 : s->idle_checks + 1;
    s->least_gap = fmin(s->least_gap, p->gap);
    s->least_objective = fmin(s->least_objective, p->objective);

    if (s->idle_checks == IDLE_BEFORE_NEWTON ||
        (s->idle_checks == 0 && suits_conjugate_gradients(s)))
        begin_newton_round(s, 0);
    else if (rate > 0 && solver_columns(s) >= s->next_trial)
        begin_newton_round(s, rate);
}

static void take_newton_step(solver *s)
{
    proximal_newton *p = &s->proximal;
    const double target = proximal_newton_target(p), size = fabs(p->objective);
    /* Only a ridge makes the gap of the same order as the error. */
    const double error = s->it.ridge > 0 && !s->it.f->penalty ? target : target * p->tolerance;
    const double columns = solver_columns(s);
    s->steps.enough = error / NEARLY_THERE;
    newton_find_direction(&s->steps);
    p->gain = newton_line_search(&s->steps);
    p->objective -= p->gain;
    p->checked = false;
    const double spent = solver_columns(s) - columns;
    const double least = fmax(NEARLY_THERE * error, OBJECTIVE_ROUNDING * size);
    if (--s->newton_steps_left > 0 && p->gain > fmax(least, s->rate_to_beat * spent))
        return;
    s->newton_steps_left = 0;
    s->next_trial = solver_columns(s) + fmax(4 * spent, FIRST_TRIAL * coordinates_of(s));
    s->started = false;
}

/* A small gradient can hide a long, flat valley, which Newton's decrement shows. */
static void confirm(solver *s)
{
    proximal_newton *p = &s->proximal;
    newton *n = &s->steps;
    s->confirmed = !penalty_has_faces(s->it.f) || p->only_sweeps;
    if (s->confirmed)
        return;
    n->thorough = false;
    n->factorise = true;
    n->damping = n->least_curvature = CONFIRMING_DAMPING;
    newton_find_direction(n);
    s->confirmed = s->started = !(n->decrement > proximal_newton_target(p) / 100);
    s->confirmed = s->confirmed || !(newton_line_search(n) > n->decrement / 100);
    if (s->started)
        p->gap = fmax(p->gap, n->decrement);
}

void solver_step(solver *s)
{
    proximal_newton *p = &s->proximal;
    const double columns = solver_columns(s);
    double rate = 0;
    s->confirmed = false;
    if (meets_target(s) && p->by_stationarity) {
        confirm(s);
    } else if (s->started && s->newton_steps_left > 0) {
        take_newton_step(s);
    } else if (s->started) {
        proximal_newton_step(p);
        rate = p->gain / (solver_columns(s) - columns);
    }
    if (!s->started)
        proximal_newton_check(p);
    s->started = true;
    if (p->checked)
        choose_next_steps(s, rate);
}

bool solver_has_work(const solver *s)
{
    return !solver_has_converged(s) && !solver_has_stalled(s) && solver_can_go_on(s);
}

void solver_run(solver *s)
{
    while (solver_has_work(s))
        solver_step(s);
}
