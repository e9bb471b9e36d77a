/* What is left in a spec's folder of figures and tables that the spec no longer has. */
#ifndef CDLAB_REPORT_STALE_H
#define CDLAB_REPORT_STALE_H

#include "store/summary.h"

/* Removes the files that cdlab wrote for any figure or table that is not among `items`. A user's
 * files stay, and so does a figure's folder that was copied under another name. */
void stale_remove(const summary *results, const char *folder, const json_t *items);

#endif
