/* The loss's Hessian on the working set, H = weight B' Diag(curvatures) B for its columns B, or a
 * part of the quadratic's own matrix. It is either left in that form or formed as a Gram matrix. A
 * vector d is followed by its `product`, which is Bd in the first form and Hd in the second.
 *
 * An intercept is kept at its best for every d. That takes its weighted mean off each column of B,
 * which is done in the formulas, so that sparse columns stay sparse. The mean of Bd then follows as
 * one more entry of the product. */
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
    double *curvatures; /* of each row; NULL where they are constant */
    double total;       /* the intercept's own entry; 0 without one */

    size_t measured;          /* the first so many members have these two: */
    double *diagonal, *means; /* the first is H's */

    bool formed;
    size_t known, stride; /* the Gram matrix holds the products among the first `known` members */
    double *gram, *factor;
    cdlab_pool **memory; /* of those two, which are replaced as the set grows */
    double *ones;
} hessian;

void hessian_begin(hessian *h, cdlab_pool *pool, const iterate *it, const selection *s);
/* Each of these two leaves it unprepared. The first keeps what it can of the Gram matrix. */
void hessian_follow(hessian *h, const selection *s);
void hessian_set_curvatures(hessian *h, const double *curvatures, double least);
/* Measures the members up to `count`. A caller that has just read them saves a read this way. */
void hessian_measure(hessian *h, size_t count);

/* The cost of forming what is missing of the Gram matrix, and of factorising that part. */
double hessian_cost(const hessian *h);
/* Measures all members and, if asked and memory allows, forms the Gram matrix. Returns the cost. */
double hessian_prepare(hessian *h, bool form);

static inline size_t hessian_product_length(const hessian *h)
{
    return h->formed ? h->set.count : h->it->f->rows.count + 1;
}

/* Asks for the beginning of a sparse column, and for the place of a later one: no processor
 * foresees a random order. Unless it is inlined, a compiler drops the call as having no effect. */
static inline __attribute__((always_inline)) void hessian_fetch(const hessian *h, size_t k,
                                                                size_t later)
{
    enum { ENTRIES_A_LINE = 8, MOST_ENTRIES = 96 };
    const cdlab_matrix *a = h->set.reader->matrix;
    if (h->formed || a->storage != CDLAB_SPARSE)
        return;
    __builtin_prefetch(a->starts + h->set.columns[later]);
    const int64_t first = a->starts[h->set.columns[k]], end = a->starts[h->set.columns[k] + 1];
    for (int64_t e = first; e < end && e < first + MOST_ENTRIES; e += ENTRIES_A_LINE) {
        __builtin_prefetch(a->values + e);
        __builtin_prefetch(a->indices + e);
    }
}

/* Follows a move of one member in the product. */
void hessian_move(const hessian *h, pending_move move, double *product);
/* The same, and then returns entry k of Hd while member `next` is fetched. */
double hessian_move_and_multiply(const hessian *h, pending_move move, size_t k, size_t next,
                                 double *product);
/* The square block of `count` members from `first` on. `zeros` is a product, and is left so. */
void hessian_block(const hessian *h, size_t first, size_t count, double *zeros, double *entries);
/* The weighted sum of squares of a change in Ax, for a loss on data. */
double hessian_square(const hessian *h, const double *change);

#endif
