/* What `cdlab fit` writes for a spec: fit.json and coefficients.csv. */
#ifndef CDLAB_REPORT_FITS_H
#define CDLAB_REPORT_FITS_H

#include "plan/planned.h"

typedef struct {
    const cdlab_fitted *fit; /* NULL if the case was not reached */
    const json_t *headings;  /* of the data's columns; empty if it has none */
} fitted_case;

/* Refuses a folder in which the files would take the place of a user's. */
bool fits_may_write(const char *folder, const spec_plan *plan, cdlab_error *error);
/* `cases` has an entry for each of the plan's. */
bool fits_write(const char *folder, const spec_plan *plan, const fitted_case *cases,
                cdlab_error *error);
/* "duality gap", "stationarity" or "residual" */
const char *fits_test_name(cdlab_test test);

#endif
