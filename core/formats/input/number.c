/* A number is digits * 10^exponent. The short ways below round once, and so round correctly; what
 * is too long for them goes to strtod. */
#include "formats/input/number.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

__extension__ typedef unsigned __int128 uint128;

enum {
    DIGITS_IN_64_BITS = 19,
    FIVES_IN_53_BITS = 22,
    FIVES_IN_63_BITS = 27,
    DECISIVE_DIGITS = 768 /* no point halfway between two doubles has more */
};

static const uint64_t power_of_five[FIVES_IN_63_BITS + 1] = {1,
                                                             5,
                                                             25,
                                                             125,
                                                             625,
                                                             3125,
                                                             15625,
                                                             78125,
                                                             390625,
                                                             1953125,
                                                             9765625,
                                                             48828125,
                                                             244140625,
                                                             1220703125,
                                                             6103515625,
                                                             30517578125,
                                                             152587890625,
                                                             762939453125,
                                                             3814697265625,
                                                             19073486328125,
                                                             95367431640625,
                                                             476837158203125,
                                                             2384185791015625,
                                                             11920928955078125,
                                                             59604644775390625,
                                                             298023223876953125,
                                                             1490116119384765625,
                                                             7450580596923828125};

static const double power_of_ten[FIVES_IN_53_BITS + 1] = {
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

static double power_of_two(int exponent)
{
    const uint64_t bits = (uint64_t)(1023 + exponent) << 52;
    double power;
    memcpy(&power, &bits, sizeof power);
    return power;
}

/* digits / 10^k. The quotient has 63 or 64 bits, and a remainder sets the last of them, so that the
 * conversion to double sees on which side of a tie the true value lies. */
static double divide_exactly(uint64_t digits, int k)
{
    const int up = __builtin_clzll(digits), down = __builtin_clzll(power_of_five[k]);
    const uint128 numerator = (uint128)(digits << up) << 63;
    const uint64_t divisor = power_of_five[k] << down, quotient = (uint64_t)(numerator / divisor);
    const bool inexact = (uint128)quotient * divisor != numerator;
    return (double)(quotient | inexact) * power_of_two(down - up - 63 - k);
}

static double scale(uint64_t digits, int exponent)
{
    const int k = abs(exponent);
    if (digits <= UINT64_C(1) << 53 && k <= FIVES_IN_53_BITS)
        return exponent < 0 ? (double)digits / power_of_ten[k] : (double)digits * power_of_ten[k];
    if (exponent >= 0)
        return (double)((uint128)digits * power_of_five[k]) * power_of_two(k);
    return digits ? divide_exactly(digits, k) : 0;
}

/* Written without a decimal mark, the number means the same to strtod in every locale. Digits past
 * the decisive ones matter only by whether any is nonzero. */
static double scale_slowly(const char *start, const char *end, int64_t exponent)
{
    char plain[DECISIVE_DIGITS + 32] = "0";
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

static bool fits_in_64_bits(const char *start, const char *end, char mark)
{
    while (end - start > DIGITS_IN_64_BITS && (*start == '0' || *start == mark))
        start++;
    return end - start <= DIGITS_IN_64_BITS ||
           (end - start == DIGITS_IN_64_BITS + 1 && memchr(start, mark, DIGITS_IN_64_BITS + 1));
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

    const bool quick = llabs(exponent) <= FIVES_IN_63_BITS && fits_in_64_bits(start, last, mark);
    const double size = quick ? scale(digits, (int)exponent) : scale_slowly(start, last, exponent);
    *value = negative ? -size : size;
    return isfinite(size) ? end : NULL;
}
