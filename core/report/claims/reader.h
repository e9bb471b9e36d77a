/* A spec's claims, checked and with their rows and curves spelled out. */
#ifndef CDLAB_REPORT_CLAIM_READER_H
#define CDLAB_REPORT_CLAIM_READER_H

#include "report/claims/claims.h"
#include "report/claims/published.h"

/* ---- criterion.c ---- */

typedef struct {
    double published, expected;
    bool is_ours;             /* a distance is from the second of those, and not the first */
    double tolerance, within; /* the distance, as a share or as it is; the other is 0 */
    const expression *holds;  /* or NULL, for a distance */
    const char *in_words;     /* "within 3% of 2255"; NULL if there is no such check */
} criterion;

/* How many of `tolerance`, `within` and `holds` the object has. */
size_t criterion_count(const json_t *keys);
/* The first three members of `test` arrive set. */
bool criterion_read(cdlab_pool *pool, const json_t *keys, criterion *test, cdlab_error *error);

/* A condition that cannot be evaluated is not met, and says why in `error`. */
typedef struct {
    bool met, broken;
    check_margin by;
    bool undecided; /* it read something that is not a number */
} trial;

/* `seen` may be NULL. */
trial criterion_try(const criterion *test, double measured, scope where, dependencies *seen,
                    cdlab_error *error);

/* ---- reader.c ---- */

/* How the draws of an instance are read. */
typedef enum { DRAWS_PLAUSIBLE, DRAWS_EACH, DRAWS_MEDIAN, DRAWS_POOLED } use_of_draws;

typedef struct claim claim;

/* One item of the spec's list: a claim, or one for each of its rows or curves. */
typedef struct {
    size_t count;
    claim *claims;
} claim_block;

struct claim {
    const json_t *keys;
    const char *place; /* "claims[2].rows[0]" */
    const claim_block *block;
    /* Its statement ends with its row's `for`. A row that has words of its own and gives its
     * evidence needs no such ending. */
    bool selects_as_row;
    bool is_current; /* written for the spec as it now stands, as one that a variation adds is */
    const char *other_profile; /* "smoke or paper" if it is only for those; else NULL */
    const selector *chosen;
    const expression *measure, *whenever; /* the second may be NULL */
    const char *evidence;
    use_of_draws draws;
    criterion papers, ours;
    const json_t *differs; /* its keys, or NULL */

    /* Of a claim that is judged by the distribution. */
    const expression *noise;      /* or NULL */
    double reading, within;       /* the second is absolute, and NaN but for some curves */
    const published_curve *curve; /* or NULL, for one value */
    const expression *x;
    const selector *against; /* the others of its block whose luck it shares, or NULL */
};

const claim_block *claims_read(cdlab_pool *pool, const summary *results, size_t item,
                               cdlab_error *error);

#endif
