/* Proves that a coordinate at 0, or a dual's at a bound, will stay there, without reading it.
 *
 * It stays while |g_j| is below the penalty's threshold, and g_j = weight A_j'r moves by at most
 * weight |A_j| |dr|. So a visit that finds slack grants the coordinate a distance that the residual
 * may travel. That travel is bounded through snapshots of the residual, one a pass: from the visit
 * back to its snapshot, along the chords between snapshots, and from the last to the present. */
#ifndef CDLAB_METHODS_COORDINATE_SCREEN_H
#define CDLAB_METHODS_COORDINATE_SCREEN_H

#include "model/iterate.h"

typedef struct {
    const iterate *it;
    double *norms;      /* |A_j| */
    double *thresholds; /* the |g_j| up to which x_j = 0 stays */
    double *expiry;     /* coordinate j is safe while chords + distance is below this */
    double *snapshot, snapshot_norm;
    double chords, distance;
    size_t steps, moves; /* since the snapshot, and since the distance was exact */
    size_t moves_an_update, steps_a_snapshot;
} screen;

/* Whether the problem is on data, with a penalty on single coordinates that has a dual norm
 * or linear pieces with ends. */
bool screen_applies(const model *f);
/* NULL if memory runs out. */
screen *screen_create(cdlab_pool *pool, const iterate *it);
/* Replaces the bound on the distance by its value. No move may be pending. */
void screen_update(screen *s);
/* Drops every proof, after the iterate was moved by other means. */
void screen_forget(screen *s);

static inline bool screen_is_due(const screen *s)
{
    return s->moves >= s->moves_an_update || s->steps >= s->steps_a_snapshot;
}

static inline bool screen_is_safe(const screen *s, size_t j)
{
    return s->chords + s->distance < s->expiry[j];
}

/* Coordinate j was at x, had this partial derivative, and moves by delta. */
static inline void screen_record(screen *s, size_t j, double x, double gradient, double delta)
{
    const linear_piece *pieces = s->it->f->linear_pieces;
    if (delta == 0 && (x == 0 || pieces)) {
        const double room = pieces ? fabs(gradient + 2 * s->it->ridge * x + pieces[j].slope)
                                   : s->thresholds[j] - fabs(gradient);
        const double slack = room / (s->it->f->weight * s->norms[j]);
        const double rounding = 1e-9 * (s->snapshot_norm + s->chords + s->distance);
        s->expiry[j] = s->chords - s->distance + slack - rounding;
        return;
    }
    s->expiry[j] = -INFINITY;
    s->distance += fabs(delta) * s->norms[j] * s->it->f->curvature_bound;
    s->moves++;
}

#endif
