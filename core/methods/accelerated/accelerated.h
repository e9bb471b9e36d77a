/* Greedy coordinate descent and the accelerated framework (Lu, Freund and Mirrokni, 2018). */
#ifndef CDLAB_METHODS_ACCELERATED_ACCELERATED_H
#define CDLAB_METHODS_ACCELERATED_ACCELERATED_H

#include "cdlab.h"

extern const cdlab_method gcd_method, arcd_method, ascd_method, agcd_method;

/* The entry of every parameter list in the family. */
#define KEEPS_PARAMETER                                                                            \
    {                                                                                              \
        "keeps", CDLAB_WORD, "\"auto\"", "gradient: by columns of the Hessian. margins: Ax",       \
            .words = "auto|gradient|margins"                                                       \
    }

#endif
