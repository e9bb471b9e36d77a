#include "solvers/proximal_newton/inner.h"

#include <float.h>
#include <string.h>

enum { MOST_SWEEPS = 200, SWEEPS_ON_GRAM = 50, STALE_DIGITS = 4, ALL_DIGITS = 10, MOST_SOLVES = 8 };

/* Shares of their total gain, below which the gain of one ends the sweeps. */
#define LOOSE 0.1
#define TIGHT 1e-4
#define LEAST_SHARE 1e-14 /* of its first gain, that cheap sweeps aim for */
#define CHEAP_SWEEPS 0.5  /* of a pass: sweeps that cost less are a good price for a surer check */

/* The set or the penalty is about to change. */
static bool is_provisional(const proximal_newton *p)
{
    return p->m.multiplier > 1 || p->set.crowded;
}

/* The share of its present value to which the gain of a sweep must fall. */
static double share_needed(const proximal_newton *p)
{
    const double ratio = fmin(proximal_newton_target(p) / p->gap, 1) / 2;
    return p->it->ridge > 0 && !p->it->f->penalty ? ratio : ratio * ratio;
}

/* A Gram matrix is formed if the sweeps that it would save should cost more, or already have. One
 * that changes with x lasts for a few digits only, and a whole one for all. Sweeps on it have their
 * own cost, but without groups the active-set method ends them early. */
static bool gram_would_pay(const proximal_newton *p)
{
    const hessian *h = &p->m.h;
    const double needed = -log10(fmax(share_needed(p), LEAST_SHARE));
    const bool is_whole = h->set.count == p->it->f->penalised.count;
    const double digits = h->curvatures ? fmin(needed, STALE_DIGITS)
                          : is_whole    ? fmax(needed, ALL_DIGITS)
                                        : needed;
    const double sweeps = 1 + digits * p->sweeps_a_digit;
    const double without =
        fmax(1.5 * column_set_cost(&h->set, 0) * sweeps, p->cost_without_gram / 2);
    const double with = GRAM_ENTRY_COST * (double)h->set.count * (double)h->set.count *
                        (quadratic_is_grouped(&p->m) ? sweeps : fmin(sweeps, SWEEPS_ON_GRAM));
    const double solves = h->curvatures ? 1 : fmin(1 + p->solves_ahead, MOST_SOLVES);
    return !p->only_sweeps && hessian_cost(h) <= solves * (without - with);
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
        face->curvature = 2 * p->it->ridge;
    }
    return active_set_cost(a, p->it->ridge > 0 ? a->count : p->it->f->rows.count);
}

/* Leaves z as it is if the model's value would rise by more than `rounding`. */
static void cross_face(proximal_newton *p, double rounding)
{
    quadratic_model *m = &p->m;
    const size_t count = m->h.set.count;
    quadratic_evaluate(m);
    const double before = m->value;
    quadratic_extrapolate(m, 0);
    active_set_descend(&p->active, m->z);
    m->cost += p->active.cost;
    for (size_t k = 0; k < count; k++)
        hessian_move(&m->h, (pending_move){k, m->z[k] - m->previous[k]}, m->product);
    quadratic_evaluate(m);
    m->previous_gain = 0;
    if (m->value <= before + rounding)
        return;
    memcpy(m->z, m->previous, count * sizeof *m->z);
    memcpy(m->product, m->previous_product, count * sizeof *m->product);
}

/* The active-set method runs whenever the sweeps since it last ran have cost as much as it would.
 */
static void take_turns(proximal_newton *p, double sweep_cost, double rounding)
{
    if (!penalty_has_faces(p->it->f) || quadratic_is_grouped(&p->m))
        return;
    p->cost_with_gram += sweep_cost;
    if (p->cost_with_gram >= find_faces(p)) {
        cross_face(p, rounding);
        p->cost_with_gram = 0;
    }
}

/* Sweeps end when one gains this share of what all have gained. Cheap ones go further. Dear ones
 * start loose and tighten as the model proves true, as in LIBLINEAR. */
static double forcing_share(const proximal_newton *p)
{
    const hessian *h = &p->m.h;
    if (h->formed)
        return h->curvatures || is_provisional(p) ? TIGHT : 0;
    if (is_provisional(p))
        return LOOSE;
    return h->curvatures ? fmin(fmax(p->model_error * p->model_error, TIGHT), LOOSE) : TIGHT / 100;
}

/* Without a Gram matrix, a step ends in time to form one, and to check the set. */
static double most_cost(const proximal_newton *p)
{
    const double so_far = p->m.cost - p->cost_at_start;
    return p->m.h.formed ? INFINITY
                         : fmin(hessian_cost(&p->m.h) / 3, fmax(8 * pass_cost(p), so_far / 4));
}

void inner_solve(proximal_newton *p, double rounding)
{
    quadratic_model *m = &p->m;
    m->cost += hessian_prepare(&m->h, gram_would_pay(p));
    const double first_cost = m->cost, most = most_cost(p);
    const double needed = share_needed(p), forcing = forcing_share(p);
    const double noise = DBL_EPSILON * rounding / 64; /* what rounding the steps alone would gain */
    double gains[MOST_SWEEPS], total = 0;
    int sweeps = 0;
    quadratic_reset(m, p->gradient);
    while (sweeps < MOST_SWEEPS) {
        const double cost = m->cost, gain = gains[sweeps++] = quadratic_sweep(m, p->random);
        total += gain;
        const bool is_cheap = m->cost - first_cost < CHEAP_SWEEPS * pass_cost(p);
        const double enough = (is_cheap ? fmin(needed, LEAST_SHARE) : needed) * gains[0];
        if (!(gain > fmax(fmax(enough, noise), forcing * total)))
            break;
        if (m->h.formed)
            take_turns(p, m->cost - cost, rounding);
        else if (sweeps > 2 && m->cost - first_cost > most)
            break;
    }
    quadratic_evaluate(m);
    p->cost_without_gram = m->h.formed ? 0 : p->cost_without_gram + m->cost - first_cost;
    if (!m->h.formed && sweeps > 2 && gains[sweeps - 1] > 0) {
        const double digits = fmax(log10(gains[1] / gains[sweeps - 1]), 0.1);
        p->sweeps_a_digit = sqrt(p->sweeps_a_digit * (sweeps - 2) / digits);
    }
}
