/* A number is digits * 10^exponent. Where both factors are exact, one multiplication or division
 * rounds it correctly (Clinger, 1990). All other numbers go to strtod. */
#include "formats/input/number.h"

#include <float.h>
#include <stdio.h>
#include <stdlib.h>

enum {
    DIGITS_IN_64_BITS = 19,
    DOUBLE_POWER = 22,    /* the largest exponent whose power is exact in a double */
    WIDE_POWER = 27,      /* and in 64 bits */
    DECISIVE_DIGITS = 768 /* no point halfway between two doubles has more */
};

static const long double ten_to[WIDE_POWER + 1] = {1e0L,  1e1L,  1e2L,  1e3L,  1e4L,  1e5L,  1e6L,
                                                   1e7L,  1e8L,  1e9L,  1e10L, 1e11L, 1e12L, 1e13L,
                                                   1e14L, 1e15L, 1e16L, 1e17L, 1e18L, 1e19L, 1e20L,
                                                   1e21L, 1e22L, 1e23L, 1e24L, 1e25L, 1e26L, 1e27L};

/* Fortran drops the letter when the exponent has three digits. */
static bool is_bare_exponent(const char *at)
{
    return (*at == '+' || *at == '-') && is_digit(at[1]) && is_digit(at[2]) && is_digit(at[3]) &&
           !is_digit(at[4]) && at[1] != '0';
}

static const char *read_exponent(const char *start, bool after_fraction, int64_t *exponent)
{
    const char letter = (char)(*start | ('a' - 'A'));
    const bool lettered = letter == 'e' || letter == 'd';
    if (!lettered && !(after_fraction && is_bare_exponent(start)))
        return start;
    const char *sign = start + lettered, *at = sign + (*sign == '+' || *sign == '-');
    if (!is_digit(*at))
        return start;
    int64_t size = 0;
    for (; is_digit(*at); at++)
        size = size < INT64_MAX / 100 ? 10 * size + (*at - '0') : size;
    *exponent += *sign == '-' ? -size : size;
    return at;
}

/* NaN where it cannot be sure. NumPy writes 19 digits, which need a long double. To round that
 * again is right unless it lies halfway between two doubles, where the one mirrors the other. */
static double scale_quickly(uint64_t digits, int64_t exponent)
{
    const int64_t power = llabs(exponent);
    if (digits <= UINT64_C(1) << DBL_MANT_DIG && power <= DOUBLE_POWER) {
        const double factor = (double)ten_to[power];
        return exponent < 0 ? (double)digits / factor : (double)digits * factor;
    }
    if (power > WIDE_POWER || (LDBL_MANT_DIG != 64 && LDBL_MANT_DIG != 113))
        return NAN;
    const long double wide = exponent < 0 ? digits / ten_to[power] : digits * ten_to[power];
    const double nearest = (double)wide;
    const long double mirror = 2 * wide - nearest;
    const bool halfway = mirror != nearest && mirror == (double)mirror;
    return halfway ? NAN : nearest;
}

/* Written without a decimal mark, the number means the same to strtod in every locale. Digits past
 * the decisive ones matter only by whether any is nonzero. */
static double scale_slowly(const char *start, const char *end, int64_t exponent)
{
    char plain[DECISIVE_DIGITS + 32];
    plain[0] = '0';
    size_t length = 1;
    bool more = false;
    for (const char *at = start; at < end; at++) {
        if (!is_digit(*at) || (*at == '0' && length == 1))
            continue;
        if (length <= DECISIVE_DIGITS) {
            plain[length++] = *at;
        } else {
            more |= *at != '0';
            exponent++;
        }
    }
    snprintf(plain + length, sizeof plain - length, "%de%lld", more, (long long)exponent - 1);
    return strtod(plain, NULL);
}

const char *number_read(const char *text, const char *limit, char mark, double *value)
{
    const bool typographic = text[0] == '\xe2' && text[1] == '\x88' && text[2] == '\x92';
    const bool negative = *text == '-' || typographic;
    const char *start = text + (typographic ? 3 : negative || *text == '+');

    uint64_t digits = 0;
    const char *point = digits_read(start, start, &digits); /* mostly one digit */
    const bool marked = *point == mark;
    const char *last = marked ? digits_read(point + 1, limit, &digits) : point;
    if (last - start == marked)
        return NULL;
    int64_t exponent = marked ? point + 1 - last : 0;
    const char *end = read_exponent(last, marked, &exponent);

    const char *leading = start;
    while (last - leading > DIGITS_IN_64_BITS && (*leading == '0' || *leading == mark))
        leading++;
    const bool fits = last - leading - (marked && leading <= point) <= DIGITS_IN_64_BITS;
    double size = fits ? scale_quickly(digits, exponent) : NAN;
    if (isnan(size))
        size = scale_slowly(start, last, exponent);
    *value = negative ? -size : size;
    return isfinite(size) ? end : NULL;
}
