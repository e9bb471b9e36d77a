/* What the parts of the planner share. */
#ifndef CDLAB_HARNESS_PLANNING_H
#define CDLAB_HARNESS_PLANNING_H

#include "harness/plan.h"
#include "problems/problem.h"

typedef struct {
    const planner *how;
    const char *profile;
    const char *folder; /* the spec's */
    json_t *revisions;  /* of the drivers met so far */
    double runs, variants;
} planning;

/* A case while its methods are planned. */
typedef struct {
    json_t *planned;
    const problem_kind *kind;
    const json_t *written; /* its checked keys, the overrides of stop, record and repeats too */
    const json_t *seed;
    json_t *nature; /* what it is, whichever file it came from: it seeds the runs' streams */
} case_draft;

/* Each of these takes a variant from sweep_expand and adds to the plan what outlives `scratch`. */
bool plan_case(cdlab_pool *scratch, planning *state, const json_t *variant, case_draft *instance,
               cdlab_error *error);
bool plan_methods(cdlab_pool *scratch, planning *state, const case_draft *instance,
                  const json_t *variant, cdlab_error *error);

/* The part of `resolved` that `parameters` describe; a "seed" that was left out becomes `seed`. */
json_t *own_settings(cdlab_pool *pool, const cdlab_parameter *parameters, const json_t *resolved,
                     const json_t *seed);
/* What changes whenever the code behind this descriptor does. */
json_t *revision_of(planning *state, const void *descriptor);
/* The checksum of `identity`, which it takes over: in full for a key, and short for a pin. */
json_t *key_of(json_t *identity);
json_t *pin_of(const planning *state, json_t *identity);

/* `pattern` with each {key} replaced by that setting, and then ", key = value" for each of `extra`
 * that the pattern does not show. */
json_t *make_label(cdlab_pool *pool, const char *pattern, const json_t *settings,
                   const json_t *extra);
/* Numbers the repeats among the labels of a list of cases or methods. A method marked "own_label"
 * keeps what its spec wrote, so that its variants in several panels can share a legend's entry. */
void tell_labels_apart(json_t *items);

#endif
