#include "spec/paths.h"
#include "base/spelling.h"
#include "spec/keys.h"
#include "spec/sweep.h"

#include <stdlib.h>
#include <string.h>

/* A bare name under `key` is short for an object, which it must become before a key is set in it.
 * Gives a new reference, to the value itself if it is no such name. */
static json_t *opened(json_t *value, const char *key)
{
    if (json_is_string(value) && word_among(key, "matrix|data"))
        return json_pack("{sO}", "file", value);
    if (json_is_string(value) && word_among(key, "methods|loss|penalty|pick|step"))
        return json_pack("{sO}", "name", value);
    return json_incref(value);
}

/* ---- Paths ---- */

typedef struct {
    cdlab_pool *pool;
    const json_t *value;
    cdlab_error *error;
} change;

/* `under` is the key that holds `place`, or the list or sweep that it is in. */
static bool set_path(const change *c, json_t *place, const char *under, const char *path);

/* What follows `word` at the start of a path: "" or ".rest". A word may hold dots of its own. */
static const char *after_word(const char *path, const char *word)
{
    const size_t length = word ? strlen(word) : 0;
    const bool starts = length && strncmp(path, word, length) == 0;
    return starts && (path[length] == '.' || !path[length]) ? path + length : NULL;
}

/* Likewise, after any word by which the item is called. Offers each of those to `guess`. */
static const char *after_name(const char *path, const json_t *item, spelling *guess)
{
    const json_t *names = sweep_choices(json_object_get(item, "name"));
    const char *const words[] = {
        json_string_value(item), cdlab_get_text(item, "id"), cdlab_get_text(item, "name"),
        cdlab_get_text(item, "kind"),
        json_array_size(names) == 1 ? json_string_value(json_array_get(names, 0)) : NULL};
    const char *rest = after_word(path, "*");
    for (size_t k = 0; !rest && k < LENGTH(words); k++) {
        rest = after_word(path, words[k]);
        if (words[k])
            spelling_offer(guess, words[k]);
    }
    return rest;
}

static bool set_item(const change *c, json_t *list, const char *under, size_t index,
                     const char *rest)
{
    if (!*rest)
        return json_array_set_new(list, index, json_deep_copy(c->value)) == 0;
    json_array_set_new(list, index, opened(json_array_get(list, index), under));
    return set_path(c, json_array_get(list, index), under, rest + 1);
}

/* If the path names one of an item's swept names, each name becomes an item of its own. */
static void split_names(json_t *item, const char *path, spelling *guess)
{
    json_t *names = sweep_choices(json_object_get(item, "name")), *name;
    size_t index;
    bool named = false;
    json_array_foreach (names, index, name)
        named |= after_name(path, name, guess) != NULL;
    if (!named || json_array_size(names) < 2)
        return;
    json_t *parts = json_array();
    json_array_foreach (names, index, name) {
        json_t *part = json_deep_copy(item);
        json_object_set_new(part, "name", json_pack("{s[O]}", "each", name));
        json_array_append_new(parts, part);
    }
    json_object_clear(item);
    json_object_set_new(item, "each", parts);
}

/* Sets it in every item of the list, and of the sweeps in it, that the path's first word names. */
static bool set_in_named(const change *c, json_t *list, const char *under, const char *path,
                         spelling *guess, size_t *count)
{
    bool ok = true;
    for (size_t i = 0; ok && i < json_array_size(list); i++) {
        json_t *item = json_array_get(list, i);
        const char *rest = after_name(path, item, guess);
        *count += rest != NULL;
        if (!rest)
            split_names(item, path, guess);
        ok = rest ? set_item(c, list, under, i, rest)
                  : set_in_named(c, sweep_choices(item), under, path, guess, count);
    }
    return ok;
}

static bool set_in_list(const change *c, json_t *list, const char *under, const char *key,
                        const char *path)
{
    char *end;
    const size_t index = strtoul(key, &end, 10);
    if (*key && !*end)
        return index < json_array_size(list)
                   ? set_item(c, list, under, index, path + strlen(key))
                   : cdlab_fail(c->error, CDLAB_BAD_INPUT,
                                "\"%s\" is no item of a list of %zu; the first is 0", key,
                                json_array_size(list));
    spelling guess = {.typed = key};
    size_t count = 0;
    return set_in_named(c, list, under, path, &guess, &count) &&
           (count || strcmp(key, "*") == 0 || spelling_refuse(&guess, "item", c->error));
}

static bool some_choice_has(const json_t *value, const char *key)
{
    bool found = json_object_get(value, key);
    for (size_t i = 0; !found && i < json_array_size(sweep_choices(value)); i++)
        found = some_choice_has(json_array_get(sweep_choices(value), i), key);
    return found;
}

/* Whether the path goes on after the name of this object, or of one of its choices. A key of the
 * same spelling comes first: "problem.lasso.of_max" is a setting, whatever the cases are called. */
static bool names_a_choice(const json_t *value, const char *key, const char *path)
{
    const char *rest = after_name(path, value, &(spelling){.typed = key});
    bool found = rest && *rest;
    for (size_t i = 0; !found && i < json_array_size(sweep_choices(value)); i++)
        found = names_a_choice(json_array_get(sweep_choices(value), i), key, path);
    return found && !some_choice_has(value, key);
}

static bool set_path(const change *c, json_t *place, const char *under, const char *path)
{
    const char *key = pool_format(c->pool, "%.*s", (int)strcspn(path, "."), path);
    if (!cdlab_pool_ok(c->pool, c->error))
        return false;
    if (json_is_array(place))
        return set_in_list(c, place, under, key, path);
    if (!json_is_object(place))
        return cdlab_fail(c->error, CDLAB_BAD_INPUT, "%.60s has no key \"%s\"",
                          value_show(c->pool, place), key);

    const bool is_each = strcmp(key, "each") == 0;
    json_t *choices = is_each ? NULL : sweep_choices(place);
    if (word_among(under, "problem|methods") && names_a_choice(place, key, path))
        return choices ? set_path(c, choices, under, path)
                       : set_path(c, place, under,
                                  after_name(path, place, &(spelling){.typed = key}) + 1);
    if (json_is_object(choices)) /* a range */
        return set_path(c, choices, under, path);
    if (choices)
        return set_path(c, choices, under, pool_format(c->pool, "*.%s", path));

    const char *rest = path + strlen(key);
    json_t *inner = json_object_get(place, key);
    inner = !*rest ? json_deep_copy(c->value) : inner ? opened(inner, key) : json_object();
    if (json_object_set_new(place, key, inner) != 0)
        return cdlab_fail(c->error, CDLAB_BAD_INPUT, "the key is not UTF-8");
    return !*rest || set_path(c, inner, is_each ? under : key, rest + 1);
}

static bool merge(cdlab_pool *pool, json_t *into, const char *under, const json_t *changes,
                  cdlab_error *error)
{
    const char *key;
    json_t *value;
    json_object_foreach ((json_t *)changes, key, value) {
        json_t *old = json_object_get(into, key);
        const bool both_objects =
            json_is_object(old) && json_is_object(value) && !sweep_choices(value);
        if (both_objects ? !merge(pool, old, key, value, error)
                         : !set_path(&(change){pool, value, error}, into, under, key))
            return cdlab_blame(error, "%s", key);
    }
    return true;
}

bool paths_merge(cdlab_pool *pool, json_t *into, const json_t *changes, cdlab_error *error)
{
    return merge(pool, into, "", changes, error);
}

/* ".5", "5." and "+5" are numbers to people, and would be text here. */
static bool check_not_number(cdlab_pool *pool, const char *path, const char *text,
                             cdlab_error *error)
{
    char *end;
    const double number = strtod(text, &end);
    return *end || !strpbrk(text, ".+") ||
           cdlab_fail(error, CDLAB_BAD_INPUT, "that is no number in JSON; type %s=%s", path,
                      value_show(pool, pool_json(pool, value_from_number(number))));
}

static bool apply_change(cdlab_pool *pool, json_t *spec, const char *text, cdlab_error *error)
{
    const char *equals = strchr(text, '=');
    if (!equals || equals == text)
        return cdlab_fail(error, CDLAB_BAD_INPUT, "write it as key=value, such as repeats=5");
    const char *path = pool_format(pool, "%.*s", (int)(equals - text), text);
    json_t *parsed = json_loads(equals + 1, JSON_DECODE_ANY | JSON_REJECT_DUPLICATES, NULL);
    const change c = {pool, pool_json(pool, parsed ? parsed : value_from_text(equals + 1)), error};
    if (!cdlab_pool_ok(pool, error))
        return false;
    if (after_word(path, "profiles"))
        return cdlab_fail(error, CDLAB_BAD_INPUT,
                          "--set comes after the profile and wins over it; name the setting "
                          "itself, as in --set repeats=5");
    return (parsed || check_not_number(pool, path, equals + 1, error)) &&
           set_path(&c, spec, "", path);
}

bool spec_apply_changes(cdlab_pool *pool, json_t *object, const json_t *changes, cdlab_error *error)
{
    for (size_t i = 0; i < json_array_size(changes); i++) {
        const char *text = json_string_value(json_array_get(changes, i));
        if (text && !apply_change(pool, object, text, error))
            return cdlab_blame(error, "--set %.200s", text);
    }
    return true;
}

/* ---- Shared keys ---- */

static bool is_file(const json_t *source)
{
    return json_is_string(source) || json_object_get(source, "file");
}

/* Gives an object, or each object of a sweep, what it lacks of `shared`. */
static void fill_in(json_t *own, const json_t *shared)
{
    const char *key;
    json_t *value;
    json_object_foreach (json_is_object(own) ? (json_t *)shared : NULL, key, value) {
        json_t *mine = json_object_get(own, key);
        const bool is_part = json_is_object(value) || json_is_object(mine);
        const bool is_other_source = (is_file(mine) && json_object_get(value, "generator")) ||
                                     (is_file(value) && json_object_get(mine, "generator"));
        if (!mine) {
            json_object_set_new(own, key, json_deep_copy(value));
        } else if (is_part && !is_other_source && !sweep_choices(value)) {
            json_t *common = opened(value, key);
            json_object_set_new(own, key, opened(mine, key));
            fill_in(json_object_get(own, key), common);
            json_decref(common);
        }
    }
}

static bool are_all_objects(json_t *choices, const char *under)
{
    bool all = json_array_size(choices) > 0;
    for (size_t i = 0; i < json_array_size(choices); i++) {
        json_array_set_new(choices, i, opened(json_array_get(choices, i), under));
        all &= json_is_object(json_array_get(choices, i));
    }
    return all;
}

/* Keys beside a sweep of numbers stay, for sweep_count to refuse. */
static void share_within(json_t *value, const char *under)
{
    const char *key;
    size_t index;
    json_t *item, *choices = sweep_choices(value);
    if (json_object_size(value) > 1 && are_all_objects(choices, under)) {
        json_incref(choices);
        json_object_del(value, "each");
        json_array_foreach (choices, index, item)
            fill_in(item, value);
        json_object_clear(value);
        json_object_set_new(value, "each", choices);
    }
    json_object_foreach (value, key, item)
        share_within(item, strcmp(key, "each") == 0 ? under : key);
    json_array_foreach (value, index, item)
        share_within(item, under);
}

void share_keys(json_t *spec)
{
    for (size_t k = 0; swept_keys[k]; k++)
        share_within(json_object_get(spec, swept_keys[k]), swept_keys[k]);
}
