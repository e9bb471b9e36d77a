/* A spec file as the planner takes it: parsed, with its profile and the user's changes applied. */
#ifndef CDLAB_SPEC_SPEC_H
#define CDLAB_SPEC_SPEC_H

#include "base/values.h"
#include "spec/keys.h"
#include "spec/paths.h"

/* Of specs, plans and stored runs. A larger one is refused; docs/store.md says when it changes. */
enum { FORMAT = 1 };

typedef struct {
    const char *path;
    const char *profile;
    const json_t *changes; /* a list of "path=value", or NULL */
    const json_t *seed;    /* --seed, a whole number, or NULL */
} spec_request;

/* The JSON in a text file as people save it, comments and all. Errors name the file and the line.
 */
json_t *spec_parse_file(cdlab_pool *pool, const char *path, cdlab_error *error);
json_t *spec_parse_text(cdlab_pool *pool, const char *path, const char *text, size_t size,
                        cdlab_error *error);
/* A copy of `written` with the request's profile and changes applied. */
json_t *spec_apply(cdlab_pool *pool, const json_t *written, const spec_request *request,
                   cdlab_error *error);
/* The same with its ranges listed, the names of `let` written out, and its top-level keys checked
 * but for what sweeps may hold. */
json_t *spec_resolve(cdlab_pool *pool, const json_t *written, const spec_request *request,
                     cdlab_error *error);

/* Whether its `keep` lists "x", or "solution". */
bool spec_keeps(const json_t *spec, const char *vector);

bool profile_is_known(const char *name, cdlab_error *error);
bool plan_is_of_this_release(const json_t *plan);
bool format_is_known(const json_t *document, cdlab_error *error);

#endif
