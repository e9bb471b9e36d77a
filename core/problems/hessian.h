/* A problem whose smooth part is quadratic, written as x'Hx / 2 - c'x plus a constant. This lets a
 * method made for quadratics run on least squares too. */
#ifndef CDLAB_PROBLEMS_HESSIAN_H
#define CDLAB_PROBLEMS_HESSIAN_H

#include "cdlab.h"

typedef struct {
    const cdlab_matrix *hessian; /* A itself, or the dense weight A'A + 2 ridge I */
    const double *linear;        /* b itself, or weight A'b */
} quadratic_form;

/* For a method's `accepts`: refuses a lasso term, and an A'A too large to form. */
bool quadratic_form_accepts(const cdlab_outline *problem, cdlab_error *error);
bool quadratic_form_of(cdlab_pool *pool, const cdlab_problem *problem, quadratic_form *form,
                       cdlab_error *error);

#endif
