/* The generators that belong to no one paper. */
#ifndef CDLAB_PROBLEMS_GENERATORS_GENERATORS_H
#define CDLAB_PROBLEMS_GENERATORS_GENERATORS_H

#include "cdlab.h"

extern const cdlab_generator poisson_generator, equicorrelated_generator, spectrum_generator,
    spiked_generator, hubbard_generator, correlated_generator, classification_generator,
    factors_generator, documents_generator, random_matrix_generator;

/* Normal entries, rounded to single precision like most measured data. */
typedef struct {
    double mean, spread;
    cdlab_random random;
} entry_law;

/* For one with the settings rows, columns, density and perhaps skew: its `shape`, and its matrix.
 */
bool shape_by_density(const cdlab_values *settings, cdlab_shape *shape, cdlab_error *error);
bool matrix_by_density(const cdlab_values *settings, entry_law *law, cdlab_pool *pool,
                       cdlab_matrix *matrix, cdlab_error *error);

#endif
