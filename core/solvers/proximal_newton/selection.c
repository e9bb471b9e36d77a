#include "solvers/proximal_newton/selection.h"
#include "model/curvature.h"

enum { FEWEST_CANDIDATES = 100 };

/* A coordinate is a candidate if this share of the penalty would not hold it. */
#define HOLDING_SHARE 0.9

void selection_begin(selection *s, cdlab_pool *pool, const iterate *it)
{
    const size_t n = it->f->coordinates;
    *s = (selection){.members = cdlab_take(pool, n, sizeof *s->members),
                     .from = cdlab_take(pool, n, sizeof *s->from),
                     .scores = cdlab_vector(pool, n),
                     .work = cdlab_vector(pool, n)};
}

/* A score is about what a proximal gradient step on that coordinate would gain. */
void selection_score(selection *s, const iterate *it, const double *gradient, double multiplier)
{
    const size_t n = it->f->coordinates;
    const double *diagonal = it->f->diagonal;
    double *y = s->scores, *steps = s->work;
    for (size_t j = 0; j < n; j++) {
        const double step = step_for(diagonal[j] + iterate_shift(it, j));
        y[j] = it->x[j] - step * gradient[j];
        steps[j] = HOLDING_SHARE * multiplier * step;
    }
    penalty_prox(it->f, steps, y, it->work);
    for (size_t j = 0; j < n; j++) {
        const double move = y[j] - it->x[j];
        s->scores[j] = move * move * (diagonal[j] + iterate_shift(it, j) + 1e-150);
    }
    for (size_t j = 0; j < n; j++)
        if (it->x[j] != 0 && iterate_is_free(it, j))
            s->scores[j] = INFINITY;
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

/* The members become the coordinates that score at least this. The scores are spent. */
static void take(selection *s, size_t n, double least)
{
    s->kept = 0;
    for (size_t k = 0; k < s->count; k++) {
        const size_t j = s->members[k];
        if (s->scores[j] >= least) {
            s->members[s->kept] = j;
            s->from[s->kept++] = k;
        }
        s->scores[j] = -1;
    }
    s->count = s->kept;
    for (size_t j = 0; j < n; j++)
        if (s->scores[j] >= least)
            s->members[s->count++] = j;
}

void selection_take_best(selection *s, const iterate *it)
{
    const size_t n = it->f->coordinates;
    size_t candidates = 0, free = 0;
    for (size_t j = 0; j < n; j++) {
        s->work[candidates] = s->scores[j];
        candidates += s->scores[j] > 0;
        free += s->scores[j] == INFINITY;
    }
    const size_t wanted = free + (free > FEWEST_CANDIDATES ? free : FEWEST_CANDIDATES);
    s->crowded = candidates > wanted;
    take(s, n,
         s->crowded ? value_at_rank(s->work, candidates, (ptrdiff_t)wanted - 1) : DBL_TRUE_MIN);
}

void selection_take_all(selection *s, const iterate *it)
{
    s->crowded = false;
    take(s, it->f->coordinates, 0);
}
