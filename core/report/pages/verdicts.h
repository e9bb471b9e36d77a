/* The claims and their counts, in HTML. */
#ifndef CDLAB_REPORT_VERDICTS_H
#define CDLAB_REPORT_VERDICTS_H

#include "report/pages/tally.h"

#include <stdio.h>

/* A row for each kind of evidence, and a column for each outcome that occurs. */
void verdicts_counts(const tally *counted, FILE *out);
/* What the outcomes and the kinds of evidence mean. */
void verdicts_key(FILE *out);
/* The counts of the outcomes as a bar, and in words. */
void verdicts_bar(const counts *counted, FILE *out);
/* A chapter's claims that failed or differ, in the open; and a section's others, in a fold for each
 * outcome. Each claim has an address, and going there opens its fold. */
void verdicts_differences(cdlab_pool *pool, const json_t *chapter, FILE *out);
void verdicts_others(cdlab_pool *pool, const json_t *section, FILE *out);

#endif
