/* The line under a figure or a table that says what it was made with. */
#ifndef CDLAB_REPORT_TYPESET_MADE_WITH_H
#define CDLAB_REPORT_TYPESET_MADE_WITH_H

#include "store/summary.h"

/* "n = 5000; 10 repeats; standard profile", for the cases and methods that `chosen` (a selector's
 * text, or NULL) matches. Never NULL. */
const char *made_with(cdlab_pool *pool, const summary *results, const char *chosen);

#endif
