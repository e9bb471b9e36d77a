#include "base/wording.h"
#include "base/draft.h"
#include "base/members.h"

#include <float.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int exponent_of(double value, int digits)
{
    char text[64];
    snprintf(text, sizeof text, "%.*e", digits - 1, value);
    return (int)strtol(strchr(text, 'e') + 1, NULL, 10);
}

const char *number_scientific(cdlab_pool *pool, double value, int digits)
{
    const char *text = phrase(pool, "%.*e", digits - 1, value);
    return phrase(pool, "%.*se%d", (int)strcspn(text, "e"), text, exponent_of(value, digits));
}

const char *number_show(cdlab_pool *pool, double value, int digits)
{
    if (!isfinite(value))
        return isnan(value) ? "" : value > 0 ? "inf" : "-inf";
    if (value == floor(value) && fabs(value) < 1e12)
        return phrase(pool, "%.0f", value + 0.0); /* the sum turns -0 into 0 */

    const int exponent = exponent_of(value, digits), decimals = digits - 1 - exponent;
    if (exponent < -3 || exponent > 6)
        return number_scientific(pool, value, digits);
    return phrase(pool, "%.*f", decimals > 0 ? decimals : 0, value);
}

/* Most are whole, and printf is slow with a double. */
void number_write(FILE *out, const char *before, double number, const char *if_not_finite)
{
    fputs(before, out);
    if (number == 0 || !isfinite(number))
        fputs(number == 0 ? "0" : if_not_finite, out);
    else if (number == floor(number) && fabs(number) < 1e15)
        fprintf(out, "%lld", (long long)number);
    else
        fprintf(out, "%.17g", number);
}

int digits_to_keep(double value)
{
    for (int digits = 1; digits < DBL_DECIMAL_DIG; digits++) {
        char text[32];
        snprintf(text, sizeof text, "%.*g", digits, value);
        if (strtod(text, NULL) == value)
            return digits;
    }
    return DBL_DECIMAL_DIG;
}

const char *numbers_typeset(cdlab_pool *pool, const char *text)
{
    if (!text || strchr(text, '$'))
        return text;
    char *done = cdlab_take(pool, 2 * strlen(text) + 2, 1), *next = done;
    while (done && *text) {
        char *end;
        const int length = (int)strcspn(text, " ");
        const double value = strtod(text, &end);
        const bool set = length && end == text + length &&
                         (value < 0 || isinf(value) || memchr(text, 'e', (size_t)length));
        next += sprintf(next, set ? "$%.*s$%s" : "%.*s%s", length, text, text[length] ? " " : "");
        text += length + (text[length] != 0);
    }
    return or_empty(done);
}

const char *plural(size_t count)
{
    return count == 1 ? "" : "s";
}

int text_width(const char *text)
{
    int width = 0;
    for (; *text; text++)
        width += (*text & 0xc0) != 0x80;
    return width;
}

char *text_cut(cdlab_pool *pool, const char *text, size_t most)
{
    size_t length = strnlen(text, most);
    while (length && (text[length] & 0xc0) == 0x80)
        length--;
    return pool_format(pool, "%.*s%s", (int)length, text, text[length] ? "..." : "");
}

const char *texts_joined(cdlab_pool *pool, const char *list, const char *between, const char *item)
{
    return phrase(pool, "%s%s%s", list, *list && *item ? between : "", item);
}

const char *all_joined(cdlab_pool *pool, const json_t *texts, const char *between)
{
    draft *all = draft_create(pool, IGNORE_ERROR);
    for (member it = {texts}; all && member_next(&it);)
        fprintf(all->stream, "%s%s", it.index ? between : "",
                json_is_object(texts) ? it.key : or_empty(it.text));
    return all ? or_empty(draft_text(all)) : "";
}

const char *set_listed(cdlab_pool *pool, const json_t *set, const char *separator)
{
    enum { MOST_NAMED = 6 };
    const char *text = "";
    for (member it = {set}; member_next(&it);) {
        if (it.index == MOST_NAMED)
            return phrase(pool, "%s and %zu more", text, json_object_size(set) - MOST_NAMED);
        text = phrase(pool, "%s%s%s", text, it.index ? separator : "", it.key);
    }
    return text;
}

size_t rank_among(json_t *ranks, const char *text)
{
    if (!json_object_get(ranks, text))
        cdlab_set_number(ranks, text, (double)json_object_size(ranks));
    return cdlab_get_count(ranks, text);
}
