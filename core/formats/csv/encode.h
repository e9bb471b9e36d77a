/* Numbers for the fields of a CSV file that hold none: the options "indicators" and "missing". */
#ifndef CDLAB_FORMATS_CSV_ENCODE_H
#define CDLAB_FORMATS_CSV_ENCODE_H

#include "formats/csv/columns.h"

typedef enum { MISSING_REFUSED, MISSING_DROP, MISSING_MEAN, MISSING_ZERO } missing_rule;

missing_rule csv_missing_rule(const reading *file);
/* Whether the column's current field stands for a missing value. Infinity does not. */
bool csv_is_missing(const csv_column *column);
/* Whether the rule leaves the current row out. Each rule does if the row has no label. */
bool csv_drops_row(const csv_table *table, missing_rule rule);

/* Finds the categories, their levels and the means that the options call for, in a table of at most
 * `rows` rows, and notes what will be done. `filled` is the count of entries that means will add.
 */
bool csv_encode(const csv_table *table, size_t rows, size_t *filled);
/* The place among the column's levels of its current field. */
size_t csv_level_of(const csv_column *column);

#endif
