/* Verdicts on what a paper printed. */
#ifndef CDLAB_REPORT_CLAIMS_H
#define CDLAB_REPORT_CLAIMS_H

#include "report/claims/vocabulary.h"
#include "store/summary.h"

/* One object for each claim or row of the spec, as in claims.json. On an outline this only checks
 * them. Errors read "claims[2].measure: cause". */
json_t *claims_judge(cdlab_pool *pool, const summary *results, cdlab_error *error);

#endif
