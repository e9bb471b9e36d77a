/* One claim at all of its matches. */
#ifndef CDLAB_REPORT_SURVEY_H
#define CDLAB_REPORT_SURVEY_H

#include "report/claims/finding.h"

typedef struct {
    finding worst;
    size_t matches;    /* that were judged */
    size_t left_out;   /* matches at which its theorem does not apply, or cannot be tested */
    const char *unmet; /* why, for the first of those */
    bool labels_vary, values_vary;
    dependencies seen;
} survey;

/* For one case: how many values or curves were judged by the distribution, and their summed shares
 * outside the 95% band. */
typedef struct {
    double judged, outside;
} band_count;

/* Adds to `bands`, which has a count for each case. */
survey survey_of(cdlab_pool *pool, const claim *c, const summary *results, band_count *bands);

#endif
