#include "solvers/proximal_newton/quadratic_model.h"
#include "model/curvature.h"
#include "model/penalties/penalties.h"

#include <string.h>

#define FETCHED_AHEAD ((size_t)3)
#define UPDATE_COST 50. /* of a coordinate's step, apart from its column */
/* A member at rest is left out if this share of the penalty would still hold it there. */
#define LEAVING_SHARE 0.9
/* Momentum also amplifies the noise of the random order, and beyond this it loses. */
#define MOST_MOMENTUM 0.9

void quadratic_begin(quadratic_model *m, cdlab_pool *pool, const iterate *it, const selection *s)
{
    const size_t n = it->f->coordinates, rows = it->f->rows.count;
    const size_t longest = rows < HESSIAN_WIDEST ? HESSIAN_WIDEST : rows + 1;
    *m = (quadratic_model){.it = it,
                           .x = cdlab_vector(pool, n),
                           .gradient = cdlab_vector(pool, n),
                           .z = cdlab_vector(pool, n),
                           .product = cdlab_vector(pool, longest),
                           .previous = cdlab_vector(pool, n),
                           .previous_product = cdlab_vector(pool, longest),
                           .order = cdlab_take(pool, n, sizeof *m->order),
                           .steps = cdlab_vector(pool, n)};
    hessian_begin(&m->h, pool, it, s);
    if (it->f->grouped)
        groups_begin(&m->groups, pool, &m->h);
}

static size_t width_at(const quadratic_model *m, size_t first)
{
    return quadratic_is_grouped(m) ? groups_width(&m->groups, first) : 1;
}

void quadratic_reset(quadratic_model *m, const double *gradient)
{
    const hessian *h = &m->h;
    const double of_intercept = h->total != 0 ? gradient[m->it->f->coordinates - 1] : 0;
    for (size_t k = 0; k < h->set.count; k++) {
        m->z[k] = m->x[k] = m->it->x[h->set.columns[k]];
        m->gradient[k] = gradient[h->set.columns[k]] - h->means[k] * of_intercept;
        m->steps[k] = step_for(h->diagonal[k] + 2 * m->it->ridge);
    }
    m->groups.weight = penalty_euclidean_weight(m->it->f->penalty, m->it->f->penalised.numbers);
    m->awake = 0;
    for (size_t k = 0; k < h->set.count; k += width_at(m, k))
        m->order[m->awake++] = k;
    memset(m->product, 0, hessian_product_length(h) * sizeof *m->product);
    m->value = m->previous_gain = 0;
}

void quadratic_evaluate(quadratic_model *m)
{
    const hessian *h = &m->h;
    const model *f = m->it->f;
    const bool by_rows = !h->formed && f->loss.form != LOSS_OF_MATRIX;
    const double mean = by_rows ? m->product[f->rows.count] : 0;
    m->square = by_rows ? hessian_square(h, m->product) - h->total * mean * mean : 0;
    m->value = 0;
    for (size_t k = 0; k < h->set.count; k++) {
        const double d = m->z[k] - m->x[k];
        m->square += by_rows ? 0 : d * m->product[h->formed ? k : h->set.columns[k]];
        m->value += d * (m->gradient[k] + m->it->ridge * (m->z[k] + m->x[k]));
    }
    for (size_t k = 0; k < h->set.count; k += width_at(m, k)) {
        const block b = {h->set.columns[k], width_at(m, k)};
        if (b.count > 1 || m->z[k] != m->x[k])
            m->value += m->multiplier *
                        (penalty_value_block(f, b, m->z + k) - penalty_value_block(f, b, m->x + k));
    }
    m->value += m->square / 2;
}

void quadratic_extrapolate(quadratic_model *m, double momentum)
{
    extrapolate(m->h.set.count, momentum, m->z, m->previous);
    extrapolate(hessian_product_length(&m->h), momentum, m->product, m->previous_product);
}

/* What a sweep adds up. */
typedef struct {
    double gain;
    double alignment; /* of its steps with the whole move, momentum included */
    size_t visited, moved, awake;
} tally;

static double propose(const quadratic_model *m, size_t k, double partial, double multiplier)
{
    double y = m->z[k] - m->steps[k] * partial;
    penalty_prox_block(m->it->f, (block){m->h.set.columns[k], 1},
                       &(double){multiplier * m->steps[k]}, &y);
    return y;
}

static tally sweep_coordinates(quadratic_model *m)
{
    tally t = {.visited = m->awake};
    pending_move move = {0};
    for (size_t turn = 0; turn < m->awake; turn++) {
        const size_t k = m->order[turn], next = m->order[turn + 1 < m->awake ? turn + 1 : turn];
        if (turn + 2 * FETCHED_AHEAD < m->awake)
            hessian_fetch(&m->h, m->order[turn + FETCHED_AHEAD],
                          m->order[turn + 2 * FETCHED_AHEAD]);
        const double product = hessian_move_and_multiply(&m->h, move, k, next, m->product);
        const double partial = quadratic_partial(m, k, product);
        const double y = propose(m, k, partial, m->multiplier);
        move = (pending_move){k, y - m->z[k]};
        const double pull = (m->h.diagonal[k] + 2 * m->it->ridge) * move.delta;
        t.gain += pull * move.delta / 2;
        t.alignment += pull * (y - m->previous[k]);
        t.moved += move.delta != 0;
        const bool rests = move.delta == 0 && !m->h.formed && y == m->previous[k] &&
                           m->it->f->penalty &&
                           propose(m, k, partial, LEAVING_SHARE * m->multiplier) == y;
        m->z[k] = y;
        m->order[t.awake] = k;
        t.awake += !rests;
    }
    hessian_move(&m->h, move, m->product);
    return t;
}

static tally sweep_groups(quadratic_model *m)
{
    tally t = {0};
    double *step = m->groups.step;
    for (size_t turn = 0; turn < m->awake; turn++) {
        const size_t first = m->order[turn], end = first + width_at(m, first);
        const size_t after = m->order[turn + 1 < m->awake ? turn + 1 : turn];
        for (size_t k = after; k < after + width_at(m, after); k++)
            hessian_fetch(&m->h, k, k);
        for (size_t k = first; k < end; k++)
            step[k - first] = quadratic_partial(
                m, k,
                hessian_move_and_multiply(&m->h, (pending_move){0}, k, k + 1 < end ? k + 1 : after,
                                          m->product));
        t.gain += groups_find_step(&m->groups, first, m->z + first, m->multiplier);
        bool rests = !m->h.formed && m->previous_gain > 0;
        for (size_t k = first; k < end; k++) {
            const double delta = step[k - first];
            hessian_move(&m->h, (pending_move){k, delta}, m->product);
            m->z[k] += delta;
            t.alignment += m->h.diagonal[k] * delta * (m->z[k] - m->previous[k]);
            t.moved += delta != 0;
            rests &= delta == 0 && m->z[k] == m->previous[k];
        }
        t.visited += end - first;
        m->order[t.awake] = first;
        t.awake += !rests;
    }
    return t;
}

/* Nesterov's momentum for the rate at which the steps have been shrinking, so next to none where
 * plain sweeps are quick. It is dropped when they grow, or turn against it (O'Donoghue and Candes,
 * 2015). */
static double momentum(const quadratic_model *m)
{
    return m->previous_gain > 0 ? fmin(m->rate / (2 - m->rate), MOST_MOMENTUM) : 0;
}

static void learn_rate(quadratic_model *m, const tally *t)
{
    if (m->previous_gain > 0)
        m->rate = (m->rate + fmin(sqrt(t->gain / m->previous_gain), 1)) / 2;
    const bool overshot = t->alignment < 0 || t->gain > 2 * m->previous_gain;
    m->previous_gain = m->previous_gain > 0 && overshot ? 0 : t->gain;
}

double quadratic_sweep(quadratic_model *m, cdlab_random *random)
{
    const double count = (double)m->h.set.count;
    cdlab_random_shuffle(random, m->order, m->awake);
    quadratic_extrapolate(m, momentum(m));
    const tally t = quadratic_is_grouped(m) ? sweep_groups(m) : sweep_coordinates(m);
    m->awake = t.awake;
    learn_rate(m, &t);
    m->updates += (int64_t)t.visited;
    m->cost += UPDATE_COST * (double)t.visited;
    if (m->h.formed)
        m->cost += GRAM_ENTRY_COST * (double)t.moved * count;
    else if (count > 0)
        m->cost +=
            column_set_cost(&m->h.set, 0) * ((double)t.visited + (double)t.moved / 2) / count;
    return t.gain;
}
