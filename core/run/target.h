/* The error at which a run has converged when nobody gave it a target (docs/specs.md). */
#ifndef CDLAB_RUN_TARGET_H
#define CDLAB_RUN_TARGET_H

#include "cdlab.h"

/* Whether a run with this first error keeps its kind's usual target. */
bool target_is_usual(double first_error);
/* The target of any other run. `origin_error` is the error at x = 0, and an error under `rounding`
 * cannot be told from 0. */
double target_to_scale(const cdlab_problem *problem, double first_error, double origin_error,
                       double rounding);

#endif
