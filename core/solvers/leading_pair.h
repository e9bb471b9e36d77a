/* The leading eigenpair of a symmetric matrix, and the eigenvalue below it. */
#ifndef CDLAB_SOLVERS_LEADING_PAIR_H
#define CDLAB_SOLVERS_LEADING_PAIR_H

#include "linalg/eigen/extreme.h"

/* From the source's own spectrum, or else from the matrix beginning at the guess. A
 * generator saves the search for the second eigenvalue by giving the fact second_eigenvalue. */
bool leading_pair_find(const cdlab_source *source, const double *guess, extreme_pair *pair,
                       cdlab_error *error);

#endif
