/* Every recorded point of a spec, as one tidy table for pandas and R. */
#ifndef CDLAB_REPORT_CURVES_CSV_H
#define CDLAB_REPORT_CURVES_CSV_H

#include "store/summary.h"

/* "curves.csv", unless one of the spec's own tables has that name. */
const char *curves_csv_name(const summary *results);
bool curves_csv_write(const summary *results, const char *folder, cdlab_error *error);

#endif
