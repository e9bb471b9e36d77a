/* Eigenpairs of symmetric matrices, from LAPACK or ARPACK. */
#ifndef CDLAB_LINALG_EIGEN_SPECTRUM_H
#define CDLAB_LINALG_EIGEN_SPECTRUM_H

#include "base/pool.h"

/* y = A x for a square A that need not be stored. */
typedef struct {
    size_t n;
    void (*multiply)(void *context, const double *x, double *y);
    void *context;
} linear_map;

/* Of the reader's matrix. */
linear_map linear_map_of(cdlab_reader *reader);

typedef struct {
    size_t count;
    bool largest; /* or else the smallest */
    /* Lanczos only; 0 or NULL gives the default. */
    double tolerance;    /* on the residual, relative to the eigenvalue: machine precision */
    size_t basis;        /* vectors kept: 2 count + 20 */
    size_t restarts;     /* 3000 */
    const double *start; /* a fixed random vector */
    /* With either budget, and a count of 1, the best Ritz pair so far is a result even if it has
     * not converged. */
    size_t most_products;
    double most_seconds;
} spectrum_request;

typedef struct {
    double *values;  /* count, ascending */
    double *vectors; /* n * count, orthonormal */
    size_t products; /* by the matrix; 0 from LAPACK */
    bool unconverged;
} eigenpairs;

/* Uniform on (-1/2, 1/2). */
void spectrum_random_start(double *x, size_t n, cdlab_random *random);
/* Takes from x its part along a unit vector, unless that is NULL. */
void spectrum_deflate(size_t n, const double *unit, double *x);
/* One round of classical Gram-Schmidt: shares = V'x, and x -= V shares. */
void spectrum_orthogonalise(size_t n, size_t count, const double *v, size_t stride, double *x,
                            double *shares);

/* `dense` is n * n, with both triangles, and is overwritten. */
bool spectrum_dense(cdlab_pool *pool, size_t n, double *dense, const spectrum_request *request,
                    eigenpairs *pairs, cdlab_error *error);
/* Needs a symmetric map and count < n. Like any Krylov method it can miss a copy of a multiple
 * eigenvalue, and it misses an eigenvalue at 0: see extreme.h. Calls from several threads take
 * turns, so `map` must not itself call this. */
bool spectrum_lanczos(cdlab_pool *pool, linear_map map, const spectrum_request *request,
                      eigenpairs *pairs, cdlab_error *error);
/* False where the matrix is small or much of the spectrum is wanted, and LAPACK is quicker. */
bool spectrum_suits_lanczos(size_t n, size_t count);
/* By whichever suits. */
bool spectrum_ends(cdlab_pool *pool, const cdlab_matrix *matrix, const spectrum_request *request,
                   eigenpairs *pairs, cdlab_error *error);

#endif
