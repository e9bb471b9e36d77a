/* The losses. Each loss of rows is one file of this folder, and one line of the list in losses.c.
 */
#ifndef CDLAB_MODEL_LOSSES_LOSSES_H
#define CDLAB_MODEL_LOSSES_LOSSES_H

#include "linalg/kernels/vectors.h"

typedef enum {
    LOSS_OF_ROWS,  /* any function of a row's prediction */
    LOSS_SQUARED,  /* its slope is the prediction minus the label, so one vector serves as both */
    LOSS_OF_MATRIX /* x'Ax / 2 - b'x, whose gradient is Ax - b itself. It has no functions. */
} loss_form;

/* A loss with what only the library's own can add. */
typedef struct {
    cdlab_loss functions; /* a curvature_bound of 1 may be left out */
    loss_form form;
    bool self_concordant;  /* |l'''| <= l'' (Bach, 2010), so l'' is positive and changes slowly */
    bool vanishes_far_out; /* it tends to 0 as the margin b u grows, and never gets there */
    bool has_kink;         /* so no bound on its curvature: only its dual can be descended */
    bool quadratic_conjugate; /* l*(s) is b s + s^2 / (2 bound) where finite; with a kink, b s */
    /* Adds delta moved to the predictions, renews the slopes and returns read' slopes, all in one
     * sweep. Unless `afresh`, new slopes may be derived from the old. May be NULL. */
    double (*move_and_dot)(const fused_columns *columns, const cdlab_rows *rows,
                           double *predictions, double *slopes, bool afresh);
} loss_kernels;

/* The library's, with this processor's kernels; NULL past the last. */
const loss_kernels *loss_built_in(size_t index);
/* Those of any loss; a program's own is a plain loss of rows. */
loss_kernels loss_kernels_of(const cdlab_loss *loss);

#endif
