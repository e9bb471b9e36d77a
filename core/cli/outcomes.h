/* The table that ends `cdlab run`: how each method ended, and what it cost. */
#ifndef CDLAB_CLI_OUTCOMES_H
#define CDLAB_CLI_OUTCOMES_H

#include "store/summary.h"

/* `pool` is only for scratch. */
void outcomes_print(cdlab_pool *pool, const summary *results);

#endif
