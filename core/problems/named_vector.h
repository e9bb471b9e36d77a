/* A setting that gives one value for each coordinate, such as `start` or `rhs`. */
#ifndef CDLAB_PROBLEMS_NAMED_VECTOR_H
#define CDLAB_PROBLEMS_NAMED_VECTOR_H

#include "cdlab.h"

/* Refuses a list of the wrong length. */
bool named_vector_fits(const cdlab_source *source, const cdlab_values *settings, const char *key,
                       cdlab_error *error);

/* The setting is a list, one number for all entries, or ones, zeros, normal or uniform. Anything
 * else is filled with `otherwise`. Two random vectors of a problem need different `stream`s. NULL
 * if memory runs out. */
double *named_vector(cdlab_pool *pool, const cdlab_problem *problem, const char *key,
                     double otherwise, uint64_t stream);

/* The source's own start, if it has one and the settings name none; otherwise NULL. */
const double *start_of_source(const cdlab_problem *problem);
/* That, or else the setting `start`. An intercept that neither gives is `otherwise`. */
double *named_start(cdlab_pool *pool, const cdlab_problem *problem, double otherwise);

#endif
