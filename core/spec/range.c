#include "spec/range.h"
#include "base/parameters.h"
#include "spec/keys.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

/* Twelve digits make 0.01 the number that a list would hold, whatever the last bits of pow, and so
 * give it the same stored runs. */
static double rounded(double number)
{
    char text[32];
    snprintf(text, sizeof text, "%.12g", number);
    return strtod(text, NULL);
}

static double between(double from, double to, double share, bool geometric)
{
    if (share == 0 || share == 1)
        return share == 0 ? from : to;
    if (geometric)
        return rounded(copysign(pow(fabs(from), 1 - share) * pow(fabs(to), share), from));
    const double number = (1 - share) * from + share * to;
    return fabs(number) < 1e-14 * fabs(from) && from * to < 0 ? 0 : rounded(number);
}

static json_t *list_range(cdlab_pool *pool, const json_t *given, cdlab_error *error)
{
    const json_t *range = parameters_resolve(pool, range_parameters, NULL, given, error);
    if (!range)
        return NULL;
    const double from = cdlab_get_number(range, "from"), to = cdlab_get_number(range, "to");
    const bool geometric = cdlab_text_is(range, "spacing", "geometric");
    if (geometric && !((from > 0 && to > 0) || (from < 0 && to < 0))) {
        cdlab_fail(error, CDLAB_BAD_INPUT, "a geometric range cannot reach or cross 0");
        return NULL;
    }
    const size_t count = cdlab_get_count(range, "count");
    json_t *list = pool_json(pool, json_array());
    for (size_t k = 0; k < count; k++)
        json_array_append_new(
            list, value_from_number(between(from, to, (double)k / (double)(count - 1), geometric)));
    return cdlab_pool_ok(pool, error) ? list : NULL;
}

/* `room` is how many more numbers the ranges may make: a short spec must not fill the memory. */
static bool expand_within(cdlab_pool *pool, json_t *value, size_t *room, cdlab_error *error)
{
    const json_t *range = json_object_get(value, "each");
    if (json_is_object(range)) {
        json_t *list = list_range(pool, range, error);
        if (!list)
            return parameters_blame(error, "each");
        if (json_array_size(list) > *room)
            return cdlab_fail(error, CDLAB_BAD_INPUT, "the ranges make more than %d values",
                              MOST_VARIANTS);
        *room -= json_array_size(list);
        return json_object_set(value, "each", list) == 0;
    }
    const char *key;
    json_t *item;
    json_object_foreach (value, key, item)
        if (!expand_within(pool, item, room, error))
            return parameters_blame(error, key);
    for (size_t i = 0; i < json_array_size(value); i++)
        if (!expand_within(pool, json_array_get(value, i), room, error))
            return false;
    return true;
}

bool ranges_expand(cdlab_pool *pool, json_t *value, cdlab_error *error)
{
    size_t room = MOST_VARIANTS;
    return expand_within(pool, value, &room, error);
}
