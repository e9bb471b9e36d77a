/* The penalties. Each is one file of this folder, and one line of the list in penalties.c. */
#ifndef CDLAB_MODEL_PENALTIES_PENALTIES_H
#define CDLAB_MODEL_PENALTIES_PENALTIES_H

#include "cdlab.h"

/* The library's, with this processor's kernels; NULL past the last. */
const cdlab_penalty *penalty_built_in(size_t index);
/* The weight, if the penalty is a weight times each group's Euclidean norm; otherwise 0. */
double penalty_euclidean_weight(const cdlab_penalty *penalty, const double *numbers);

#endif
