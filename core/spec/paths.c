/* Changes to a spec, as profiles, variations and --set write them. */
#include "base/members.h"
#include "spec/spec.h"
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

typedef struct {
    cdlab_pool *pool;
    cdlab_error *error;
    json_t
        *index; /* for each list that a path has searched: each name, and the items it may call */
    const json_t *value;
    size_t named, renamed; /* how many items have been found by name, and may have got another */
} change;

/* ---- Items by their names ---- */

static json_t *names_of(const change *c, const json_t *item)
{
    json_t *names = json_pack("[s*s*s*s*]", json_string_value(item), cdlab_get_text(item, "id"),
                              cdlab_get_text(item, "name"), cdlab_get_text(item, "kind"));
    json_array_extend(names, sweep_choices(json_object_get(item, "name")));
    return pool_json(c->pool, names);
}

/* What follows `word` at the start of a path: "" or ".rest". A word may hold dots of its own. */
static const char *after_word(const char *path, const char *word)
{
    const size_t length = word ? strlen(word) : 0;
    const bool starts = length && strncmp(path, word, length) == 0;
    return starts && (path[length] == '.' || !path[length]) ? path + length : NULL;
}

static const char *after_any(const char *path, const json_t *words)
{
    const char *rest = NULL;
    for (member word = {words}; !rest && member_next(&word);)
        rest = after_word(path, word.text);
    return rest;
}

/* What follows the item's name in a path, or NULL. If that is one of several swept names, the item
 * becomes a sweep of items, for the caller to search. */
static const char *after_name(const change *c, const char *path, json_t *item)
{
    const json_t *swept = sweep_choices(json_object_get(item, "name"));
    if (json_array_size(swept) < 2 || !after_any(path, swept))
        return after_word(path, "*") ? path + 1 : after_any(path, names_of(c, item));
    json_t *parts = json_array();
    for (member name = {swept}; member_next(&name);) {
        json_t *part = json_pack("{s{s[O]}}", "name", "each", name.value);
        json_object_update_missing(part, item);
        json_array_append_new(parts, json_deep_copy(pool_json(c->pool, part)));
    }
    json_object_clear(item);
    json_object_set_new(item, "each", parts);
    return NULL;
}

static json_t *positions(const change *c, const json_t *list, const char *name, size_t length)
{
    const char *key = pool_format(c->pool, "%p %.*s", (const void *)list, (int)length, name);
    return value_member(c->index, key, json_object);
}

/* Files a position under the names of the item there, and of its choices. */
static void index_item(const change *c, const json_t *list, size_t position, const json_t *item)
{
    json_t *names = names_of(c, item);
    json_array_append_new(names, json_string("*"));
    for (member it = {names}; member_next(&it);) {
        const char *name = value_show(c->pool, it.value);
        cdlab_set_number(positions(c, list, name, strlen(name)),
                         pool_format(c->pool, "%zu", position), (double)position);
    }
    for (member choice = {sweep_choices(item)}; member_next(&choice);)
        index_item(c, list, position, choice.value);
}

/* The items that the path may name. Looking at all would make a change to each quadratic. */
static json_t *candidates(const change *c, json_t *list, const char *path)
{
    if (!json_object_size(positions(c, list, "*", 1))) {
        pool_json(c->pool, json_incref(list)); /* so that no other list gets its address */
        for (member it = {list}; member_next(&it);)
            index_item(c, list, it.index, it.value);
    }
    json_t *found = pool_object(c->pool);
    for (size_t length = 0, end = strlen(path); length <= end; length++)
        if (path[length] == '.' || length == end)
            json_object_update(found, positions(c, list, path, length));
    return found;
}

/* After a change within an item. `renamed` is the count from before. Old names do no harm. */
static void reindex(const change *c, const json_t *list, size_t position, size_t renamed)
{
    if (c->renamed > renamed && json_object_size(positions(c, list, "*", 1)))
        index_item(c, list, position, json_array_get(list, position));
}

static void offer_names(const change *c, const json_t *list, spelling *guess)
{
    for (member item = {list}; member_next(&item);) {
        for (member name = {names_of(c, item.value)}; member_next(&name);)
            spelling_offer(guess, value_show(c->pool, name.value));
        offer_names(c, sweep_choices(item.value), guess);
    }
}

/* ---- Paths ---- */

/* `under` is the key that holds `place`, or the list or sweep that it is in. */
static bool set_path(change *c, json_t *place, const char *under, const char *path);

static bool set_item(change *c, json_t *list, const char *under, size_t position, const char *rest)
{
    json_t *item = *rest ? opened(json_array_get(list, position), under) : json_deep_copy(c->value);
    const size_t renamed = c->renamed;
    c->renamed += !*rest;
    const bool ok = json_array_set_new(list, position, item) == 0 &&
                    (!*rest || set_path(c, item, under, rest + 1));
    reindex(c, list, position, renamed);
    return ok;
}

/* Sets it in each item of the list, and of the sweeps in it, that the path begins by naming. Where
 * a `key` could be meant too, it comes first: "problem.lasso.of_max" is a setting, whatever the
 * cases are called. */
static bool set_in_named(change *c, json_t *list, const char *under, const char *path,
                         const char *key)
{
    bool ok = true;
    for (member it = {json_is_array(list) ? candidates(c, list, path) : NULL};
         ok && member_next(&it);) {
        const size_t position = (size_t)json_integer_value(it.value);
        json_t *item = json_array_get(list, position);
        const char *rest = after_name(c, path, item);
        if (rest && (!key || (*rest && !json_object_get(item, key)))) {
            c->named++;
            ok = set_item(c, list, under, position, rest);
        } else {
            const size_t renamed = c->renamed;
            ok = set_in_named(c, sweep_choices(item), under, path, key);
            reindex(c, list, position, renamed);
        }
    }
    return ok;
}

static bool set_in_list(change *c, json_t *list, const char *under, const char *path,
                        const char *word)
{
    char *end;
    const size_t position = strtoul(word, &end, 10), named = c->named;
    if (*word && !*end && position < json_array_size(list))
        return set_item(c, list, under, position, path + strlen(word));
    if (*word && !*end)
        return bad_input(c->error, "\"%s\" is no item of a list of %zu; the first is 0", word,
                         json_array_size(list));
    if (!set_in_named(c, list, under, path, NULL))
        return false;
    if (c->named > named || strcmp(word, "*") == 0)
        return true;
    spelling guess = {.typed = word};
    offer_names(c, list, &guess);
    return spelling_refuse(&guess, "item", c->error);
}

static bool set_path(change *c, json_t *place, const char *under, const char *path)
{
    const char *key = pool_format(c->pool, "%.*s", (int)strcspn(path, "."), path);
    if (!cdlab_pool_ok(c->pool, c->error))
        return false;
    if (json_is_array(place))
        return set_in_list(c, place, under, path, key);
    if (!json_is_object(place))
        return bad_input(c->error, "%.60s has no key \"%s\"", value_show(c->pool, place), key);

    /* A problem or a method that is in no list may be named all the same. */
    const size_t named = c->named;
    json_t *items =
        sweep_choices(place) ? sweep_choices(place) : pool_json(c->pool, json_pack("[O]", place));
    if (word_among(under, "problem|methods") && !set_in_named(c, items, under, path, key))
        return false;
    if (c->named > named)
        return true;

    const bool is_each = strcmp(key, "each") == 0;
    json_t *choices = is_each ? NULL : sweep_choices(place);
    if (choices) /* a list, or a range */
        return set_path(c, choices, under,
                        json_is_array(choices) ? pool_format(c->pool, "*.%s", path) : path);
    const char *rest = path + strlen(key);
    c->renamed += word_among(key, "id|name|kind") || (is_each && !*rest);
    json_t *inner = json_object_get(place, key);
    inner = !*rest ? json_deep_copy(c->value) : inner ? opened(inner, key) : json_object();
    if (json_object_set_new(place, key, inner) != 0)
        return bad_input(c->error, "the key is not UTF-8");
    return !*rest || set_path(c, inner, is_each ? under : key, rest + 1);
}

static bool merge(change *c, json_t *into, const char *under, const json_t *changes)
{
    for (member it = {changes}; member_next(&it);) {
        json_t *old = json_object_get(into, it.key);
        const bool both_objects =
            json_is_object(old) && json_is_object(it.value) && !sweep_choices(it.value);
        c->value = it.value;
        if (both_objects ? !merge(c, old, it.key, it.value) : !set_path(c, into, under, it.key))
            return cdlab_blame(c->error, "%s", it.key);
    }
    return true;
}

bool paths_merge(json_t *into, const json_t *changes, cdlab_error *error)
{
    SCOPED cdlab_pool *scratch = cdlab_pool_create();
    return merge(&(change){scratch, error, pool_object(scratch)}, into, "", changes);
}

static bool apply_change(change *c, json_t *spec, const char *text)
{
    const char *equals = strchr(text, '=');
    if (!equals || equals == text)
        return bad_input(c->error, "write it as key=value, such as repeats=5");
    const char *path = pool_format(c->pool, "%.*s", (int)(equals - text), text),
               *typed = equals + 1;
    json_t *parsed = json_loads(typed, JSON_DECODE_ANY | JSON_REJECT_DUPLICATES, NULL);
    c->value = pool_json(c->pool, parsed ? parsed : value_from_text(typed));
    if (!cdlab_pool_ok(c->pool, c->error))
        return false;
    if (after_word(path, "profiles"))
        return bad_input(c->error,
                         "--set comes after the profile and wins over it; name the setting "
                         "itself, as in --set repeats=5");
    char *end; /* ".5", "5." and "+5" are numbers to people, and would be text here */
    const json_t *number = pool_json(c->pool, value_from_number(strtod(typed, &end)));
    if (!parsed && !*end && strpbrk(typed, ".+"))
        return bad_input(c->error, "that is no number in JSON; type %s=%s", path,
                         value_show(c->pool, number));
    return set_path(c, spec, "", path);
}

bool spec_apply_changes(cdlab_pool *pool, json_t *object, const json_t *changes, cdlab_error *error)
{
    change c = {pool, error, pool_object(pool)};
    for (member it = {changes}; member_next(&it);)
        if (json_is_string(it.value) && !apply_change(&c, object, it.text))
            return cdlab_blame(error, "--set %.200s", it.text);
    return true;
}

/* ---- Making way ---- */

/* Removes `outer`, or only its key `inner`, wherever it is within a value. A solver's settings are
 * its own. */
static void remove_within(json_t *value, const char *under, const char *outer, const char *inner)
{
    if (!inner || strcmp(under, outer) == 0)
        json_object_del(value, inner ? inner : outer);
    for (member it = {value, under}; member_next(&it);)
        if (strcmp(it.key, "settings") != 0)
            remove_within(it.value, strcmp(it.key, "each") == 0 ? under : it.key, outer, inner);
}

static void make_way(cdlab_pool *pool, json_t *spec, const char *path)
{
    char *rest = pool_format(pool, "%.*s", (int)strcspn(path, "="), path);
    const char *outer = strsep(&rest, "."), *inner = strsep(&rest, ".");
    if (!outer || !word_among(outer, "stop|record|repeats|seed"))
        return;
    inner = inner && strcmp(inner, "each") != 0 ? inner : NULL;
    remove_within(json_object_get(spec, "problem"), "", outer, inner);
    remove_within(json_object_get(spec, "methods"), "", outer, inner);
}

void make_way_for_changes(json_t *spec, const json_t *changes)
{
    SCOPED cdlab_pool *scratch = cdlab_pool_create();
    for (member it = {changes}; member_next(&it);) {
        if (!json_is_object(it.value))
            make_way(scratch, spec, *it.key ? it.key : value_show(scratch, it.value));
        for (member inner = {it.value}; json_is_object(it.value) && member_next(&inner);)
            make_way(scratch, spec, phrase(scratch, "%s.%s", it.key, inner.key));
    }
}

/* ---- Shared keys ---- */

static bool is_file(const json_t *source)
{
    return json_is_string(source) || json_object_get(source, "file");
}

/* Gives an object, or each object of a sweep, what it lacks of `shared`. */
static void fill_in(json_t *own, const json_t *shared)
{
    for (member it = {shared}; json_is_object(own) && json_is_object(shared) && member_next(&it);) {
        json_t *mine = json_object_get(own, it.key);
        const bool is_part = json_is_object(it.value) || json_is_object(mine);
        const bool is_other_source = (is_file(mine) && json_object_get(it.value, "generator")) ||
                                     (is_file(it.value) && json_object_get(mine, "generator"));
        if (!mine) {
            member_set(&it, own, json_deep_copy(it.value));
        } else if (is_part && !is_other_source && !sweep_choices(it.value)) {
            json_t *common = opened(it.value, it.key);
            member_set(&it, own, opened(mine, it.key));
            fill_in(json_object_get(own, it.key), common);
            json_decref(common);
        }
    }
}

static bool are_all_objects(json_t *choices, const char *under)
{
    bool all = json_array_size(choices) > 0;
    for (member it = {choices}; all && member_next(&it);) {
        member_set(&it, choices, opened(it.value, under));
        all = json_is_object(json_array_get(choices, it.index));
    }
    return all;
}

/* Keys beside a sweep of numbers stay, for sweeps_check to refuse. */
void share_keys(json_t *value, const char *under)
{
    json_t *choices = sweep_choices(value);
    if (json_object_size(value) > 1 && are_all_objects(choices, under)) {
        json_incref(choices);
        json_object_del(value, "each");
        for (member choice = {choices}; member_next(&choice);)
            fill_in(choice.value, value);
        json_object_clear(value);
        json_object_set_new(value, "each", choices);
    }
    for (member it = {value, under}; member_next(&it);)
        share_keys(it.value, strcmp(it.key, "each") == 0 ? under : it.key);
}
