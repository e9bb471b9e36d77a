/* Chooses the working set: the coordinates that are free to move, and as many again of those that
 * the penalty holds least firmly. */
#ifndef CDLAB_SOLVERS_PROXIMAL_NEWTON_SELECTION_H
#define CDLAB_SOLVERS_PROXIMAL_NEWTON_SELECTION_H

#include "model/iterate.h"

typedef struct {
    size_t count, *members;
    size_t kept;  /* the first so many were members before, */
    size_t *from; /* at these ascending places */
    bool crowded; /* a coordinate that would move was left out to keep the set small */

    double *scores, *work; /* for each coordinate */
} selection;

/* With no members. The caller asks the pool whether it worked. */
void selection_begin(selection *s, cdlab_pool *pool, const iterate *it);
/* Scores every coordinate, for the smooth part's gradient and the penalty times `multiplier`. */
void selection_score(selection *s, const iterate *it, const double *gradient, double multiplier);
/* After that, one of these two changes the members. */
void selection_take_best(selection *s, const iterate *it);
void selection_take_all(selection *s, const iterate *it);

#endif
