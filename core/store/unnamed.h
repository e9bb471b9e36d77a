/* The part of a store that no plan needs any more. */
#ifndef CDLAB_STORE_UNNAMED_H
#define CDLAB_STORE_UNNAMED_H

#include "base/values.h"

#define DAMAGED_PLAN " is damaged; running its spec again mends it"

/* The paths of the files under OUT/store that none of `plans` names. A file whose name cdlab cannot
 * have given is never listed, nor is anything behind a link within the store. */
json_t *store_unnamed(cdlab_pool *pool, const char *out, const json_t *plans, cdlab_error *error);

#endif
