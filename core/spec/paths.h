/* Changes to a spec, as profiles and --set write them: "methods.gdbt.stop.max_steps". */
#ifndef CDLAB_SPEC_PATHS_H
#define CDLAB_SPEC_PATHS_H

#include "base/values.h"

/* Each key of `changes` is a path. Objects merge key by key; lists and sweeps are replaced. */
bool paths_merge(cdlab_pool *pool, json_t *into, const json_t *changes, cdlab_error *error);
/* `changes` is a list of "path=value", or NULL. */
bool spec_apply_changes(cdlab_pool *pool, json_t *object, const json_t *changes,
                        cdlab_error *error);
/* Moves the keys that stand beside an "each" into its objects, whose own keys win. */
void share_keys(json_t *spec);

#endif
