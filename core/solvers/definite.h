/* Positive definite systems: the proof that a matrix is one, and the solution. All of it works on
 * D^(-1/2) A D^(-1/2), D = Diag(A), so that the units of the unknowns do not matter. */
#ifndef CDLAB_SOLVERS_DEFINITE_H
#define CDLAB_SOLVERS_DEFINITE_H

#include "cdlab.h"

/* With unit diagonal, an eigenvalue below this cannot be told from 0. */
#define DEFINITE_LEAST_EIGENVALUE 1e-14

/* 1 / sqrt(A_jj), or 0 where A_jj is not positive. Both of these are NULL if memory runs out. */
double *definite_scales(cdlab_pool *pool, const cdlab_matrix *matrix);
double *definite_scaled_dense(cdlab_pool *pool, const cdlab_matrix *matrix, const double *scales);

/* Refuses a symmetric matrix that is not positive definite, as far as that is quick. */
bool definite_admits(const cdlab_source *source, cdlab_error *error);
/* Refuses one that is not positive semidefinite, to rounding. If its factor does not fit in memory
 * it passes, with a note in `facts` unless that is NULL. */
bool definite_is_convex(const cdlab_source *source, cdlab_values *facts, cdlab_error *error);

/* What a solve knows besides x. Numbers only, so that they can be kept with it. */
enum { DEFINITE_ROUTE, DEFINITE_ERROR, DEFINITE_FINDINGS };

/* Solves Ax = b, or refuses a matrix that is not positive definite, whatever b is. The error that
 * it finds is r'A^-1 r / 2 for the last residual r, which is f(x) - f*. */
bool definite_solve(const cdlab_source *source, const double *b, double *x, double *findings,
                    cdlab_error *error);
/* "known spectrum", "Cholesky" or "conjugate gradients" */
const char *definite_route(const double *findings);

#endif
