/* The generators that belong to no one paper. */
#ifndef CDLAB_PROBLEMS_GENERATORS_GENERATORS_H
#define CDLAB_PROBLEMS_GENERATORS_GENERATORS_H

#include "cdlab.h"

extern const cdlab_generator poisson_generator, equicorrelated_generator, spectrum_generator,
    spiked_generator, hubbard_generator;

extern const cdlab_generator correlated_generator, classification_generator, factors_generator,
    documents_generator, random_matrix_generator;

/* The `shape` of one with the settings rows, columns and density. */
bool shape_by_density(const cdlab_values *settings, cdlab_shape *shape, cdlab_error *error);

#endif
