/* The steps of SDCA (Shalev-Shwartz and Zhang, 2013) and of Kaczmarz's method: gradient steps on a
 * dual that is quadratic within a box, each of which reads one sparse row of the data.
 *
 * They are descent.c's steps, but rows are short, so that waiting for memory would be most of their
 * cost. Here many picks are known at once, and all that a step reads is fetched ahead. */
#ifndef CDLAB_METHODS_COORDINATE_ROW_STEPS_H
#define CDLAB_METHODS_COORDINATE_ROW_STEPS_H

#include "methods/picks/picks.h"
#include "model/iterate.h"

typedef struct row_steps row_steps;

bool row_steps_apply(const model *dual);
/* With a step size for each row. NULL if memory runs out. */
row_steps *row_steps_create(cdlab_pool *pool, iterate *it, const double *sizes, bool screens);
/* Returns how many of the steps were proved to move nothing, and so read no row. */
int64_t row_steps_take(row_steps *r, pick_queue *queue, int64_t steps);
/* Drops every proof, after the iterate was moved by other means. */
void row_steps_forget(row_steps *r);

#endif
