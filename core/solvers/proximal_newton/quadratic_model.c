#include "solvers/proximal_newton/quadratic_model.h"
#include "model/curvature.h"

#include <string.h>

#define UPDATE_COST 100. /* of a coordinate's step, apart from its column */

void quadratic_begin(quadratic_model *m, cdlab_pool *pool, const iterate *it, const selection *s)
{
    const size_t n = it->f->coordinates, rows = it->f->rows.count;
    const size_t longest = rows > HESSIAN_WIDEST ? rows : HESSIAN_WIDEST;
    *m = (quadratic_model){.it = it,
                           .gradient = cdlab_vector(pool, n),
                           .multiplier = INFINITY,
                           .z = cdlab_vector(pool, n),
                           .product = cdlab_vector(pool, longest),
                           .previous = cdlab_vector(pool, n),
                           .previous_product = cdlab_vector(pool, longest),
                           .order = cdlab_take(pool, n, sizeof *m->order)};
    hessian_begin(&m->h, pool, it, s);
}

void quadratic_reset(quadratic_model *m)
{
    for (size_t k = 0; k < m->h.set.count; k++) {
        m->z[k] = m->it->x[m->h.set.columns[k]];
        m->order[k] = k;
    }
    memset(m->product, 0, hessian_product_length(&m->h) * sizeof *m->product);
    m->value = m->streak = 0;
}

void quadratic_evaluate(quadratic_model *m)
{
    const iterate *it = m->it;
    m->value = m->h.formed ? 0 : hessian_square(&m->h, m->product) / 2;
    for (size_t k = 0; k < m->h.set.count; k++) {
        const block b = {m->h.set.columns[k], 1};
        const double d = m->z[k] - it->x[b.first];
        if (d == 0)
            continue;
        const double at_z = quadratic_partial(m, k, m->h.formed ? m->product[k] : 0);
        m->value += d * (m->gradient[k] + at_z) / 2 +
                    m->multiplier * (penalty_value_block(it->f, b, m->z + k) -
                                     penalty_value_block(it->f, b, it->x + b.first));
    }
}

void quadratic_extrapolate(quadratic_model *m, double momentum)
{
    extrapolate(m->h.set.count, momentum, m->z, m->previous);
    extrapolate(hessian_product_length(&m->h), momentum, m->product, m->previous_product);
}

double quadratic_sweep(quadratic_model *m, cdlab_random *random)
{
    const size_t count = m->h.set.count;
    const double before = m->value;
    double gain = 0, moved = 0;
    cdlab_random_shuffle(random, m->order, count);
    quadratic_extrapolate(m, sweep_momentum(m->streak));
    pending_move move = {0};
    for (size_t turn = 0; turn < count; turn++) {
        const size_t k = m->order[turn], next = m->order[turn + 1 < count ? turn + 1 : turn];
        const size_t j = m->h.set.columns[k];
        const double product = hessian_move_and_multiply(&m->h, move, k, next, m->product);
        const double curvature = m->h.diagonal[k] + iterate_shift(m->it, j);
        const double step = step_for(curvature);
        double y = m->z[k] - step * quadratic_partial(m, k, product);
        penalty_prox_block(m->it->f, (block){j, 1}, &(double){m->multiplier * step}, &y);
        move = (pending_move){k, y - m->z[k]};
        m->z[k] = y;
        gain += curvature * move.delta * move.delta / 2;
        moved += move.delta != 0;
    }
    hessian_move(&m->h, move, m->product);
    quadratic_evaluate(m);
    m->streak = m->value < before ? m->streak + 1 : 0;
    m->cost += UPDATE_COST * (double)count +
               (m->h.formed ? moved * (double)count : 2 * column_set_cost(&m->h.set, 0));
    return gain;
}
