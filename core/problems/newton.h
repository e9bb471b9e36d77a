/* Damped Newton steps for the problems on data. With a lasso term, a step moves only the nonzero
 * coordinates and changes no sign, so that the objective is smooth where it goes. */
#ifndef CDLAB_PROBLEMS_NEWTON_H
#define CDLAB_PROBLEMS_NEWTON_H

#include "problems/loss.h"

#define NEWTON_LEAST_DAMPING 1e-14

typedef struct {
    kept_loss *loss;
    double *x;
    double enough;          /* conjugate gradients need not bring the error below this */
    bool factorise;         /* where the Hessian fits; set once conjugate gradients prove slow */
    int64_t steps, columns; /* so far */
    double hessian_entries; /* formed so far */

    /* The system (H + damping Diag(H)) direction = -gradient, on the `count` coordinates in `free`.
     * Vectors of coordinates are indexed as `free` is. */
    size_t count, *free;
    double damping;
    double *curvature; /* H = A' Diag(curvature) A + 2 ridge I */
    double *gradient, *direction;
    double *change;   /* A direction */
    double decrement; /* -gradient' direction: near the optimum, twice the error */

    double largest_decrement; /* so far */
    double *scales, *remainder, *search;
    double *search_image, *scaled_image, *weighted_image;
    double *origin, *origin_image; /* of the line search */
} newton;

/* `x` is the point of `loss`; steps move both. False if memory runs out. */
bool newton_begin(newton *n, cdlab_pool *pool, kept_loss *loss, double *x);
/* Sets up and solves the system. Each call damps less than the last, down to the least. */
void newton_aim(newton *n);
/* Searches along the direction, and returns how far the objective fell. */
double newton_move(newton *n);

/* The two solvers. The second is false, with nothing solved, if the Hessian is too large. */
void newton_solve_iteratively(newton *n);
bool newton_solve_directly(newton *n);

#endif
