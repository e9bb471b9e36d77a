/* Decimal numbers, correctly rounded and the same in every locale. */
#ifndef CDLAB_FORMATS_INPUT_NUMBER_H
#define CDLAB_FORMATS_INPUT_NUMBER_H

#include "cdlab.h"

#include <math.h>
#include <string.h>

#define HOST_IS_BIG_ENDIAN (__BYTE_ORDER__ == __ORDER_BIG_ENDIAN__)

static inline bool is_digit(char c)
{
    return c >= '0' && c <= '9';
}

/* Appends the digits at `at` to `digits`, modulo 2^64, and returns their end. While eight bytes lie
 * before `limit` they are taken as one word, and joined in pairs, fours and eights. */
static inline const char *digits_read(const char *at, const char *limit, uint64_t *digits)
{
    static const uint32_t shift[] = {1, 10, 100, 1000, 10000, 100000, 1000000, 10000000, 100000000};
    const uint64_t bytes = 0x0101010101010101;
    while (is_digit(*at) && limit - at >= 8) {
        uint64_t word;
        memcpy(&word, at, sizeof word);
        word = (HOST_IS_BIG_ENDIAN ? __builtin_bswap64(word) : word) ^ '0' * bytes;
        const uint64_t above_nine = (word | (word + (0x80 - 10) * bytes)) & 0x80 * bytes;
        const int count = above_nine ? __builtin_ctzll(above_nine) / 8 : 8;
        word <<= 64 - 8 * count;
        word = (word * 10 + (word >> 8)) & 0x00ff00ff00ff00ff;
        word = (word * 100 + (word >> 16)) & 0x0000ffff0000ffff;
        *digits = *digits * shift[count] + (uint32_t)(word * 10000 + (word >> 32));
        at += count;
    }
    for (; is_digit(*at); at++)
        *digits = 10 * *digits + (uint64_t)(*at - '0');
    return at;
}

/* Reads the number that `text` starts with, whose decimal mark is `mark`, and returns its end.
 * NULL if there is none or it is not finite. Takes a typographic minus and Fortran's exponents
 * (1.5D+02, 1.5-102). `limit` is any place up to the text's NUL, and only affects the speed. */
const char *number_read(const char *text, const char *limit, char mark, double *value);

#endif
