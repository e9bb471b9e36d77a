#include "methods/proximal/screen.h"
#include "linalg/matrix.h"

#include <string.h>

/* A survey costs as much as a few dense columns that are in the cache. */
enum { DENSE_MOVES_A_SURVEY = 64 };

static void drop_anchor(screen *s)
{
    const cdlab_column residual = column_of(s->loss->residual, s->loss->problem->matrix->rows);
    memcpy(s->anchor, residual.values, residual.count * sizeof *s->anchor);
    s->anchor_norm = sqrt(s->loss->reader->kernels->dot(&residual, s->anchor));
    s->chords += s->distance;
    s->distance = 0;
    s->steps = 0;
}

screen *screen_create(cdlab_pool *pool, const kept_loss *loss)
{
    const cdlab_problem *problem = loss->problem;
    const cdlab_shape shape = matrix_shape(problem->matrix);
    screen *s = cdlab_take(pool, 1, sizeof *s);
    double *norms = cdlab_vector(pool, shape.columns), *expiry = cdlab_vector(pool, shape.columns);
    double *anchor = cdlab_vector(pool, shape.rows);
    if (!s || !norms || !expiry || !anchor)
        return NULL;
    const double sparsity = (double)shape.rows * (double)shape.columns / fmax(shape.nonzeros, 1);
    *s = (screen){.loss = loss,
                  .norms = norms,
                  .expiry = expiry,
                  .anchor = anchor,
                  .moves_a_survey = (size_t)fmin(DENSE_MOVES_A_SURVEY * sparsity, 1e15)};
    for (size_t j = 0; j < shape.columns; j++)
        norms[j] = sqrt(problem->diagonal[j] / problem->weight);
    drop_anchor(s);
    return s;
}

void screen_survey(screen *s)
{
    const cdlab_problem *problem = s->loss->problem;
    s->distance = sqrt(
        s->loss->kernels->squared_distance(problem->matrix->rows, s->loss->residual, s->anchor));
    s->moves = 0;
    if (s->steps >= problem->coordinates)
        drop_anchor(s);
}
