/* Generators of positive definite matrices. */
#ifndef CDLAB_PROBLEMS_MODEL_MATRICES_H
#define CDLAB_PROBLEMS_MODEL_MATRICES_H

#include "cdlab.h"

extern const cdlab_generator poisson_generator, equicorrelated_generator, spectrum_generator;

#endif
