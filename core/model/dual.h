/* Fenchel's dual of a model, as another model, with a coordinate y_i for each row.
 *
 * For F(x) = weight sum l(Ax) + g(x), where g is the ridge and the penalty, it is
 *
 *     D(y) = weight sum l*(y_i) + g*(-weight A'y),   x = grad g*(-weight A'y),   min D = -min F.
 *
 * So the two change places: g* is a loss on A', and l* is a ridge and a penalty. That ridge is all
 * the curvature that l* is sure to have, as in Lin, Lu and Xiao (2015).
 *
 * Without a ridge it is the dual of the point nearest x_0 on Ax = b (Gower and Richtarik, 2015):
 *
 *     D(y) = |x|^2 / 2 - b'y,   x = x_0 + A'y. */
#ifndef CDLAB_MODEL_DUAL_H
#define CDLAB_MODEL_DUAL_H

#include "model/iterate.h"

typedef struct {
    double scale; /* from the residual to x. It is first so that `numbers` can point here */
    model f;
    const model *primal;
    const linear_piece *domains; /* of each l* */
} dual_model;

/* `primal` is on data, and has either a ridge, no intercept and no groups, or else the squared loss
 * alone. Only then is `start` read, as x_0. NULL if memory runs out. */
const dual_model *dual_create(cdlab_pool *pool, const model *primal, const double *start);
/* The x of an iterate of the dual. */
void dual_to_primal(const dual_model *dual, const iterate *y, double *x);

#endif
