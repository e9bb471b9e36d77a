/* A regression data set with correlated Gaussian features and sparse true coefficients. */
#ifndef CDLAB_PROBLEMS_CORRELATED_H
#define CDLAB_PROBLEMS_CORRELATED_H

#include "cdlab.h"

extern const cdlab_generator correlated_generator;

#endif
