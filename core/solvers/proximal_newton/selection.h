/* Chooses the working set: the coordinates that are free to move, and those that the penalty holds
 * least firmly. A group comes or goes as a whole, and its members are neighbours in the set. An
 * intercept is never a member. */
#ifndef CDLAB_SOLVERS_PROXIMAL_NEWTON_SELECTION_H
#define CDLAB_SOLVERS_PROXIMAL_NEWTON_SELECTION_H

#include "model/iterate.h"

typedef struct {
    size_t count, *members;
    size_t kept;  /* the first so many were members before, */
    size_t *from; /* at these ascending places */
    bool crowded; /* a coordinate that would move was left out to keep the set small */

    /* For each coordinate. */
    bool *is_member;
    double *lipschitz, *steps; /* of a proximal gradient step; equal within a group */
    double *scores, *work;
} selection;

/* With no members. The caller asks the pool whether it worked. */
void selection_begin(selection *s, cdlab_pool *pool, const iterate *it);
/* Needed at first, and whenever the ridge has changed. */
void selection_find_steps(selection *s, const iterate *it);

/* The sum of L_j d_j^2 for the proximal gradient step d, which is 0 only at a minimiser.
 * `gradient` is the loss's. */
double selection_violation(selection *s, const iterate *it, const double *gradient);
/* Chooses the members, for the penalty times `multiplier`. Of the candidates that are not free, it
 * takes as many as are free, or `fewest` if that is more. With `lingering`, old members stay on
 * until many of them can go. */
void selection_choose(selection *s, const iterate *it, const double *gradient, double multiplier,
                      size_t fewest, bool lingering);

#endif
