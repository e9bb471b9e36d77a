/* Numbers and lists as a reader sees them. Text is never NULL, even if memory ran out. */
#ifndef CDLAB_REPORT_TYPESET_WORDING_H
#define CDLAB_REPORT_TYPESET_WORDING_H

#include "base/pool.h"
#include "base/spelling.h"

/* "120613", "0.2500", "6.021e-10", "inf". Whole numbers are shown whole, and NaN as nothing. */
const char *number_show(cdlab_pool *pool, double value, int digits);
/* With each word such as "6e-10" or "inf" between dollars. NULL gives NULL. */
const char *numbers_typeset(cdlab_pool *pool, const char *text);
/* The fewest significant digits that lose nothing of it. */
int digits_to_keep(double value);
/* `between` is left out beside an empty text. */
const char *texts_joined(cdlab_pool *pool, const char *list, const char *between, const char *item);
const char *sentences_joined(cdlab_pool *pool, const json_t *sentences);
/* The first few keys of an object that stands for a set, and how many more there are. */
const char *set_listed(cdlab_pool *pool, const json_t *set, const char *separator);
/* Numbers texts from 0, as they first come. `ranks` is an object that remembers them. */
size_t rank_among(json_t *ranks, const char *text);

#endif
