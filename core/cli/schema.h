/* The JSON Schema (draft 7) of specs, made from the tables that validate them. */
#ifndef CDLAB_CLI_SCHEMA_H
#define CDLAB_CLI_SCHEMA_H

#include "base/pool.h"
#include "methods/catalogue.h"

json_t *schema_of_specs(cdlab_pool *pool, catalogue drivers);

#endif
