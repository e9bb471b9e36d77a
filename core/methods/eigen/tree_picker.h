/* The two halves of tree_picker. */
#ifndef CDLAB_METHODS_EIGEN_TREE_PICKER_H
#define CDLAB_METHODS_EIGEN_TREE_PICKER_H

#include "linalg/isa.h"
#include "methods/eigen/picker.h"

/* The largest scores, by branch and bound. */
ISA_DECLARE(eigen_picker, cone_tree_picker)
/* Draws in proportion to a power of the score, by rejection. */
extern const eigen_picker rejection_picker;

#endif
