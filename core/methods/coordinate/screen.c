#include "methods/coordinate/screen.h"
#include "base/pool.h"

#include <string.h>

/* An update costs as much as a few dense columns that are in the cache. A dual's moves mostly
 * cancel, and its residual is short, so there it pays far sooner. */
enum { DENSE_MOVES_AN_UPDATE = 64, DUAL_MOVES_AN_UPDATE = 1 };

bool screen_applies(const model *f)
{
    const bool has_kinks = f->penalty && (f->linear_pieces ? !f->linear : !!f->penalty->dual_norm);
    return f->loss.form != LOSS_OF_MATRIX && has_kinks && !f->grouped;
}

static void take_snapshot(screen *s)
{
    const size_t rows = s->it->f->rows.count;
    memcpy(s->snapshot, s->it->residual, rows * sizeof *s->snapshot);
    s->snapshot_norm = sqrt(vector_dot(s->it->reader->kernels, rows, s->snapshot, s->snapshot));
    s->chords += s->distance;
    s->distance = 0;
    s->steps = 0;
}

static double threshold_of(const model *f, size_t j)
{
    const cdlab_block part = penalty_part(f, (block){j, 1});
    return part.count == 0 ? 0
                           : 1 / fmax(f->penalty->dual_norm(&part, &(double){1}),
                                      f->penalty->dual_norm(&part, &(double){-1}));
}

screen *screen_create(cdlab_pool *pool, const iterate *it)
{
    const cdlab_shape shape = matrix_shape(it->f->matrix);
    const double sparsity = (double)shape.rows * (double)shape.columns / fmax(shape.nonzeros, 1);
    const double dense_moves = it->f->linear_pieces ? DUAL_MOVES_AN_UPDATE : DENSE_MOVES_AN_UPDATE;
    const screen fresh = {.it = it,
                          .norms = cdlab_vector(pool, shape.columns),
                          .thresholds = cdlab_vector(pool, shape.columns),
                          .expiry = cdlab_vector(pool, shape.columns),
                          .snapshot = cdlab_vector(pool, shape.rows),
                          .moves_an_update = (size_t)fmin(dense_moves * sparsity, 1e15)};
    screen *s = pool_keep(pool, &fresh, sizeof fresh);
    if (!s)
        return NULL;
    s->steps_a_snapshot = shape.columns;
    for (size_t j = 0; j < shape.columns; j++) {
        s->norms[j] = sqrt(it->f->diagonal[j] / (it->f->weight * it->f->curvature_bound));
        s->thresholds[j] = it->f->linear_pieces ? 0 : threshold_of(it->f, j);
    }
    take_snapshot(s);
    return s;
}

void screen_update(screen *s)
{
    s->distance =
        sqrt(s->it->kernels->squared_distance(s->it->f->rows.count, s->it->residual, s->snapshot));
    s->moves = 0;
    if (s->steps < s->steps_a_snapshot)
        return;
    take_snapshot(s);
    if (s->it->f->linear_pieces) /* a dual's residual jitters, and each chord would add that up */
        s->steps_a_snapshot += s->it->f->coordinates;
}

void screen_forget(screen *s)
{
    for (size_t j = 0; j < s->it->f->coordinates; j++)
        s->expiry[j] = -INFINITY;
    take_snapshot(s);
}
