/* Products as if in twice the precision (Ogita, Rump and Oishi, 2005), for sums that cancel. They
 * take some ten times as long as plain ones. */
#ifndef CDLAB_LINALG_KERNELS_COMPENSATED_H
#define CDLAB_LINALG_KERNELS_COMPENSATED_H

#include "cdlab.h"

/* y = A x - b, where b may be NULL. False, with y unchanged, if memory runs out. */
bool compensated_residual(cdlab_reader *reader, const double *x, const double *b, double *y);
/* A_j' v */
double compensated_dot(cdlab_reader *reader, size_t j, const double *v);

#endif
