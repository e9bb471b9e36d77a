/* What the kinds with the loss x'Ax / 2 - b'x share. */
#ifndef CDLAB_PROBLEMS_KINDS_QUADRATIC_H
#define CDLAB_PROBLEMS_KINDS_QUADRATIC_H

#include "cdlab.h"

/* clang-format off */
#define QUADRATIC_PARAMETERS                                                                       \
    {"rhs", CDLAB_WORD | CDLAB_NUMBERS, "\"ones\"", "b; row-sums makes the solution all ones",     \
     .words = "ones|zeros|normal|uniform|row-sums"},                                               \
    {"start", CDLAB_WORD | CDLAB_NUMBER | CDLAB_NUMBERS, "null",                                   \
     "the first x; by default zeros, or ones if b = 0", .words = "ones|zeros|normal|uniform"},     \
    {"seed", CDLAB_INTEGER, "null", "for a normal or uniform rhs or start", 0, INFINITY}
/* clang-format on */

#endif
