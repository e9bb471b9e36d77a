/* The generators that belong to no one paper. */
#ifndef CDLAB_PROBLEMS_GENERATORS_GENERATORS_H
#define CDLAB_PROBLEMS_GENERATORS_GENERATORS_H

#include "cdlab.h"

extern const cdlab_generator poisson_generator, equicorrelated_generator, spectrum_generator,
    spiked_generator, hubbard_generator;

extern const cdlab_generator correlated_generator, classification_generator, factors_generator,
    documents_generator;

#endif
