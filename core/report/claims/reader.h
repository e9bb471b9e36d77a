/* A spec's claims, checked and with their rows and curves spelled out. */
#ifndef CDLAB_REPORT_CLAIM_READER_H
#define CDLAB_REPORT_CLAIM_READER_H

#include "report/claims/claims.h"
#include "report/claims/criterion.h"
#include "report/claims/published.h"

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
