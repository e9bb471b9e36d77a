/* The reference for an eigenvalue problem: the leading eigenpair, and the eigenvalue below it. */
#ifndef CDLAB_SOLVERS_LEADING_PAIR_H
#define CDLAB_SOLVERS_LEADING_PAIR_H

#include "linalg/eigen/extreme.h"

/* From the source's own spectrum, or else from the matrix with the problem's start as the guess. A
 * generator saves the search for the second eigenvalue by giving the fact second_eigenvalue. */
bool leading_pair_find(const cdlab_problem *problem, extreme_pair *pair, cdlab_error *error);

extern const cdlab_analysis smallest_eigenvalue_analysis;

#endif
