/* Beside an intercept, taking a constant off a column leaves the optimum as it is. A column far
 * from 0, such as Unix times, is all but parallel to the intercept's until that is done. */
#ifndef CDLAB_PROBLEMS_CERTIFICATES_CENTRED_H
#define CDLAB_PROBLEMS_CERTIFICATES_CENTRED_H

#include "model/objective.h"

typedef struct {
    cdlab_problem problem;
    cdlab_matrix matrix;
    double *means; /* taken off each column; 0 for most */
} centred_problem;

/* NULL if there is no intercept, no column is far from 0, or memory runs out. */
const centred_problem *centred_create(cdlab_pool *pool, const cdlab_problem *problem);
/* Turns a point of the centred problem into the one with the same predictions in the original. */
void centred_restore(const centred_problem *centred, double *x);

#endif
