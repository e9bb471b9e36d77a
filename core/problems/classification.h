/* Random two-class data, dense or sparse, with labels from a logistic model. */
#ifndef CDLAB_PROBLEMS_CLASSIFICATION_H
#define CDLAB_PROBLEMS_CLASSIFICATION_H

#include "cdlab.h"

extern const cdlab_generator classification_generator;

#endif
