/* Steps on one group of the working set. Under the Euclidean norm a group is minimised exactly, in
 * the eigenbasis of its block of the Hessian (Qin, Scheinberg and Goldfarb, 2013). Any other
 * penalty, and a very wide group, takes a proximal gradient step. */
#ifndef CDLAB_SOLVERS_PROXIMAL_NEWTON_GROUPS_H
#define CDLAB_SOLVERS_PROXIMAL_NEWTON_GROUPS_H

#include "solvers/proximal_newton/hessian.h"

typedef struct {
    size_t width;
    bool known, rotated; /* if it is not rotated, the basis is that of the coordinates */
    double *curvatures, *basis;
} group_metric;

typedef struct {
    const hessian *h;
    group_metric *metrics; /* one for each group */
    group_metric **of;     /* for each coordinate */
    double weight;         /* of the Euclidean norm, or 0; the caller keeps it up to date */
    double *step;          /* the caller's room for a group's gradient, which becomes its step */
    double *zeros, *rotated_z, *rotated_step, *work;
} group_steps;

/* The caller asks the pool whether it worked. */
void groups_begin(group_steps *g, cdlab_pool *pool, const hessian *h);
/* Needed once the Hessian's curvatures have changed. */
void groups_forget(group_steps *g);

static inline size_t groups_width(const group_steps *g, size_t first)
{
    return g->of[g->h->set.columns[first]]->width;
}

/* For the group that begins at member `first` and is at z, with the penalty times `multiplier`.
 * Returns about what the step gains. */
double groups_find_step(group_steps *g, size_t first, const double *z, double multiplier);

#endif
