/* Which value wins where a spec, its profile and --set give several. */
#ifndef CDLAB_SPEC_OVERRIDES_H
#define CDLAB_SPEC_OVERRIDES_H

#include "spec/spec.h"

/* A sentence for each setting of `written` that the request's profile replaces. Those that every
 * profile replaces, so that they are never used, go into `warnings` as well. */
json_t *profile_overrides(cdlab_pool *pool, const json_t *written, const spec_request *request,
                          json_t *warnings);
/* A --set of the spec's seed, repeats, stop or record holds for every run, so this removes the
 * values that problems and methods have in its place. */
void make_way_for_changes(cdlab_pool *pool, json_t *spec, const json_t *changes);
/* The same for the changes of a spec that extends another, which are an object. */
void make_way_for_keys(cdlab_pool *pool, json_t *spec, json_t *changes);

#endif
