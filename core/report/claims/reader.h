/* A spec's claims, checked and with their rows and curves spelled out. */
#ifndef CDLAB_REPORT_CLAIM_READER_H
#define CDLAB_REPORT_CLAIM_READER_H

#include "report/claims/criterion.h"
#include "report/claims/hypotheses.h"
#include "report/claims/published.h"

/* How the draws of an instance are read, in the order of the words of `draws`. */
typedef enum { DRAWS_PLAUSIBLE, DRAWS_EACH, DRAWS_MEDIAN, DRAWS_POOLED } use_of_draws;

typedef struct claim {
    const json_t *keys;
    const char *place; /* "claims[2].rows[0]" */
    size_t block;      /* its index in the spec's list, which its other rows and curves share */
    /* Its statement ends with its row's `for`. A row that has words of its own and gives its
     * evidence needs no such ending. */
    bool selects_as_row;
    const selector *chosen;
    const hypothesis *whenever; /* or NULL */
    const expression *measure;
    const char *evidence;
    use_of_draws draws;
    criterion papers, ours;
    const json_t *differs; /* its keys, or NULL */

    /* Of a claim that is judged by the distribution. */
    const expression *noise;      /* or NULL */
    double reading, within;       /* the second is absolute, and NaN but for some curves */
    const published_curve *curve; /* or NULL, for one value */
    const expression *x;
    const struct claim *against; /* the one whose luck it shares, or NULL */
} claim;

const claim *claims_read(cdlab_pool *pool, const summary *results, size_t *count,
                         cdlab_error *error);

#endif
