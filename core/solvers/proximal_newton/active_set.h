/* The active-set method, on a model whose Hessian is formed. It takes a Newton step on the members
 * that are free, as far as the first of them to meet a kink or a bound; fixes that one; and goes on
 * with the rest until a step is whole. Sweeps free them again. */
#ifndef CDLAB_SOLVERS_PROXIMAL_NEWTON_ACTIVE_SET_H
#define CDLAB_SOLVERS_PROXIMAL_NEWTON_ACTIVE_SET_H

#include "linalg/factor/updated_cholesky.h"
#include "solvers/proximal_newton/quadratic_model.h"

typedef struct {
    updated_cholesky factor; /* of the free members' Hessian */
    double damping;          /* added to that, as a share of its diagonal */
    size_t *free;            /* the member in each row of the factor */
    double *descent, *step;  /* for each row */
    cdlab_face *faces;       /* for each member */
    bool *in_factor;
} active_set;

void active_set_begin(active_set *a, cdlab_pool *pool, size_t coordinates);
/* Needed once the Hessian or its members have changed. */
void active_set_forget(active_set *a);
/* Finds the faces at z, and returns about what a descent from there would cost. */
double active_set_inspect(active_set *a, const model *m);
/* Follows active_set_inspect. It leaves z as it is if the value would rise by more than `slack`. */
void active_set_descend(active_set *a, model *m, double slack);

#endif
