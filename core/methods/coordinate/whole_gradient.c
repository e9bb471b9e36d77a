#include "methods/coordinate/whole_gradient.h"

static void mark(whole_gradient *g, size_t j)
{
    if (!g->is_stale[j])
        g->stale[g->stale_count++] = j;
    g->is_stale[j] = true;
}

bool whole_gradient_begin(whole_gradient *g, cdlab_pool *pool, iterate *it,
                          const coordinate_plan *plan)
{
    const size_t n = it->f->coordinates, listed = plan->by_rows ? n : 0;
    const bool is_residual = it->f->loss.form == LOSS_OF_MATRIX && it->ridge == 0;
    *g = (whole_gradient){.it = it,
                          .plan = plan,
                          .own = is_residual ? NULL : padded_vector(pool, n),
                          .changed = listed ? cdlab_take(pool, n, sizeof *g->changed) : NULL,
                          .stale = cdlab_take(pool, listed, sizeof *g->stale),
                          .is_stale = cdlab_take(pool, listed, sizeof *g->is_stale)};
    g->values = is_residual ? it->residual : g->own;
    if (!pool_is_ok(pool))
        return false;
    whole_gradient_forget(g);
    return true;
}

void whole_gradient_forget(whole_gradient *g)
{
    for (size_t j = 0; g->changed && j < g->it->f->coordinates; j++)
        mark(g, j);
}

/* A move of x_j changes the residual on the rows of column j. For a matrix those are entries of the
 * gradient; otherwise they change the partial derivative of each column that meets them. */
void whole_gradient_note(whole_gradient *g, size_t moved)
{
    const cdlab_matrix *a = g->it->f->matrix, *by_rows = g->plan->by_rows;
    if (!by_rows)
        return;
    mark(g, moved);
    for (int64_t e = a->starts[moved]; e < a->starts[moved + 1]; e++) {
        const size_t i = (size_t)a->indices[e];
        if (by_rows == a)
            mark(g, i);
        for (int64_t at = by_rows->starts[i]; by_rows != a && at < by_rows->starts[i + 1]; at++)
            mark(g, (size_t)by_rows->indices[at]);
    }
}

static void update_stale(whole_gradient *g)
{
    size_t *renewed = g->stale;
    for (size_t k = 0; k < g->stale_count; k++) {
        g->is_stale[renewed[k]] = false;
        if (g->own)
            g->own[renewed[k]] = iterate_partial(g->it, renewed[k]);
    }
    g->stale = g->changed;
    g->changed = renewed;
    g->changed_count = g->stale_count;
    g->stale_count = 0;
}

static void update_all(whole_gradient *g)
{
    iterate *it = g->it;
    const size_t n = it->f->coordinates, penalised = it->f->penalised.count;
    if (g->plan->slices)
        it->kernels->multiply_slices(g->plan->slices, it->f->weight, it->residual, g->own);
    else
        iterate_loss_gradient(it, it->residual, g->own);
    if (it->ridge == 0)
        return;
    const double last = g->own[n - 1];
    it->kernels->mix(layout_padded(n), g->own, 2 * it->ridge, it->x, g->own);
    g->own[n - 1] = penalised < n ? last : g->own[n - 1];
}

int64_t whole_gradient_update(whole_gradient *g)
{
    if (g->changed)
        update_stale(g);
    else if (g->own)
        update_all(g);
    if (g->it->f->loss.form == LOSS_OF_MATRIX)
        return 0;
    return (int64_t)(g->changed ? g->changed_count : g->it->f->coordinates);
}
