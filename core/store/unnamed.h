/* The part of a store that no plan needs any more. */
#ifndef CDLAB_STORE_UNNAMED_H
#define CDLAB_STORE_UNNAMED_H

#include "plan/planned.h"

/* The paths of the files under OUT/store that none of `plans` names. A file whose name cdlab cannot
 * have given is never listed, nor is anything behind a link within the store. */
json_t *store_unnamed(cdlab_pool *pool, const char *out, const spec_plan *plans,
                      cdlab_error *error);

#endif
