/* What the parts of the planner share. */
#ifndef CDLAB_PLAN_PLANNER_H
#define CDLAB_PLAN_PLANNER_H

#include "base/digest.h"
#include "base/values.h"
#include "methods/catalogue.h"
#include "problems/problem.h"

typedef struct {
    catalogue drivers;
    /* What has been learnt of data files, so that one command reads each once. With NULL no file is
     * touched, nothing is sized, and the plan serves only for its labels and pins. */
    json_t *surveyed;
    json_t
        *pinning;   /* without `surveyed`: the same, for a plan that reads files only to pin them */
    bool sketching; /* of a part of a spec, whose methods may name cases that are left out */
    bool reads_no_data; /* files are found but not read, so a plan has no sizes and no true keys */
} planner;

/* One spec while it is planned. */
typedef struct {
    const planner *how;
    const char *profile;
    const json_t *spec;
    const char *folder; /* the spec's */
    json_t *checksums;  /* of the files that commands name */
    digest program;     /* of this executable, once it is needed */
    json_t *warnings;
    bool shows_gap; /* a figure, table or claim reads the duality gap */
    double instances, variants, runs;
} planning;

/* A case while its methods are planned. */
typedef struct {
    json_t *planned;
    const problem_kind *kind;
    const json_t *written; /* its checked keys, the overrides of stop, record and repeats too */
    const json_t *seed;
    json_t *stream; /* what it is, whichever file it came from: it seeds the runs' streams */
} case_draft;

/* The part of `resolved` that `parameters` describe; a "seed" that was left out becomes `seed`. */
json_t *own_settings(cdlab_pool *pool, const cdlab_parameter *parameters, const json_t *resolved,
                     const json_t *seed);

#endif
