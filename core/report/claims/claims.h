/* Verdicts on what a paper printed. */
#ifndef CDLAB_REPORT_CLAIMS_H
#define CDLAB_REPORT_CLAIMS_H

#include "store/summary.h"

/* The keys of a claim and of its `differs`, for `cdlab list` and the JSON Schema. */
extern const cdlab_parameter claim_parameters[], differs_parameters[];

/* From best to worst. */
typedef enum { REPRODUCED, DIFFERS, NOT_RUN, FAILED, VERDICTS } claim_verdict;
extern const char *const verdict_names[VERDICTS];

/* One object for each claim or row of the spec, as in claims.json. On an outline this only checks
 * them. Errors read "claims[2].measure: cause". */
json_t *claims_judge(cdlab_pool *pool, const summary *results, cdlab_error *error);

#endif
