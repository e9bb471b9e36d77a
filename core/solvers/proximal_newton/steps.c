#include "solvers/proximal_newton/steps.h"

#include <float.h>
#include <string.h>

enum { MOST_SWEEPS = 200, MOST_HALVINGS = 40 };

#define ROUNDING (8 * DBL_EPSILON) /* of the objective */
#define CONTINUATION 0.3 /* the penalty starts too heavy, and falls by this at each check */
#define FIRST_EXPECTED_SWEEPS 10
#define STALE_CURVATURES 0.2 /* a relative change that calls for a new Hessian */

bool proximal_newton_applies(const model *f)
{
    return !f->grouped && f->loss.form != LOSS_OF_MATRIX;
}

bool proximal_newton_begin(proximal_newton *p, cdlab_pool *pool, iterate *it, cdlab_random *random)
{
    const size_t n = it->f->coordinates, rows = it->f->rows.count;
    *p = (proximal_newton){.it = it,
                           .random = random,
                           .gradient = cdlab_vector(pool, n),
                           .change = cdlab_vector(pool, rows),
                           .trial = cdlab_vector(pool, rows),
                           .least_curvature = 0.1,
                           .expected_sweeps = FIRST_EXPECTED_SWEEPS};
    selection_begin(&p->set, pool, it);
    quadratic_begin(&p->m, pool, it, &p->set);
    active_set_begin(&p->active, pool, n < HESSIAN_WIDEST ? n : HESSIAN_WIDEST);
    proximal_newton_restart(p);
    cdlab_error unused;
    return cdlab_pool_ok(pool, &unused);
}

void proximal_newton_restart(proximal_newton *p)
{
    p->kkt_due = p->curvatures_due = true;
    p->gain = INFINITY;
    p->settled = false;
}

static double pass_cost(const proximal_newton *p)
{
    return matrix_pass_cost(p->it->reader->matrix);
}

int64_t proximal_newton_columns(const proximal_newton *p)
{
    return (int64_t)ceil(p->m.cost / pass_cost(p) * (double)p->it->f->coordinates);
}

/* ---- The working set ----------------------------------------------------------------------- */

/* Whether the candidates fill most of the matrix, and the whole Gram matrix is cheap. One that
 * does not change with x is kept once it is whole. */
static bool set_may_as_well_be_all(proximal_newton *p, double norm)
{
    const size_t n = p->it->f->coordinates;
    if (!p->it->f->penalty || (p->set.count == n && !p->m.h.curvatures))
        return true;
    if (n > HESSIAN_WIDEST || norm < 10 || n > p->it->f->rows.count)
        return false;
    hessian whole = {p->it, .set = {p->it->reader, n, p->m.order}};
    for (size_t j = 0; j < n; j++)
        p->m.order[j] = j;
    return hessian_cost(&whole) <= 4 * pass_cost(p) * p->expected_sweeps;
}

static void check_kkt(proximal_newton *p)
{
    iterate *it = p->it;
    quadratic_model *m = &p->m;
    const size_t n = it->f->coordinates, before = m->h.set.count;
    iterate_loss_gradient(it, it->residual, p->gradient);
    for (size_t j = 0; j < n; j++) {
        p->gradient[j] += iterate_shift(it, j) * it->x[j];
        p->set.work[j] = -p->gradient[j];
    }
    const double norm = penalty_dual_norm(it->f, p->set.work, it->work);
    const bool all = set_may_as_well_be_all(p, norm);
    m->multiplier = all || !isfinite(norm) ? 1 : fmax(1, CONTINUATION * fmin(norm, m->multiplier));
    selection_score(&p->set, it, p->gradient, m->multiplier);
    (all ? selection_take_all : selection_take_best)(&p->set, it);
    hessian_follow(&m->h, &p->set);
    if (p->set.kept < before || p->set.count > m->h.stride)
        active_set_forget(&p->active);
    for (size_t k = 0; k < p->set.count; k++)
        m->gradient[k] = p->gradient[p->set.members[k]];
    p->cost_at_check = m->cost += pass_cost(p);
}

static void find_members_gradient(proximal_newton *p)
{
    iterate *it = p->it;
    for (size_t k = 0; k < p->set.count; k++) {
        const size_t j = p->set.members[k], next = p->set.members[k + 1 < p->set.count ? k + 1 : k];
        p->m.gradient[k] = iterate_move_and_partial(it, (pending_move){0}, j, next) +
                           iterate_shift(it, j) * it->x[j];
    }
    p->m.cost += column_set_cost(&p->m.h.set, 0);
}

/* ---- The model ----------------------------------------------------------------------------- */

static void prepare_hessian(proximal_newton *p)
{
    hessian *h = &p->m.h;
    if (h->curvatures && (p->curvatures_due || h->known == 0)) {
        hessian_set_curvatures(h, iterate_curvatures(p->it, NULL),
                               p->least_curvature * p->it->f->curvature_bound);
        active_set_forget(&p->active);
    }
    const double sweep = 2 * column_set_cost(&h->set, 0);
    p->m.cost += hessian_prepare(h, hessian_cost(h) <= p->expected_sweeps * sweep);
}

/* Without the Gram matrix, sweeps end once they have cost a third of it. */
static double most_sweeps(const hessian *h)
{
    const double sweep = 2 * column_set_cost(&h->set, 0);
    return h->formed ? MOST_SWEEPS : fmin(MOST_SWEEPS, 1 + hessian_cost(h) / sweep / 3);
}

/* Poses the model at z to the active-set method, and returns about what that would cost. A member
 * on which the penalty is curved is left to the sweeps. */
static double find_faces(proximal_newton *p)
{
    const quadratic_model *m = &p->m;
    active_set *a = &p->active;
    a->count = m->h.set.count;
    a->hessian = m->h.gram;
    a->factor.entries = m->h.factor;
    a->factor.stride = m->h.stride;
    for (size_t k = 0; k < a->count; k++) {
        cdlab_face *face = a->faces + k;
        penalty_faces_block(p->it->f, (block){p->set.members[k], 1}, m->z + k, face);
        face->high = face->curvature == 0 ? face->high : face->low;
        face->slope = quadratic_partial(m, k, m->product[k]) + m->multiplier * face->slope;
        face->curvature = iterate_shift(p->it, p->set.members[k]);
    }
    return active_set_cost(a, p->it->ridge > 0 ? a->count : p->it->f->rows.count);
}

/* Leaves z as it is if the model's value would rise by more than `rounding`. */
static void cross_face(proximal_newton *p, double rounding)
{
    quadratic_model *m = &p->m;
    const size_t count = m->h.set.count;
    const double before = m->value;
    quadratic_extrapolate(m, 0);
    active_set_descend(&p->active, m->z);
    m->cost += p->active.cost;
    for (size_t k = 0; k < count; k++)
        hessian_move(&m->h, (pending_move){k, m->z[k] - m->previous[k]}, m->product);
    quadratic_evaluate(m);
    m->streak = 0;
    if (m->value <= before + rounding)
        return;
    memcpy(m->z, m->previous, count * sizeof *m->z);
    memcpy(m->product, m->previous_product, count * sizeof *m->product);
    m->value = before;
}

/* Sweeps end when one gains a small share of what all have gained: a larger share where they are
 * dear, or where the set or the penalty is about to change. The active-set method runs whenever
 * the sweeps since it last ran have cost as much as it would. */
static void minimise_model(proximal_newton *p, double rounding)
{
    quadratic_model *m = &p->m;
    const bool provisional = m->multiplier > 1 || p->set.crowded;
    const bool exact = !m->h.curvatures && m->multiplier == 1 && m->h.formed;
    const double first_cost = m->cost, most = most_sweeps(&m->h);
    const double share = m->h.formed ? 1e-4 : provisional ? 3e-2 : 1e-3;
    double total = 0;
    int sweeps = 0;
    quadratic_reset(m);
    while (sweeps++ < most) {
        const double cost = m->cost, gain = quadratic_sweep(m, p->random);
        p->updates += (int64_t)p->set.count + 1;
        total = fmax(total + gain, -m->value);
        const bool cheaper_than_check = exact && m->cost - first_cost < pass_cost(p);
        if (gain <= (cheaper_than_check ? 1e-14 : share) * total)
            break;
        if (!m->h.formed || !penalty_has_faces(p->it->f))
            continue;
        p->sweeps_cost += m->cost - cost;
        if (p->sweeps_cost >= find_faces(p)) {
            cross_face(p, rounding);
            p->sweeps_cost = 0;
        }
    }
    if (!m->h.formed)
        p->expected_sweeps = fmax(p->expected_sweeps, (provisional ? 4 : 3) * sweeps);
}

/* ---- The step ------------------------------------------------------------------------------ */

static void find_change(proximal_newton *p)
{
    const quadratic_model *m = &p->m;
    const size_t bytes = p->it->f->rows.count * sizeof *p->change;
    if (!m->h.formed) {
        memcpy(p->change, m->product, bytes);
        return;
    }
    memset(p->change, 0, bytes);
    for (size_t k = 0; k < p->set.count; k++) {
        const size_t j = p->set.members[k];
        if (m->z[k] != p->it->x[j])
            cdlab_column_add(p->it->reader, j, m->z[k] - p->it->x[j], p->change);
    }
    p->m.cost += column_set_cost(&m->h.set, 0);
}

/* With the penalty times its multiplier. */
static double objective_at(const proximal_newton *p, const double *ax)
{
    const iterate *it = p->it;
    const double squares =
        it->ridge > 0 ? vector_dot(it->reader->kernels, it->f->penalised.count, it->x, it->x) : 0;
    return iterate_loss(it, ax) + it->ridge * squares +
           p->m.multiplier * penalty_value(it->f, it->x, it->work);
}

/* Halves the step until it gains a share of what the model promised. Returns its length. */
static double search_line(proximal_newton *p, double before)
{
    iterate *it = p->it;
    const size_t rows = it->f->rows.count;
    double *start = p->m.previous, length = 1;
    for (size_t k = 0; k < p->set.count; k++)
        start[k] = it->x[p->set.members[k]];
    for (int halvings = 0;; halvings++) {
        for (size_t k = 0; k < p->set.count; k++)
            it->x[p->set.members[k]] =
                length == 1 ? p->m.z[k] : start[k] + length * (p->m.z[k] - start[k]);
        memcpy(p->trial, it->ax, rows * sizeof *p->trial);
        vector_add(it->reader->kernels, rows, length, p->change, p->trial);
        p->gain = before - objective_at(p, p->trial);
        if (length == 0 ||
            p->gain >= 0.01 * length * fmax(-p->m.value, 0) - ROUNDING * fabs(before))
            break;
        length = halvings < MOST_HALVINGS ? length / 2 : 0;
    }
    memcpy(it->ax, p->trial, rows * sizeof *p->trial);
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

/* Whether another step on this set would be wasted, or a check is cheap beside the work so far. */
static bool set_is_spent(const proximal_newton *p)
{
    const quadratic_model *m = &p->m;
    const bool solved = m->h.formed && !m->h.curvatures;
    return solved || m->multiplier > 1 || (p->set.crowded && !m->h.formed) ||
           p->gain <= 1e-2 * p->first_gain || m->cost - p->cost_at_check >= 4 * pass_cost(p);
}

void proximal_newton_step(proximal_newton *p)
{
    quadratic_model *m = &p->m;
    const bool checked = p->kkt_due;
    if (checked)
        check_kkt(p);
    else
        find_members_gradient(p);
    prepare_hessian(p);
    const double before = objective_at(p, p->it->ax), last_gain = p->gain;
    minimise_model(p, ROUNDING * fabs(before));
    find_change(p);
    const double length = search_line(p, before);
    p->gain = fmax(p->gain - ROUNDING * fabs(before),
                   length * length * hessian_square(&m->h, p->change) / 2);
    if (m->h.curvatures) {
        p->least_curvature = fmin(fmax(p->least_curvature * (length == 1 ? 0.03 : 10), 1e-12), 1);
        p->curvatures_due = length < 1 || curvatures_have_changed(p);
    }
    p->first_gain = checked ? p->gain : p->first_gain;
    const bool idle = p->gain <= DBL_EPSILON * fabs(before) && p->gain >= last_gain / 2;
    p->settled = checked && idle && m->multiplier == 1;
    p->kkt_due = idle || set_is_spent(p);
}
