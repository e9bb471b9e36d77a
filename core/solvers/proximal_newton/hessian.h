/* The loss's Hessian on the working set, H = weight B' Diag(curvatures) B for its columns B. It is
 * either left in that form or formed as a Gram matrix. A vector d is followed by its `product`,
 * which is Bd in the first form and Hd in the second. */
#ifndef CDLAB_SOLVERS_PROXIMAL_NEWTON_HESSIAN_H
#define CDLAB_SOLVERS_PROXIMAL_NEWTON_HESSIAN_H

#include "linalg/gram.h"
#include "linalg/kernels/weighted.h"
#include "solvers/proximal_newton/selection.h"

enum { HESSIAN_WIDEST = 4000 }; /* 128 MB, and as much again for a factor */

typedef struct {
    const iterate *it;
    const weighted_kernel_table *kernels;
    column_set set;
    double *curvatures; /* of each row; NULL for the squared loss */
    double *diagonal;
    size_t on_diagonal; /* the members for which that is known */

    bool formed;
    size_t known, stride; /* the Gram matrix holds the products among the first `known` members */
    double *gram, *factor;
    cdlab_pool **memory; /* of those two, which are replaced as the set grows */
} hessian;

void hessian_begin(hessian *h, cdlab_pool *pool, const iterate *it, const selection *s);
/* Each of these two leaves it unprepared. The first keeps what it can of the Gram matrix. */
void hessian_follow(hessian *h, const selection *s);
void hessian_set_curvatures(hessian *h, const double *curvatures, double least);

/* The cost of forming what is missing of the Gram matrix, and of factorising that part. */
double hessian_cost(const hessian *h);
/* Finds the diagonal and, if asked and memory allows, the Gram matrix. Returns the cost. */
double hessian_prepare(hessian *h, bool form);

static inline size_t hessian_product_length(const hessian *h)
{
    return h->formed ? h->set.count : h->it->f->rows.count;
}

/* Follows a move of one member in the product. */
void hessian_move(const hessian *h, pending_move move, double *product);
/* The same, and then returns entry k of Hd while member `next` is fetched. */
double hessian_move_and_multiply(const hessian *h, pending_move move, size_t k, size_t next,
                                 double *product);
/* d'Hd from Bd. */
double hessian_square(const hessian *h, const double *change);

#endif
