/* Claims counted by their evidence and their outcome, and a claim's numbers as they are shown. */
#ifndef CDLAB_REPORT_TALLY_H
#define CDLAB_REPORT_TALLY_H

#include "base/values.h"

/* The verdicts, with matches on inferred settings kept apart from the others. */
typedef enum {
    OUTCOME_REPRODUCED,
    OUTCOME_INFERRED,
    OUTCOME_DIFFERS,
    OUTCOME_NOT_RUN,
    OUTCOME_FAILED,
    OUTCOMES
} outcome;

/* The last kind is `ours`, which is not the paper's and is in no total. */
enum { EVIDENCE_KINDS = 6, PAPERS_KINDS = EVIDENCE_KINDS - 1 };

typedef struct {
    const char *name, *meaning;
} term;
extern const term outcome_terms[OUTCOMES], evidence_terms[EVIDENCE_KINDS];

typedef struct {
    size_t of[OUTCOMES], all;
} counts;

/* How far off a number or a curve could have been and still have matched. */
enum { WITHIN_10_PERCENT, WITHIN_30_PERCENT, LOOSER, RESOLUTIONS };
extern const char *const resolution_names[RESOLUTIONS];

/* The numbers of one row of a printed table count once: with the worst verdict that they were
 * given, and the resolution of the first. */
typedef struct {
    counts by_evidence[EVIDENCE_KINDS], papers;
    counts by_resolution[RESOLUTIONS]; /* of the papers' numbers and curves that match */
    counts slack; /* theorems that hold but are over 100 times slack; in no other count */
} tally;

outcome outcome_of(const json_t *claim);
tally tally_of(const json_t *claims);
/* "40 published claims: 30 reproduced, ...": a sentence or more, without the last stop. */
const char *tally_headline(cdlab_pool *pool, const tally *counted);
/* The chapter's finding, or NULL if its `claims` do not bear it out: if any failed, or one that its
 * `rests_on` names by id is missing or was not run, or without that key if none was run. */
const char *finding_that_stands(const json_t *chapter);

/* `published`, `measured` or any other field; "–" if it has none. */
const char *claim_field(cdlab_pool *pool, const json_t *claim, const char *key);
/* "470 to 510, resolution 1.08" or "slack 12", or NULL. */
const char *claim_spread(cdlab_pool *pool, const json_t *claim);
/* Which curve or row of a statement it is, or NULL. */
const char *claim_subject(cdlab_pool *pool, const json_t *claim);

#endif
