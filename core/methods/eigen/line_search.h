/* Exact line searches on f(x) = |A - xx'|_F^2, which is a quartic along any line. */
#ifndef CDLAB_METHODS_EIGEN_LINE_SEARCH_H
#define CDLAB_METHODS_EIGEN_LINE_SEARCH_H

#include "methods/eigen/pickers/picker.h"

/* The best change of x_j, and by how much a change of x_j lowers f. */
double coordinate_step(const eigen_iterate *it, size_t j);
double coordinate_gain(const eigen_iterate *it, size_t j, double step);

/* The best multiple of d to add to x, where d is a quarter of the gradient on some coordinates and
 * 0 on the others, from nu = x'x, d'd, d'x and d'A d. */
double gradient_step(double nu, double square, double along, double curvature);

#endif
