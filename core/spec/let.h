/* "let": names for expressions. They are written out, so nothing after the spec knows of them. */
#ifndef CDLAB_SPEC_LET_H
#define CDLAB_SPEC_LET_H

#include "base/values.h"

/* Replaces each name in the spec's figures, tables and claims, and removes every `let`. */
bool let_expand(cdlab_pool *pool, json_t *spec, cdlab_error *error);

#endif
