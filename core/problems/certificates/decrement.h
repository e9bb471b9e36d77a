/* The proof by Newton's decrement, for a model that has no tight duality gap. Near the optimum,
 * g'H^-1 g is twice the error (Boyd and Vandenberghe, Convex Optimization, section 9.5.1). */
#ifndef CDLAB_PROBLEMS_CERTIFICATES_DECREMENT_H
#define CDLAB_PROBLEMS_CERTIFICATES_DECREMENT_H

#include "model/curvature.h"
#include "solvers/solver.h"

#define TIGHT 1e-12 /* a bound below this share of the objective needs no second one */

/* Numbers only, so that they can be kept with the solution. */
typedef struct {
    double bound;     /* on the error; infinite if the steps did not settle */
    double estimated; /* not 0: it comes from conjugate gradients */
    double ignored;   /* not 0: it leaves out a direction that is lost in the data's rounding */
    double escapes;   /* the long steps that gained next to nothing */
} decrement_proof;

/* Takes Newton steps from the solver's point until they settle. Needs penalty_has_faces. The
 * sizes are those of single coordinates or groups. */
decrement_proof decrement_prove(solver *s, const step_sizes *sizes);

#endif
