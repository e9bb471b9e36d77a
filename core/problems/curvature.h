/* The loss's curvature on a block of consecutive coordinates. */
#ifndef CDLAB_PROBLEMS_CURVATURE_H
#define CDLAB_PROBLEMS_CURVATURE_H

#include "problems/loss.h"

typedef struct {
    size_t first, count;
} coordinate_block;

/* Block `index` when the coordinates are cut into blocks of `size`; the last may be shorter. */
static inline coordinate_block block_at(const cdlab_problem *problem, size_t size, size_t index)
{
    const size_t left = problem->coordinates - index * size;
    return (coordinate_block){index * size, left < size ? left : size};
}

/* The block's Hessian at the point of `loss`, in full. `zeros` has a 0 for each row, and is left
 * so. */
void curvature_hessian(kept_loss *loss, coordinate_block block, double *zeros, double *hessian);
/* The Lipschitz constant of the block's gradient: the largest eigenvalue of its Hessian at 0. */
bool curvature_lipschitz(const cdlab_problem *problem, coordinate_block block, double *constant,
                         cdlab_error *error);

extern const cdlab_analysis lipschitz_analysis;

#endif
