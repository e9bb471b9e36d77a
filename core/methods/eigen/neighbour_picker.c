/* The rule of CDFCI: look only at the rows that the last move touched. The first pick, and one for
 * which those rows offer nothing, looks at every coordinate. */
#include "linalg/kernels.h"
#include "methods/eigen/leaders.h"
#include "methods/eigen/score_bound.h"

typedef struct {
    score_bound scores; /* of which only the exact ones are used */
    leaders best;
    int32_t *touched;
    size_t touched_count;
    bool *listed; /* during a move of several columns, which may share rows */
} neighbourhood;

static void *create(cdlab_pool *pool, eigen_iterate *it, const eigen_rule *rule,
                    cdlab_random *random)
{
    (void)random;
    neighbourhood *near = cdlab_take(pool, 1, sizeof *near);
    if (!near || !leaders_create(pool, rule->count, &near->best))
        return NULL;
    near->scores = (score_bound){.it = it, .score = rule->score};
    near->touched = cdlab_take(pool, it->n, sizeof *near->touched);
    near->listed = cdlab_take(pool, it->n, sizeof *near->listed);
    return near->touched && near->listed ? near : NULL;
}

static size_t pick(void *state, size_t *chosen)
{
    neighbourhood *near = state;
    const double slope = score_bound_slope(&near->scores);
    for (size_t k = 0; k < near->touched_count; k++) {
        const size_t j = (size_t)near->touched[k];
        leaders_offer(&near->best, j, score_at(&near->scores, slope, j));
    }
    const size_t found = leaders_take(&near->best, chosen);
    if (found > 0)
        return found;
    for (size_t j = 0; j < near->scores.it->n; j++)
        leaders_offer(&near->best, j, score_at(&near->scores, slope, j));
    return leaders_take(&near->best, chosen);
}

static void move(void *state, size_t count, const size_t *chosen, const double *steps)
{
    neighbourhood *near = state;
    eigen_iterate *it = near->scores.it;
    size_t touched = 0;
    for (size_t c = 0; c < count; c++) {
        const cdlab_column column = cdlab_read_column(it->reader, chosen[c]);
        for (size_t k = 0; column.rows && k < column.count; k++)
            score_bound_prefetch(&near->scores, (size_t)column.rows[k]);
        it->x[chosen[c]] += steps[c];
        for (size_t k = 0; k < column.count; k++) {
            const size_t i = column_row(&column, k);
            const double entry = column_value(&column, k);
            it->z[i] += steps[c] * entry;
            if (entry == 0 || (count > 1 && near->listed[i]))
                continue;
            near->touched[touched++] = (int32_t)i;
            if (count > 1)
                near->listed[i] = true;
        }
    }
    for (size_t k = 0; count > 1 && k < touched; k++)
        near->listed[near->touched[k]] = false;
    near->touched_count = touched;
}

static void restart(void *state)
{
    (void)state;
}

const eigen_picker neighbour_picker = {create, pick, move, restart};
