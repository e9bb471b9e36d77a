/* What theory predicts for cyclic and random coordinate descent on a symmetric matrix, scaled to
 * unit diagonal as A = I - L - L' (Gurbuzbalaban, Ozdaglar, Parrilo and Vanli, NIPS 2017). */
#ifndef CDLAB_PROBLEMS_RATES_H
#define CDLAB_PROBLEMS_RATES_H

#include "cdlab.h"

/* Sets the flag positive_definite and, if that is true:
 *   mu                    the smallest eigenvalue
 *   rho_cyclic            the spectral radius of an epoch in the order `sequence` (NULL: natural)
 *   rho_random            (1 - mu / n)^n, that of the mean of n uniform steps
 *   ratio                 log rho_cyclic / log rho_random; above 1, the cyclic order wins
 *   nu                    log(1 - mu) / log rho_random; a consistent order has the ratio 2 nu
 *   m_matrix, irreducible, bipartite, consistently_ordered     flags
 *   class, prediction     a phrase and a sentence for people
 * What would take too long to compute is left out, and a note says so. */
bool rates_describe(const cdlab_matrix *matrix, const size_t *sequence, cdlab_values *facts,
                    cdlab_error *error);

/* The spectral radius of a cyclic epoch, by iteration. `slowest` (n values, or NULL) receives the
 * real part of its eigenvector. */
bool rates_cyclic(const cdlab_matrix *matrix, const size_t *sequence, double *radius,
                  double *slowest, cdlab_error *error);

extern const cdlab_analysis rates_analysis;

#endif
