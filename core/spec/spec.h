/* A spec as the planner takes it, with its profile and the user's changes applied. A change names
 * its place by a path, such as "methods.gdbt.stop.max_steps". */
#ifndef CDLAB_SPEC_SPEC_H
#define CDLAB_SPEC_SPEC_H

#include "spec/keys.h"
#include "spec/syntax.h"

/* Of specs, plans and stored runs. A larger one is refused; docs/store.md says when it changes. */
enum { FORMAT = 1 };

typedef struct {
    const char *path;
    const char *profile;
    const json_t *changes; /* a list of "path=value", or NULL */
    const json_t *seed;    /* --seed, a whole number, or NULL */
} spec_request;

/* Applies the request's profile and changes. */
bool spec_apply(json_t *spec, const spec_request *request, cdlab_error *error);
/* A copy with those applied, its ranges listed, the names of `let` written out, and its top-level
 * keys checked but for what sweeps may hold. */
json_t *spec_resolve(cdlab_pool *pool, const json_t *written, const spec_request *request,
                     cdlab_error *error);
bool profile_is_known(const char *name, cdlab_error *error);
bool format_is_known(const json_t *document, cdlab_error *error);

/* ---- paths.c ---- */

/* Each key of `changes` is a path. Objects merge key by key; lists and sweeps are replaced. */
bool paths_merge(json_t *into, const json_t *changes, cdlab_error *error);
/* `changes` is a list of "path=value", or NULL. */
bool spec_apply_changes(cdlab_pool *pool, json_t *object, const json_t *changes,
                        cdlab_error *error);
/* A change of the spec's seed, repeats, stop or record holds for every run, so this removes the
 * values that problems and methods have in its place. `changes` are of either form. */
void make_way_for_changes(json_t *spec, const json_t *changes);
/* Moves the keys that stand beside an "each" into its objects, whose own keys win. */
void share_keys(json_t *value, const char *under);

/* ---- let.c ---- */

/* Writes out the names that `let` gives to expressions, so nothing after the spec knows of them. */
bool let_expand(json_t *spec, cdlab_error *error);

#endif
