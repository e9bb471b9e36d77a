/* Decimal numbers, correctly rounded and the same in every locale. */
#ifndef CDLAB_FORMATS_NUMBER_H
#define CDLAB_FORMATS_NUMBER_H

#include "cdlab.h"

static inline bool is_digit(char c)
{
    return c >= '0' && c <= '9';
}

/* Reads the number that `text` starts with, whose decimal mark is `mark`, and returns its end.
 * NULL if there is none or it is not finite. Takes a typographic minus and Fortran's exponents
 * (1.5D+02, 1.5-102). */
const char *number_read(const char *text, char mark, double *value);

#endif
