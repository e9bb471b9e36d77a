#ifndef CDLAB_METHODS_EIGEN_LOBPCG_H
#define CDLAB_METHODS_EIGEN_LOBPCG_H

#include "cdlab.h"

extern const cdlab_method lobpcg_method;

#endif
