#include "solvers/proximal_newton/selection.h"
#include "model/curvature.h"

/* A coordinate is a candidate if this share of the penalty would not hold it. */
#define HOLDING_SHARE 0.9
#define MOST_LINGERING 0.3 /* of the old members */

void selection_begin(selection *s, cdlab_pool *pool, const iterate *it)
{
    const size_t n = it->f->coordinates;
    *s = (selection){.members = cdlab_take(pool, n, sizeof *s->members),
                     .from = cdlab_take(pool, n, sizeof *s->from),
                     .is_member = cdlab_take(pool, n, sizeof *s->is_member),
                     .lipschitz = cdlab_vector(pool, n),
                     .steps = cdlab_vector(pool, n),
                     .scores = cdlab_vector(pool, n),
                     .work = cdlab_vector(pool, n)};
}

/* Each entry becomes the sum over its group. */
static void sum_over_groups(const model *f, double *v)
{
    for (size_t index = 0; f->grouped && index < f->pieces.count; index++) {
        const block b = partition_block(&f->pieces, index);
        double sum = 0;
        for (size_t k = 0; k < b.count; k++)
            sum += v[block_member(b, k)];
        for (size_t k = 0; k < b.count; k++)
            v[block_member(b, k)] = sum;
    }
}

void selection_find_steps(selection *s, const iterate *it)
{
    for (size_t j = 0; j < it->f->coordinates; j++)
        s->lipschitz[j] = it->f->diagonal[j] + iterate_shift(it, j);
    sum_over_groups(it->f, s->lipschitz);
    for (size_t j = 0; j < it->f->coordinates; j++) {
        s->steps[j] = step_for(s->lipschitz[j]);
        s->lipschitz[j] = s->lipschitz[j] >= DBL_MIN ? s->lipschitz[j] : 1 / s->steps[j];
    }
}

/* Leaves each L_j d_j^2 in the scores. */
static void propose(selection *s, const iterate *it, const double *gradient, double multiplier)
{
    const size_t n = it->f->penalised.count;
    const double shift = 2 * it->ridge;
    double *y = s->scores;
    for (size_t j = 0; j < n; j++) {
        y[j] = it->x[j] - s->steps[j] * (gradient[j] + shift * it->x[j]);
        s->work[j] = multiplier * s->steps[j];
    }
    penalty_prox(it->f, s->work, y, it->work);
    for (size_t j = 0; j < n; j++)
        y[j] = s->lipschitz[j] * (y[j] - it->x[j]) * (y[j] - it->x[j]);
}

double selection_violation(selection *s, const iterate *it, const double *gradient)
{
    propose(s, it, gradient, 1);
    double sum = 0;
    for (size_t j = 0; j < it->f->penalised.count; j++)
        sum += s->scores[j];
    return sum;
}

/* The value that would be at `rank` in descending order, by Hoare's selection. */
static double value_at_rank(double *v, size_t count, ptrdiff_t rank)
{
    for (ptrdiff_t low = 0, high = (ptrdiff_t)count - 1; low < high;) {
        const double pivot = v[rank];
        ptrdiff_t i = low, j = high;
        while (i <= j) {
            while (v[i] > pivot)
                i++;
            while (v[j] < pivot)
                j--;
            if (i <= j) {
                const double swapped = v[i];
                v[i++] = v[j];
                v[j--] = swapped;
            }
        }
        low = j < rank ? i : low;
        high = rank < i ? j : high;
    }
    return v[rank];
}

/* The members become the coordinates that score at least this. */
static void take(selection *s, const model *f, double least, bool lingering)
{
    size_t leaving = 0;
    for (size_t k = 0; lingering && k < s->count; k++)
        leaving += s->scores[s->members[k]] < least;
    const bool all_stay = lingering && (double)leaving <= MOST_LINGERING * (double)s->count;
    s->kept = 0;
    for (size_t k = 0; k < s->count; k++) {
        const size_t j = s->members[k];
        s->is_member[j] = all_stay || s->scores[j] >= least;
        s->members[s->kept] = j;
        s->from[s->kept] = k;
        s->kept += s->is_member[j];
    }
    s->count = s->kept;
    for (size_t place = 0; place < f->penalised.count; place++) {
        const size_t j = f->pieces.members ? f->pieces.members[place] : place;
        if (s->scores[j] >= least && !s->is_member[j]) {
            s->is_member[j] = true;
            s->members[s->count++] = j;
        }
    }
}

/* A score is about what a proximal gradient step would gain. */
void selection_choose(selection *s, const iterate *it, const double *gradient, double multiplier,
                      size_t fewest, bool lingering)
{
    const size_t n = it->f->penalised.count;
    propose(s, it, gradient, HOLDING_SHARE * multiplier);
    for (size_t j = 0; j < n; j++)
        if (!it->f->penalty || (it->x[j] != 0 && iterate_is_free(it, j)))
            s->scores[j] = INFINITY;
    sum_over_groups(it->f, s->scores);
    size_t candidates = 0, free = 0;
    for (size_t j = 0; j < n; j++) {
        s->work[candidates] = s->scores[j];
        candidates += s->scores[j] > 0;
        free += s->scores[j] == INFINITY;
    }
    const size_t wanted = free + (free > fewest ? free : fewest);
    s->crowded = candidates > wanted;
    const double least =
        s->crowded ? value_at_rank(s->work, candidates, (ptrdiff_t)wanted - 1) : DBL_TRUE_MIN;
    take(s, it->f, least, lingering);
}
