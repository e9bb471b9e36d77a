/* The setting `mu`: strong convexity in a norm such as |x|_L^2 = sum L_j x_j^2. */
#ifndef CDLAB_METHODS_COORDINATE_STRONG_CONVEXITY_H
#define CDLAB_METHODS_COORDINATE_STRONG_CONVEXITY_H

#include "model/curvature.h"
#include "problems/optimum.h"
#include "problems/outline.h"

bool strong_convexity_accepts(const cdlab_outline *problem, const cdlab_values *settings,
                              cdlab_error *error);
/* The exact value, in the norm that has this weight on each block. */
bool strong_convexity(const model *f, const partition *blocks, const double *norm, double *mu,
                      cdlab_error *error);

extern const cdlab_analysis strong_convexity_analysis;

#endif
