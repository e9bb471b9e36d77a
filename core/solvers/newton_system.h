/* The state of Newton's method, and the solvers of its system. Each finds in `gradient` that of the
 * ridge and the penalty, adds the loss's, and sets the system's direction and change. */
#ifndef CDLAB_SOLVERS_NEWTON_SYSTEM_H
#define CDLAB_SOLVERS_NEWTON_SYSTEM_H

#include "linalg/factor/conjugate_gradients.h"
#include "model/iterate.h"

#define NEWTON_LEAST_DAMPING 1e-14

typedef struct {
    iterate *it;
    double enough;          /* conjugate gradients need not bring the error below this */
    bool factorise;         /* where the Hessian fits; set once conjugate gradients prove slow */
    bool thorough;          /* whether QR may be used; at first it may */
    int64_t steps;          /* so far; the system counts the columns */
    double hessian_entries; /* formed so far */

    /* (H + damping Diag(H)) direction = -gradient, on the free coordinates. */
    linear_system system;
    cdlab_face *faces;
    double damping;
    double least_curvature; /* of a row, as a share of the bound, where the loss has flat pieces */
    double *gradient;
    double decrement; /* -gradient' direction: near the optimum, twice the error */

    bool settled;   /* no solver would find more than this decrement, but for: */
    double hidden;  /* the decrement along directions too flat to follow; infinite if unknown */
    double ignored; /* and along those that are flat to within the rounding of the data */

    bool well_conditioned, by_qr, tried_qr, moved_since_qr, idle;
    double largest_decrement;   /* so far */
    double *origin, *origin_ax; /* of the line search */
} newton;

void newton_solve_iteratively(newton *n);
/* These two are false, with nothing changed, if the system is too large. The first is Cholesky's
 * factorisation; once undamped, it says whether H is `well_conditioned` enough for that. */
bool newton_solve_directly(newton *n);
bool newton_solve_by_qr(newton *n);

#endif
