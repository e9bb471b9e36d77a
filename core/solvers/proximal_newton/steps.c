#include "solvers/proximal_newton/steps.h"
#include "base/pool.h"
#include "model/duality_gap.h"
#include "solvers/proximal_newton/inner.h"

#include <float.h>
#include <string.h>

enum { MOST_HALVINGS = 40, MOST_STRETCHES = 8, FEWEST_CANDIDATES = 100 };

#define ROUNDING (8 * DBL_EPSILON) /* of the objective */
#define DRIFT 1e-11          /* of the objective: far more than the updates of Ax can have lost */
#define CONTINUATION 0.3     /* the penalty starts too heavy, and falls by this at each check */
#define STALE_CURVATURES 0.2 /* a relative change that calls for a new Hessian */
#define SAFE_CURVATURE 1e-3  /* the least floor after a step that had to be cut */
#define TRUE_MODEL 0.05      /* of its promise: a model that misses by less is trusted */
#define STRETCH 1.25         /* of x, at each try */
#define FAR_GAIN 1e-3        /* of the objective: a step that gains less is near the optimum */
#define TALL 4 /* rows for each column, from which no set is too large to be well posed */

void proximal_newton_begin(proximal_newton *p, cdlab_pool *pool, iterate *it, cdlab_random *random)
{
    const size_t n = it->f->coordinates, rows = it->f->rows.count;
    *p = (proximal_newton){.it = it,
                           .random = random,
                           .gain = INFINITY,
                           .gradient = cdlab_vector(pool, n),
                           .change = cdlab_vector(pool, rows),
                           .trial = cdlab_vector(pool, rows),
                           .curvatures_due = true,
                           .least_curvature = 0.1,
                           .model_error = 1,
                           .sweeps_a_digit = 1};
    selection_begin(&p->set, pool, it);
    quadratic_begin(&p->m, pool, it, &p->set);
    active_set_begin(&p->active, pool, n < HESSIAN_WIDEST ? n : HESSIAN_WIDEST);
    p->m.multiplier = INFINITY;
    if (pool_is_ok(pool))
        selection_find_steps(&p->set, it);
}

/* ---- The gap ------------------------------------------------------------------------------- */

double proximal_newton_target(const proximal_newton *p)
{
    return duality_gap_allowed(p->tolerance, p->unit, p->objective);
}

/* Like a duality gap under a norm, this is of the first order in the gradient. A quadratic can fall
 * far below what its b suggests, or for ever, and that must not excuse a large gradient. */
double proximal_newton_stationarity(proximal_newton *p)
{
    const model *f = p->it->f;
    const double size = duality_gap_allowed(1, p->unit, p->objective);
    const double violation = selection_violation(&p->set, p->it, p->gradient);
    double suggested = 0;
    for (size_t j = 0; f->loss.form == LOSS_OF_MATRIX && j < f->coordinates; j++)
        suggested += f->diagonal[j] > 0 ? f->target[j] * f->target[j] / f->diagonal[j] : 0;
    const double excess = suggested > 0 ? fmax(size / suggested, 1) : 1;
    return sqrt(violation * size * excess) + violation;
}

static void find_gap(proximal_newton *p)
{
    p->gap = duality_gap_from(p->it, p->gradient);
    p->by_stationarity = isinf(p->gap);
    if (p->by_stationarity)
        p->gap = proximal_newton_stationarity(p);
}

static double loss_partial(proximal_newton *p, size_t j, size_t next)
{
    return iterate_move_and_partial(p->it, (pending_move){0}, j, next);
}

static void renew_curvatures(proximal_newton *p)
{
    hessian_set_curvatures(&p->m.h, iterate_curvatures(p->it, NULL),
                           p->least_curvature * p->it->f->curvature_bound);
    active_set_forget(&p->active);
    groups_forget(&p->m.groups);
    p->curvatures_due = false;
}

/* The next Hessian's diagonal is found while each column is in the cache. */
static void measure_set(proximal_newton *p)
{
    iterate *it = p->it;
    const size_t n = it->f->coordinates;
    if (it->cancels || DRIFT * p->largest_objective > proximal_newton_target(p)) {
        iterate_reset(it);
        p->largest_objective = 0;
    }
    memset(p->gradient, 0, n * sizeof *p->gradient);
    p->gradient[n - 1] = iterate_fit_intercept(it);
    p->objective = iterate_objective(it);
    p->largest_objective = fmax(p->largest_objective, fabs(p->objective));
    if (p->m.h.curvatures && p->curvatures_due)
        renew_curvatures(p);
    for (size_t k = 0; k < p->set.count; k++) {
        const size_t j = p->set.members[k], next = p->set.members[k + 1 < p->set.count ? k + 1 : k];
        p->gradient[j] = loss_partial(p, j, next);
        hessian_measure(&p->m.h, k + 1);
    }
    p->m.cost += column_set_cost(&p->m.h.set, 0);
    p->checked = false;
}

static bool is_at_zero(const iterate *it)
{
    size_t zeros = 0;
    while (zeros < it->f->coordinates && it->x[zeros] == 0)
        zeros++;
    return zeros == it->f->coordinates;
}

static void measure_the_rest(proximal_newton *p)
{
    const size_t n = p->it->f->penalised.count;
    const double *known = is_at_zero(p->it) ? p->it->f->gradient_at_zero : NULL;
    if (known)
        memcpy(p->gradient, known, n * sizeof *known);
    for (size_t j = 0, next = 0; !known && j < n; j = next) {
        for (next = j + 1; next < n && p->set.is_member[next];)
            next++;
        if (!p->set.is_member[j])
            p->gradient[j] = loss_partial(p, j, next < n ? next : j);
    }
    p->m.cost += pass_cost(p) - column_set_cost(&p->m.h.set, 0);
    p->checked = true;
    find_gap(p);
}

/* A check is due when more steps on this set might be wasted, or when it is cheap beside them. */
static void measure(proximal_newton *p, bool set_is_spent)
{
    const double rest = pass_cost(p) - column_set_cost(&p->m.h.set, 0);
    measure_set(p);
    if (set_is_spent || p->m.cost - p->cost_at_check >= 4 * rest) {
        measure_the_rest(p);
        return;
    }
    find_gap(p);
    if (p->gap <= fmax(proximal_newton_target(p), p->set.crowded ? 0.1 * p->gap_at_check : 0))
        measure_the_rest(p);
}

void proximal_newton_check(proximal_newton *p)
{
    p->curvatures_due = true;
    p->gain = INFINITY;
    p->idle = false;
    measure(p, true);
}

/* ---- The working set ----------------------------------------------------------------------- */

static bool is_tall(const model *f)
{
    return f->is_compressed || TALL * f->coordinates <= f->rows.count;
}

bool proximal_newton_takes_all(const model *f, double norm, double solves)
{
    enum { MOST_PASSES_ALONE = 14, MOST_PASSES = 50 };
    const double alone = fmin(2.5 * sqrt(norm), MOST_PASSES_ALONE); /* as measured for the lasso */
    const double passes = fmax(alone, fmin(solves, MOST_PASSES));
    return is_tall(f) && f->loss.form == LOSS_SQUARED &&
           gram_whole_cost(f->matrix) <= passes * matrix_pass_cost(f->matrix);
}

static void choose_set(proximal_newton *p)
{
    const iterate *it = p->it;
    quadratic_model *m = &p->m;
    const size_t n = it->f->coordinates, rows = it->f->rows.count, before = p->set.count;
    const bool tall = is_tall(it->f);
    for (size_t j = 0; j < n; j++)
        p->set.work[j] = -p->gradient[j] - iterate_shift(it, j) * it->x[j];
    const double norm = penalty_dual_norm(it->f, p->set.work, it->work);
    m->multiplier = isfinite(norm) && !tall ? fmax(1, CONTINUATION * fmin(norm, m->multiplier)) : 1;
    /* Beside a check, sweeps over sparse columns are cheap. */
    const size_t room = (rows < n ? rows : n) / (matrix_is_dense(it->f->matrix) ? 16 : 3);
    const size_t fewest = tall ? n : FEWEST_CANDIDATES + room;
    const bool takes_all =
        !p->only_sweeps && proximal_newton_takes_all(it->f, norm, p->solves_ahead);
    selection_choose(&p->set, it, p->gradient, takes_all ? 0 : m->multiplier, fewest,
                     m->h.known > 0);
    hessian_follow(&m->h, &p->set);
    if (p->set.kept < before || p->set.count > m->h.stride)
        active_set_forget(&p->active);
    p->gap_at_check = p->gap;
    p->cost_at_check = m->cost;
}

void proximal_newton_reweigh(proximal_newton *p, bool ridge_changed, bool moved)
{
    if (ridge_changed) {
        selection_find_steps(&p->set, p->it);
        active_set_forget(&p->active);
    }
    p->m.multiplier = p->gain = INFINITY;
    p->cost_at_start = p->m.cost;
    p->cost_without_gram = 0;
    p->idle = false;
    if (!p->checked) {
        proximal_newton_check(p);
        return;
    }
    choose_set(p);
    p->gap_at_check = 0;
    p->checked = false;
    if (moved)
        measure_set(p);
    p->objective = iterate_objective(p->it);
    find_gap(p);
    p->checked = !moved && p->gap <= ROUNDING * fabs(p->objective);
}

/* ---- The step ------------------------------------------------------------------------------ */

/* Returns the intercept's part of the step. */
static double find_change(proximal_newton *p)
{
    quadratic_model *m = &p->m;
    const size_t bytes = p->it->f->rows.count * sizeof *p->change, last = p->it->f->coordinates - 1;
    double shift = m->h.total != 0 ? -p->gradient[last] / m->h.total : 0;
    if (m->h.formed) {
        memset(p->change, 0, bytes);
        m->cost += column_set_cost(&m->h.set, 0);
    } else {
        memcpy(p->change, m->product, bytes);
    }
    for (size_t k = 0; k < p->set.count; k++) {
        const double d = m->z[k] - m->x[k];
        shift -= m->h.means[k] * d;
        if (m->h.formed && d != 0)
            cdlab_column_add(p->it->reader, p->set.members[k], d, p->change);
    }
    if (shift != 0)
        cdlab_column_add(p->it->reader, last, shift, p->change);
    return shift;
}

/* What the multiplier adds to the objective. */
static double surcharge(const proximal_newton *p)
{
    const iterate *it = p->it;
    return p->m.multiplier > 1 ? (p->m.multiplier - 1) * penalty_value(it->f, it->x, it->work) : 0;
}

/* Halves the step until it gains a share of what the model promised. Returns its length. */
static double search_line(proximal_newton *p, double before, double shift)
{
    iterate *it = p->it;
    const quadratic_model *m = &p->m;
    const size_t rows = it->f->rows.count;
    double length = 1;
    memcpy(p->trial, it->ax, rows * sizeof *p->trial);
    for (int halvings = 0;; halvings++) {
        for (size_t k = 0; k < p->set.count; k++)
            it->x[p->set.members[k]] = length == 1   ? m->z[k]
                                       : length == 0 ? m->x[k]
                                                     : m->x[k] + length * (m->z[k] - m->x[k]);
        if (length == 0)
            break;
        vector_add(it->reader->kernels, rows, length, p->change, it->ax);
        p->gain = before - iterate_objective(it) - surcharge(p);
        if (p->gain >= 0.01 * length * fmax(-m->value, 0) - ROUNDING * fabs(before))
            break;
        memcpy(it->ax, p->trial, rows * sizeof *p->trial);
        length = halvings < MOST_HALVINGS ? length / 2 : 0;
        p->gain = 0;
    }
    if (it->f->intercept && length > 0)
        it->x[it->f->coordinates - 1] += length * shift;
    iterate_refresh(it);
    return length;
}

/* Whether the curvatures have changed by much on the rows that the step has moved. */
static bool curvatures_have_changed(proximal_newton *p)
{
    const double *now = iterate_curvatures(p->it, NULL), *used = p->m.h.curvatures;
    double apart = 0, size = 0;
    for (size_t i = 0; i < p->it->f->rows.count; i++) {
        apart += fabs(now[i] - used[i]) * p->change[i] * p->change[i];
        size += used[i] * p->change[i] * p->change[i];
    }
    return apart > STALE_CURVATURES * size;
}

/* A loss that vanishes far out flattens, so that Newton's step falls short, and mostly along x
 * itself. Stretching x keeps its zeros. With few rows for each member, it would leave some
 * members no row with any curvature. */
static void stretch(proximal_newton *p, double reached)
{
    iterate *it = p->it;
    const size_t n = layout_padded(it->f->coordinates), rows = layout_padded(it->f->rows.count);
    if (!it->f->loss.vanishes_far_out || !model_is_coercive(it->f) ||
        TALL * p->set.count > it->f->rows.count)
        return;
    for (int tries = 0; tries < MOST_STRETCHES; tries++) {
        it->kernels->scale(n, STRETCH, it->x);
        it->kernels->scale(rows, STRETCH, it->ax);
        const double further = iterate_objective(it) + surcharge(p);
        if (!(further < reached)) {
            it->kernels->scale(n, 1 / STRETCH, it->x);
            it->kernels->scale(rows, 1 / STRETCH, it->ax);
            break;
        }
        reached = further;
    }
    iterate_refresh(it);
}

/* A row's curvature has a floor, which falls while the steps are whole, and faster once the
 * model is true. */
static void judge_model(proximal_newton *p, double length, double rounding)
{
    const double promised = -p->m.value;
    p->model_error = promised > rounding ? fabs(p->gain - promised) / promised : 0;
    if (length < 1)
        p->least_curvature = fmin(fmax(10 * p->least_curvature, SAFE_CURVATURE), 1);
    else
        p->least_curvature =
            fmax(p->least_curvature * (p->model_error < TRUE_MODEL ? 0.03 : 0.2), 1e-12);
    const bool is_kept = p->m.h.formed || quadratic_is_grouped(&p->m);
    p->curvatures_due = length < 1 || p->model_error > STALE_CURVATURES / 2 || !is_kept ||
                        curvatures_have_changed(p);
}

void proximal_newton_step(proximal_newton *p)
{
    quadratic_model *m = &p->m;
    if (p->checked)
        choose_set(p);
    const double before = p->objective + surcharge(p), last_gain = p->gain;
    const double rounding = ROUNDING * fabs(before);
    inner_solve(p, rounding);
    const double shift = find_change(p), length = search_line(p, before, shift);
    const bool fell_short = p->gain > -(1 + 2 * TRUE_MODEL) * m->value;
    if (fell_short && p->gain > FAR_GAIN * before)
        stretch(p, before - p->gain);
    if (m->h.curvatures)
        judge_model(p, length, rounding);

    const bool on_data = p->it->f->loss.form != LOSS_OF_MATRIX;
    const double square = on_data ? hessian_square(&m->h, p->change) : m->square;
    p->gain = fmax(p->gain - rounding, length > 0 ? length * length * square / 2 : 0);
    p->idle = !(p->gain > DBL_EPSILON * fabs(before) || p->gain < last_gain / 2);
    measure(p, p->idle || proximal_newton_is_exact(p) || m->multiplier > 1);
}
