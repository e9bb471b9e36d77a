/* What in a table is no feature of a sample: from the options, or else from its content. */
#ifndef CDLAB_FORMATS_CSV_USES_H
#define CDLAB_FORMATS_CSV_USES_H

#include "formats/csv/columns.h"

/* Ends the table before a last row of totals. */
bool csv_find_totals(csv_table *table);
/* Refuses the current row if it is named as a total. */
bool csv_check_not_total(const csv_table *table);
/* Gives each column its use. */
bool csv_assign_columns(const csv_table *table);

#endif
