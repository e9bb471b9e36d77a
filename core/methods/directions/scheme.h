/* Stochastic descent on x'Ax / 2 - b'x, from Kovalev, Gorbunov, Gasanov and Richtarik, "Stochastic
 * spectral and conjugate descent methods" (2018). A step picks directions s from a fixed set, and
 * moves by
 *
 *     x <- x - (omega / tau) sum_s h(s) s,    h(s) = s'(Ax - b) / s'As,
 *
 * over a batch of tau picks. A scheme is the set, the pick rule, omega and tau: every method of the
 * family is one, made once and shared by its runs. */
#ifndef CDLAB_METHODS_DIRECTIONS_SCHEME_H
#define CDLAB_METHODS_DIRECTIONS_SCHEME_H

#include "base/pool.h"
#include "methods/picks/picks.h"
#include "model/curvature.h"
#include "problems/measures.h"
#include "problems/outline.h"

typedef struct {
    double offset;    /* s'b */
    double curvature; /* s'As */
    double inverse;   /* 1 / s'As, or 0 along a direction in which f is flat */
} direction;

typedef struct {
    const cdlab_problem *problem;
    const model *form; /* A is its matrix, and b its target */

    /* The directions: the first `axes` (n or none) are coordinates, and the rest are stored. */
    size_t n, axes, count;
    cdlab_matrix vectors, a_vectors; /* s and As */
    direction *directions;
    int64_t columns_a_product; /* an As holds as many entries as this many columns of A */
    size_t products;           /* by A, to make all this */

    pick_plan picks;
    double *probabilities; /* if the picks are independent */

    double omega;
    size_t tau;
    bool spectral; /* h(s) = s'x - s'b / s'As, which is the same only for a unit eigenvector */

    const double *start;
    bool isotropic;             /* instead, x* plus a standard normal vector */
    const cdlab_method *engine; /* its create, advance and measure follow the scheme */
} descent_scheme;

/* ---- One thread's use of the directions ---------------------------------------------------- */

typedef struct {
    const descent_scheme *scheme;
    cdlab_reader *matrix, *vectors, *a_vectors;
} direction_reader;

/* The caller asks the pool whether it worked. */
direction_reader directions_open(cdlab_pool *pool, const descent_scheme *scheme);

static inline cdlab_column direction_times_a(const direction_reader *r, size_t j)
{
    return j < r->scheme->axes ? cdlab_read_column(r->matrix, j)
                               : cdlab_read_column(r->a_vectors, j - r->scheme->axes);
}

/* s'Av */
static inline double direction_product(const direction_reader *r, size_t j, const double *v)
{
    const cdlab_column product = direction_times_a(r, j);
    return r->matrix->kernels->dot(&product, v);
}

/* s'(Ax - b) */
static inline double direction_slope(const direction_reader *r, size_t j, const double *x)
{
    return direction_product(r, j, x) - r->scheme->directions[j].offset;
}

/* v += alpha s */
static inline void direction_add(const direction_reader *r, size_t j, double alpha, double *v)
{
    if (j < r->scheme->axes)
        v[j] += alpha;
    else
        cdlab_column_add(r->vectors, j - r->scheme->axes, alpha, v);
}

static inline int64_t direction_columns(const descent_scheme *scheme, size_t j)
{
    return j < scheme->axes ? 1 : scheme->columns_a_product;
}

/* h(s) at x. */
double direction_length(const direction_reader *r, size_t j, const double *x);

/* ---- Following a scheme -------------------------------------------------------------------- */

/* One run; and the exact E x, or E (x - x*)(x - x*)'. Their setup's `shared` is the scheme. */
extern const cdlab_method sampled_engine, expected_engine;

/* The first member of the state of either. */
typedef struct {
    direction_reader reader;
    double *x;
    double evaluated[CONVEX_MEASURES]; /* at an earlier x, or at this one */
    cdlab_reader *data;
    double *work;
} scheme_run;

/* At a copy of `start`. The caller asks the pool whether it worked. */
scheme_run scheme_run_begin(cdlab_pool *pool, const descent_scheme *scheme, const double *start);
void scheme_run_evaluate(scheme_run *run);

/* ---- Making a scheme ----------------------------------------------------------------------- */

/* Each of these sets `vectors`. This one takes the first `kept` of `count` eigenvectors at one end
 * of the spectrum, and returns all `count` eigenvalues, ascending. */
const double *basis_eigenvectors(const cdlab_setup *setup, descent_scheme *scheme, size_t count,
                                 size_t kept, bool largest, cdlab_error *error);
/* n vectors with v_i'A v_i = 1 and v_i'A v_j = 0, or as near 0 as the settings say. */
bool basis_conjugate(const cdlab_setup *setup, descent_scheme *scheme, bool inexact,
                     cdlab_error *error);

/* Gives the first `rank` of the conjugate vectors `v` the overlaps that the settings ask for. */
bool inexact_conjugate(const cdlab_setup *setup, const descent_scheme *scheme, size_t rank,
                       double *v, cdlab_error *error);
/* Sets the fact assembled_error, |SS'b - x*|_A / |x*|_A, which is 0 for conjugate directions S. */
bool inexact_report_assembly(const cdlab_setup *setup, const descent_scheme *scheme,
                             cdlab_error *error);
/* Turns the n eigenvectors u_i into the unit vectors along u_i + epsilon e_i. */
bool inexact_eigenvectors(const cdlab_setup *setup, descent_scheme *scheme, double epsilon,
                          cdlab_error *error);
/* Puts the settings' error into the eigenvalues of finished directions. For a small n, it also sets
 * the facts residual, floor_q and floor_bound. */
bool inexact_eigenvalues(const cdlab_setup *setup, descent_scheme *scheme, cdlab_error *error);

/* Completes the directions from `axes` and `vectors`. */
bool directions_finish(cdlab_pool *pool, descent_scheme *scheme, cdlab_error *error);
/* Makes the picks independent, with probabilities proportional to `weights`, which it keeps. */
bool directions_weigh(cdlab_pool *pool, descent_scheme *scheme, double *weights,
                      cdlab_error *error);

/* The extreme eigenvalues of W = E A^(1/2) s s' A^(1/2) / s'As, which decide the rate. Each is NaN
 * for a large set, unless it is the largest and that is `needed`. */
typedef struct {
    double least, most;
} rate_spectrum;

/* Also sets them as the facts lambda_min_w and lambda_max_w. */
bool theory_spectrum(const cdlab_setup *setup, descent_scheme *scheme, bool needed,
                     rate_spectrum *w, cdlab_error *error);
/* The start, as far from x* as the problem's, from which a cyclic scheme in the order of `queue`,
 * or the mean of an independent one, converges most slowly. Sets the fact rho, the contraction an
 * epoch. */
const double *theory_slowest_start(const cdlab_setup *setup, const descent_scheme *scheme,
                                   const pick_queue *queue, cdlab_error *error);

#endif
