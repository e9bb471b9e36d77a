/* Numbers and lists as a reader sees them. Text is never NULL, even if memory ran out. */
#ifndef CDLAB_BASE_WORDING_H
#define CDLAB_BASE_WORDING_H

#include "base/spelling.h"

#include <stdio.h>

/* "120613", "0.2500", "6.021e-10", "inf". Whole numbers are shown whole, and NaN as nothing. */
const char *number_show(cdlab_pool *pool, double value, int digits);
/* "2.50e-1", and the -1 of that. */
const char *number_scientific(cdlab_pool *pool, double value, int digits);
int exponent_of(double value, int digits);
/* For a file: it reads back exactly, or is not finite. */
void number_write(FILE *out, const char *before, double number, const char *if_not_finite);
/* With each word such as "6e-10" or "inf" between dollars. NULL gives NULL. */
const char *numbers_typeset(cdlab_pool *pool, const char *text);
/* The fewest significant digits that lose nothing of it. */
int digits_to_keep(double value);
const char *plural(size_t count);

/* In characters of UTF-8. */
int text_width(const char *text);
/* Its whole characters within `most` bytes, and "..." if there are more. NULL if memory runs out.
 */
char *text_cut(cdlab_pool *pool, const char *text, size_t most);
/* `between` is left out beside an empty text. */
const char *texts_joined(cdlab_pool *pool, const char *list, const char *between, const char *item);
/* The texts of a list, or the keys of an object. */
const char *all_joined(cdlab_pool *pool, const json_t *texts, const char *between);
/* The first few keys of an object that stands for a set, and how many more there are. */
const char *set_listed(cdlab_pool *pool, const json_t *set, const char *separator);
/* Numbers texts from 0, as they first come. `ranks` is an object that remembers them. */
size_t rank_among(json_t *ranks, const char *text);

#endif
