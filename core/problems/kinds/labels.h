/* The labels of a data set. */
#ifndef CDLAB_PROBLEMS_KINDS_LABELS_H
#define CDLAB_PROBLEMS_KINDS_LABELS_H

#include "cdlab.h"

/* Refuses labels that are not finite or, for a loss that classifies, have a third value. */
bool labels_admit(const cdlab_source *source, bool classifies, cdlab_error *error);
/* Admitted classes as signs: the lower value becomes -1 and the higher +1, and a lone value goes by
 * its sign. NULL if memory runs out. */
const double *labels_as_signs(cdlab_pool *pool, const cdlab_source *source, cdlab_values *facts);

#endif
