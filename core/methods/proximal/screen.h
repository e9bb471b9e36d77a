/* Proves that a coordinate at 0 will stay there, without reading its column.
 *
 * It stays while |g_j| <= lasso, and g_j = weight A_j'r moves by at most weight |A_j| |dr|. So a
 * visit that finds slack grants the coordinate a distance that the residual may travel. That
 * travel is bounded through anchors, one a pass: from the visit back to its anchor, along the
 * chords between anchors, and from the last anchor to the present residual. */
#ifndef CDLAB_METHODS_PROXIMAL_SCREEN_H
#define CDLAB_METHODS_PROXIMAL_SCREEN_H

#include "problems/loss.h"

typedef struct {
    const kept_loss *loss;
    double *norms;  /* |A_j| */
    double *expiry; /* coordinate j is safe while chords + distance is below this */
    double *anchor, anchor_norm;
    double chords, distance;
    size_t steps, moves; /* since the anchor was set, and since the distance was exact */
    size_t moves_a_survey;
} screen;

/* NULL if memory runs out. For a squared loss. */
screen *screen_create(cdlab_pool *pool, const kept_loss *loss);
/* Replaces the bound on the distance by its value. No move may be pending. */
void screen_survey(screen *s);

static inline bool screen_wants_survey(const screen *s)
{
    return s->moves >= s->moves_a_survey || s->steps >= s->loss->problem->coordinates;
}

static inline bool screen_is_safe(const screen *s, size_t j)
{
    return s->chords + s->distance < s->expiry[j];
}

/* Coordinate j was at x, had this partial derivative, and moves by delta. */
static inline void screen_record(screen *s, size_t j, double x, double gradient, double delta)
{
    const cdlab_problem *problem = s->loss->problem;
    if (x == 0 && delta == 0) {
        const double slack = (problem->lasso - fabs(gradient)) / (problem->weight * s->norms[j]);
        const double rounding = 1e-9 * (s->anchor_norm + s->chords + s->distance);
        s->expiry[j] = s->chords - s->distance + slack - rounding;
        return;
    }
    s->expiry[j] = -INFINITY;
    s->distance += fabs(delta) * s->norms[j];
    s->moves++;
}

#endif
