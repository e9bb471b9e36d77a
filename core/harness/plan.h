/* A plan is a spec with every sweep expanded, every default filled in, and the key under which each
 * result is stored. It is JSON (docs/store.md) and is kept beside the results, so that any later
 * program can draw them without knowing their methods. */
#ifndef CDLAB_HARNESS_PLAN_H
#define CDLAB_HARNESS_PLAN_H

#include "harness/spec.h"
#include "methods/catalogue.h"

/* For one spec. A variant is one method, with one value of each setting, on one case. */
enum { MOST_CASES = 10000, MOST_VARIANTS = 100000, MOST_RUNS = 1000000 };

typedef struct {
    catalogue drivers;
    /* What has been learnt of data files, so that one command reads each once. With NULL no file is
     * touched, nothing is sized, and the plan serves only for its labels and pins. */
    json_t *surveyed;
} planner;

/* Errors name the file and the key. */
json_t *plan_file(cdlab_pool *pool, const planner *how, const spec_request *request,
                  cdlab_error *error);
json_t *plan_document(cdlab_pool *pool, const planner *how, const json_t *written,
                      const spec_request *request, cdlab_error *error);

#endif
