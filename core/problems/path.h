/* A path: convex problems that differ only in the weights of their penalty. Those are its ridge and
 * the settings that may be given by of_max. */
#ifndef CDLAB_PROBLEMS_PATH_H
#define CDLAB_PROBLEMS_PATH_H

#include "base/pool.h"
#include "problems/outline.h"

/* The settings that all of the problem's path have. A weight leaves only whether it is an of_max.
 */
json_t *path_constants(cdlab_pool *pool, const cdlab_outline *problem);
/* The numbers of the problem's penalty, with its weights times `multiplier`. `largest` is what an
 * of_max is a share of. NULL if it has no penalty, or if memory runs out. */
double *path_numbers(cdlab_pool *pool, const cdlab_outline *problem, double largest,
                     double multiplier);
/* The sum of the weights among those numbers; NaN if the penalty has no weight. */
double path_weight(const cdlab_penalty *penalty, const double *numbers);

#endif
