/* Anderson's extrapolation of the points at which passes end, as in Bertrand and Massias, "Anderson
 * acceleration of coordinate descent" (2021). */
#ifndef CDLAB_METHODS_ANDERSON_H
#define CDLAB_METHODS_ANDERSON_H

#include "model/iterate.h"

/* clang-format off */
#define ANDERSON_PARAMETER                                                                         \
    {"anderson", CDLAB_INTEGER, "null",                                                            \
     "K: after every K passes, go to their extrapolation if its objective is lower", 1, 100}
/* clang-format on */

typedef struct anderson anderson;

/* From the iterate's point. NULL without that setting, or if memory runs out. */
anderson *anderson_create(const cdlab_setup *setup, iterate *it);
/* To be called as each pass ends. Returns whether it has moved the iterate. */
bool anderson_end_pass(anderson *a, cdlab_cost *cost);

#endif
