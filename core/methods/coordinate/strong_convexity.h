/* The setting `mu`: strong convexity in the norm |x|_L^2 = sum L_j x_j^2. */
#ifndef CDLAB_METHODS_COORDINATE_STRONG_CONVEXITY_H
#define CDLAB_METHODS_COORDINATE_STRONG_CONVEXITY_H

#include "model/curvature.h"
#include "problems/optimum.h"
#include "problems/outline.h"

bool strong_convexity_accepts(const cdlab_outline *problem, const cdlab_values *settings,
                              cdlab_error *error);
/* The number given, or the exact one. */
bool strong_convexity(const cdlab_problem *problem, const cdlab_values *settings,
                      const step_sizes *sizes, double *mu, cdlab_error *error);

#endif
