/* A number is digits * 10^exponent. Where both factors are exact as doubles, one multiplication or
 * division rounds it correctly (Clinger, 1990). All other numbers go to strtod. */
#include "formats/input/number.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum {
    DIGITS_IN_64_BITS = 19,
    LARGEST_EXACT_POWER = 22,
    DECISIVE_DIGITS = 768 /* no point halfway between two doubles has more */
};

static const double power_of_ten[LARGEST_EXACT_POWER + 1] = {
    1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,  1e8,  1e9,  1e10, 1e11,
    1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};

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

static double scale(double digits, int64_t exponent)
{
    return exponent < 0 ? digits / power_of_ten[-exponent] : digits * power_of_ten[exponent];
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

    const bool exact = last - start <= DIGITS_IN_64_BITS && digits <= UINT64_C(1) << 53 &&
                       llabs(exponent) <= LARGEST_EXACT_POWER;
    const double size =
        exact ? scale((double)digits, exponent) : scale_slowly(start, last, exponent);
    *value = negative ? -size : size;
    return isfinite(size) ? end : NULL;
}
