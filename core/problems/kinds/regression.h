/* What the kinds on a data set share. */
#ifndef CDLAB_PROBLEMS_KINDS_REGRESSION_H
#define CDLAB_PROBLEMS_KINDS_REGRESSION_H

#include "model/objective.h"

/* clang-format off */
#define REGRESSION_PARAMETERS                                                                      \
    {"start", CDLAB_NUMBER | CDLAB_NUMBERS, "null",                                                \
     "the first x, or one value for all of it; by default zeros"},                                 \
    {"standardize", CDLAB_FLAG | CDLAB_WORD, "null",                                               \
     "gives each column mean 0 and mean square 1, or only scales it; also a key of `data`",        \
     .words = "scale"}
/* clang-format on */

/* A kind's `admits`; the second also wants two label values. */
bool regression_admits(const cdlab_source *source, const cdlab_values *settings,
                       cdlab_error *error);
bool regression_admits_classes(const cdlab_source *source, const cdlab_values *settings,
                               cdlab_error *error);
/* Defines all of the problem but its penalty and its optimum. */
objective *regression_begin(cdlab_problem *problem, cdlab_pool *pool, const cdlab_loss *loss,
                            const cdlab_values *loss_settings, cdlab_error *error);

#endif
