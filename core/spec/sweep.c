#include "spec/sweep.h"
#include "base/members.h"
#include "spec/keys.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

json_t *sweep_choices(const json_t *value)
{
    return json_object_get(value, "each");
}

const json_t *sweep_items(const json_t *value)
{
    return json_is_array(value) ? value : sweep_choices(value);
}

json_t *swept_part(cdlab_pool *pool, const json_t *spec)
{
    json_t *part = pool_object(pool);
    for (member it = {spec}; member_next(&it);)
        if (word_among(it.key, "problem|seed|methods|stop|record|repeats"))
            json_object_set(part, it.key, it.value);
    return part;
}

/* ---- Ranges ---- */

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
    if (geometric && !((from > 0 && to > 0) || (from < 0 && to < 0)))
        return bad_input(error, "a geometric range cannot reach or cross 0"), NULL;
    const size_t count = cdlab_get_count(range, "count");
    json_t *list = pool_list(pool);
    for (size_t k = 0; k < count; k++)
        json_array_append_new(
            list, value_from_number(between(from, to, (double)k / (double)(count - 1), geometric)));
    return cdlab_pool_ok(pool, error) ? list : NULL;
}

/* `room` is how many more numbers the ranges may make: a short spec must not fill the memory. */
static bool check_within(cdlab_pool *pool, json_t *value, const char *under, double *room,
                         cdlab_error *error)
{
    if (json_is_object(sweep_choices(value))) {
        json_t *list = list_range(pool, sweep_choices(value), error);
        if (!list)
            return parameters_blame(error, "each");
        if ((*room -= (double)json_array_size(list)) < 0)
            return bad_input(error, "the ranges make more than %d values",
                             MOST_VARIANTS + MOST_CASES);
        json_object_set(value, "each", list);
    }
    const json_t *choices = sweep_choices(value);
    if (choices && (json_object_size(value) > 1 || !json_array_size(choices)))
        return bad_input(error,
                         "each: must be a list that is not empty or a range; only objects can "
                         "share keys beside it");
    for (member it = {value, under}; member_next(&it);)
        if (!check_within(pool, it.value, it.key, room, error))
            return member_blame(&it, error);
    return true;
}

bool sweeps_check(cdlab_pool *pool, json_t *spec, cdlab_error *error)
{
    double room = MOST_VARIANTS + MOST_CASES;
    return check_within(pool, swept_part(pool, spec), "", &room, error);
}

/* ---- Variants ---- */

double sweep_count(const json_t *value)
{
    const json_t *choices = sweep_choices(value);
    double count = choices ? 0 : 1;
    for (member it = {choices ? choices : value}; member_next(&it);)
        count = choices ? count + sweep_count(it.value) : count * sweep_count(it.value);
    return count;
}

static bool holds_sweep(const json_t *value)
{
    bool found = sweep_choices(value);
    for (member it = {value}; !found && member_next(&it);)
        found = holds_sweep(it.value);
    return found;
}

/* The axes of one variant `part` of a member. A problem, a source, a method and the like have names
 * or labels of their own, and are no settings. */
static void add_axes(json_t *axes, const member *swept, const json_t *part)
{
    const char *key = swept->key;
    json_t *chosen = json_object_get(part, "value"), *own = json_object();
    const bool is_setting = *key && json_is_object(chosen) &&
                            !word_among(key, "problem|matrix|data|stand_in|name|stop|record");
    if (is_setting && sweep_choices(swept->value))
        flatten_setting(own, key, chosen);
    json_object_update(own, json_object_get(part, "axes"));
    if (is_setting && json_object_get(own, "name")) {
        json_object_set(axes, key, json_object_get(own, "name"));
        json_object_del(own, "name");
    }
    json_object_update_new(axes, own);
    if (*key && !json_is_object(chosen))
        json_object_set(axes, key, chosen);
}

/* Every variant so far, with every variant of one member. */
static json_t *cross(cdlab_pool *pool, const json_t *variants, const member *swept)
{
    json_t *parts = sweep_expand(pool, swept->value), *product = pool_list(pool);
    for (member variant = {variants}; member_next(&variant);) {
        for (member part = {parts}; member_next(&part);) {
            json_t *value = json_copy(json_object_get(variant.value, "value"));
            json_t *axes = json_copy(json_object_get(variant.value, "axes"));
            member_set(swept, value, json_incref(json_object_get(part.value, "value")));
            add_axes(axes, swept, part.value);
            json_array_append_new(product, json_pack("{soso}", "value", value, "axes", axes));
        }
    }
    return product;
}

json_t *sweep_expand(cdlab_pool *pool, const json_t *value)
{
    SCOPED cdlab_pool *scratch = cdlab_pool_create();
    const json_t *choices = sweep_choices(value);
    json_t *variants =
        pool_json(scratch, choices ? json_array() : json_pack("[{sOs{}}]", "value", value, "axes"));
    for (member it = {choices ? choices : value}; member_next(&it);) {
        if (choices)
            json_array_extend(variants, sweep_expand(scratch, it.value));
        else if (holds_sweep(it.value))
            variants = cross(scratch, variants, &it);
    }
    return pool_json(pool, json_incref(variants));
}

/* The variants of a sweep are those of its choices, end to end. */
static void narrow_choices(cdlab_pool *pool, json_t *sweep, const bool *kept)
{
    json_t *left = json_array();
    for (member it = members_at(sweep, "each"); member_next(&it);) {
        const size_t count = (size_t)sweep_count(it.value);
        if (memchr(kept, true, count)) {
            sweep_narrow(pool, it.value, kept);
            json_array_append(left, it.value);
        }
        kept += count;
    }
    json_object_set_new(sweep, "each", left);
}

/* The variants of anything else count through those of its members, as a number does its digits. */
void sweep_narrow(cdlab_pool *pool, json_t *value, const bool *kept)
{
    if (sweep_choices(value)) {
        narrow_choices(pool, value, kept);
        return;
    }
    const size_t total = (size_t)sweep_count(value);
    size_t stride = total;
    for (member it = {value}; member_next(&it);) {
        const size_t count = (size_t)sweep_count(it.value);
        bool *own = count > 1 ? cdlab_take(pool, count, sizeof *own) : NULL;
        if (!own)
            continue;
        stride /= count;
        for (size_t v = 0; v < total; v++)
            own[v / stride % count] |= kept[v];
        sweep_narrow(pool, it.value, own);
    }
}
