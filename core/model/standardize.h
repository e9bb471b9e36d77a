#ifndef CDLAB_MODEL_STANDARDIZE_H
#define CDLAB_MODEL_STANDARDIZE_H

#include "cdlab.h"

/* Where the settings `standardize` and `intercept` ask for it, replaces the problem's matrix by a
 * copy with its columns centred and scaled, and a last column of ones. Only centring makes a sparse
 * matrix dense. A column that has no spread is left as zeros. */
bool standardize_problem(cdlab_problem *problem, cdlab_pool *pool, cdlab_error *error);

#endif
