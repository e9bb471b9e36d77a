/* The tables of the built-in methods. Each ends at a NULL name. */
#ifndef CDLAB_METHODS_METHODS_H
#define CDLAB_METHODS_METHODS_H

#include "cdlab.h"

extern const cdlab_method coordinate_methods[], accelerated_methods[], gradient_power_methods[],
    direction_methods[], gradient_methods[], cg_methods[], fast_methods[];
extern const cdlab_method *const eigen_methods[]; /* ends at NULL */
/* What runs arcd, the first of its table, on the dual. */
extern const cdlab_method dual_accelerated_descent;

#endif
