/* What the parts of the planner share. */
#ifndef CDLAB_PLAN_PLANNER_H
#define CDLAB_PLAN_PLANNER_H

#include "base/digest.h"
#include "plan/plan.h"
#include "problems/problem.h"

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

/* One case while it and its methods are planned. */
typedef struct {
    planning *state;
    cdlab_pool *pool; /* lasts no longer */
    cdlab_error *error;
    const problem_kind *kind;
    const json_t *written; /* its checked keys, the overrides of stop, record and repeats too */
    json_t *seed, *settings, *source;
    json_t *asked;   /* the source that the spec asked for, which the pin covers */
    json_t *content; /* what decides its entries, with its settings, which the key covers */
    json_t *stream;  /* what it is, whichever file it came from: it seeds the runs' streams */
    json_t *planned;
} case_draft;

/* ---- case.c, method.c and source.c ---- */

/* The variants of these two are a spec's cases, and the entries that are tried on each. */
json_t *sweep_of_cases(cdlab_pool *pool, const json_t *spec);
json_t *sweep_of_methods(cdlab_pool *pool, const json_t *spec);

typedef struct method_entry method_entry;

/* All three take what sweep_expand made of those. */
bool plan_case(case_draft *it, const json_t *variant);
method_entry *read_entries(cdlab_pool *pool, const json_t *variants, cdlab_error *error);
bool plan_methods(const case_draft *it, const method_entry *entries);
/* Against the set of `ids` that the cases have. */
bool check_case_ids(const method_entry *entries, const json_t *ids, json_t *warnings,
                    cdlab_error *error);
/* Checks and sizes the source that a case names, without keeping it. */
bool plan_source(case_draft *it);

/* The part of `resolved` that `parameters` describe; a "seed" that was left out becomes `seed`. */
json_t *own_settings(cdlab_pool *pool, const cdlab_parameter *parameters, const json_t *resolved,
                     json_t *seed);
/* What the solver or a method's `accepts` can know of the case before it is built. */
cdlab_outline case_outline(const case_draft *it);

/* ---- commands.c: the method `external`, whose results depend on files as well ---- */

/* Gives a planned method the `folder` where its command starts, and as `sources` a checksum of the
 * files that it runs. Warns of `files` that are not there. */
void command_plan(const case_draft *it, json_t *planned);
/* The settings as pins and random streams know them. A file outside the spec's folder counts by its
 * name alone, since a copy of the study has it beside the spec. */
json_t *command_identity(cdlab_pool *pool, const json_t *settings);
/* The name of the first argument that looks like a script, or else of the program. */
const char *command_name(cdlab_pool *pool, const json_t *settings, bool with_arguments);

/* ---- identity.c ----
 * A key names a result in the store, and covers all that decides it. A pin is short, and covers the
 * settings of a case or a method whatever the code or the bytes of a file: it tells whether a spec
 * still asks for what its claims are about. */

enum { PIN_LENGTH = 6 };

/* What changes whenever the code behind this descriptor does. */
json_t *revision_of(planning *state, const void *descriptor);
/* The same for a loss, penalty or pick rule of the program's that the settings name; else NULL. */
json_t *revision_of_parts(planning *state, const json_t *settings);
/* Both take over `identity`. */
json_t *key_of(json_t *identity);
json_t *pin_of(const planning *state, json_t *identity);
/* Their distinct pins, separated by spaces. */
const char *pins_of_plans(cdlab_pool *pool, const json_t *const *plans, size_t count);
/* Marks each case and method whose pin is not in `pinned` as edited. NULL marks none. */
void pins_mark_edits(json_t *cases, const char *pinned);
/* A checksum of a file's entries and labels, however they are written. It is JSON's null for a
 * public set that is what its name says, so that a spec can be pinned where the set is missing. */
json_t *data_numbers(cdlab_pool *scratch, const char *path, const cdlab_source *source);

/* A seed made of two. It has 31 bits, which a solver in any language takes. */
json_t *seed_mixed(const char *purpose, const json_t *seed, double with);

#endif
