#include "report/typeset/wording.h"

#include <float.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

const char *number_show(cdlab_pool *pool, double value, int digits)
{
    if (!isfinite(value))
        return isnan(value) ? "" : value > 0 ? "inf" : "-inf";
    if (value == floor(value) && fabs(value) < 1e12)
        return phrase(pool, "%.0f", value + 0.0); /* the sum turns -0 into 0 */

    char mantissa[64];
    snprintf(mantissa, sizeof mantissa, "%.*e", digits - 1, value);
    char *mark = strchr(mantissa, 'e');
    const int exponent = (int)strtol(mark + 1, NULL, 10), decimals = digits - 1 - exponent;
    *mark = 0;
    if (exponent < -3 || exponent > 6)
        return phrase(pool, "%se%d", mantissa, exponent);
    return phrase(pool, "%.*f", decimals > 0 ? decimals : 0, value);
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

const char *texts_joined(cdlab_pool *pool, const char *list, const char *between, const char *item)
{
    return phrase(pool, "%s%s%s", list, *list && *item ? between : "", item);
}

const char *sentences_joined(cdlab_pool *pool, const json_t *sentences)
{
    const char *text = "";
    for (size_t s = 0; s < json_array_size(sentences); s++)
        text = texts_joined(pool, text, " ",
                            or_empty(json_string_value(json_array_get(sentences, s))));
    return text;
}

const char *set_listed(cdlab_pool *pool, const json_t *set, const char *separator)
{
    enum { MOST_NAMED = 6 };
    const char *text = "", *key;
    json_t *value;
    size_t named = 0;
    json_object_foreach ((json_t *)set, key, value) {
        if (named == MOST_NAMED)
            return phrase(pool, "%s and %zu more", text, json_object_size(set) - named);
        text = phrase(pool, "%s%s%s", text, named++ ? separator : "", key);
    }
    return text;
}

size_t rank_among(json_t *ranks, const char *text)
{
    if (!json_object_get(ranks, text))
        cdlab_set_number(ranks, text, (double)json_object_size(ranks));
    return cdlab_get_count(ranks, text);
}
