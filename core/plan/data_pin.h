/* What a pin holds of a data file: its numbers, however they are written. */
#ifndef CDLAB_PLAN_DATA_PIN_H
#define CDLAB_PLAN_DATA_PIN_H

#include "base/pool.h"

/* A checksum of the entries and labels, as text. It is JSON's null for a public set that is what
 * its `name` says, so that a spec can be pinned where the set is missing. */
json_t *data_numbers(cdlab_pool *scratch, const char *name, const cdlab_source *source);

#endif
