/* Minimises a model with the hinge loss and a ridge, which has no gradient to descend. */
#ifndef CDLAB_SOLVERS_HINGE_H
#define CDLAB_SOLVERS_HINGE_H

#include "model/iterate.h"

typedef struct {
    double allowed, gap; /* the duality gap to stop at, and the one reached */
    double passes;       /* the work so far */
    /* Optional: called between steps, and ends the solve by returning false. */
    bool (*go_on)(void *context, double gap, double passes);
    void *context;
} hinge_goal;

/* Moves the iterate until the gap is allowed or stops falling. It always starts from 0. */
bool hinge_solve(iterate *it, hinge_goal *goal, cdlab_error *error);

#endif
