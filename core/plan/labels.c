#include "plan/labels.h"
#include "base/files.h"
#include "base/members.h"

#include <ctype.h>
#include <string.h>

const char *placeholder_next(const char *text, size_t *length)
{
    for (const char *open = strchr(text, '{'); open; open = strchr(open + 1, '{')) {
        const size_t name = strspn(open + 1, "abcdefghijklmnopqrstuvwxyz_0123456789");
        const bool is_markup =
            open > text && (isalpha((unsigned char)open[-1]) || strchr("_^}", open[-1]));
        *length = name + 2;
        if (name && !isdigit((unsigned char)open[1]) && open[name + 1] == '}' && !is_markup)
            return open;
    }
    return NULL;
}

const char *label_fill(cdlab_pool *pool, const char *pattern, const json_t *settings)
{
    draft *label = strchr(pattern, '{') ? draft_create(pool, IGNORE_ERROR) : NULL;
    for (size_t length; label && *pattern; pattern += length) {
        length = 1 + strcspn(pattern + 1, "{}");
        const bool is_place = *pattern == '{' && pattern[length] == '}';
        const char *key = is_place ? pool_format(pool, "%.*s", (int)length - 1, pattern + 1) : NULL;
        const json_t *value = json_object_get(settings, key);
        if (value)
            fputs(value_show(pool, value), label->stream);
        else
            fwrite(pattern, 1, length, label->stream);
        length += value != NULL;
    }
    return label && draft_text(label) ? draft_text(label) : pattern;
}

const char *label_value(cdlab_pool *pool, const json_t *value)
{
    enum { LONGEST = 40 };
    const char *shown = value_show(pool, value);
    return json_is_string(value) || strlen(shown) <= LONGEST ? shown : "given";
}

static const char *with_setting(cdlab_pool *pool, const char *label, const char *key,
                                const json_t *value)
{
    return texts_joined(pool, label, ", ", phrase(pool, "%s = %s", key, label_value(pool, value)));
}

void label_set(cdlab_pool *pool, json_t *item, const char *pattern, const json_t *settings,
               const json_t *extra)
{
    const char *label = label_fill(pool, pattern, settings);
    json_t *added = pool_object(pool);
    for (member it = {flatten_settings(pool, extra)}; member_next(&it);) {
        const char *place = pool_format(pool, "{%s}", it.key);
        if (place && !strstr(pattern, place)) {
            json_object_set(added, it.key, it.value);
            label = with_setting(pool, label, it.key, it.value);
        }
    }
    cdlab_set_text(item, "label", label);
    json_object_set_new(item, "label_parts",
                        json_pack("{sosO}", "pattern", value_from_text(pattern), "added", added));
}

/* The variants of one sweep have the same label from their spec. Each gets the swept values in
 * which they differ. */
static void tell_variants_apart(cdlab_pool *pool, const json_t *alike)
{
    for (member axis = members_at(json_array_get(alike, 0), "axes"); member_next(&axis);) {
        bool differs = false;
        for (member it = {alike}; member_next(&it);) {
            const json_t *own = json_object_get(json_object_get(it.value, "axes"), axis.key);
            differs |= own && !json_equal(own, axis.value);
        }
        for (member it = {alike}; differs && member_next(&it);) {
            json_t *own = json_object_get(json_object_get(it.value, "axes"), axis.key);
            json_t *parts = json_object_get(it.value, "label_parts");
            if (!own)
                continue;
            cdlab_set_text(it.value, "label",
                           with_setting(pool, cdlab_get_text(it.value, "label"), axis.key, own));
            json_object_set(value_member(parts, "telling", json_object), axis.key, own);
        }
    }
}

void tell_labels_apart(json_t *items)
{
    SCOPED cdlab_pool *pool = cdlab_pool_create();
    json_t *uses = pool_object(pool), *groups = pool_object(pool);
    for (member it = {items}; member_next(&it);)
        list_add(groups, cdlab_get_text(it.value, "label"), it.value);
    for (member alike = {groups}; member_next(&alike);)
        tell_variants_apart(pool, alike.value);
    for (member it = {items}; member_next(&it);) {
        /* Methods with ids may share the spec's own label, each for a figure of its own. */
        const bool is_own = json_object_get(json_object_get(it.value, "label_parts"), "usual");
        const char *label = cdlab_get_text(it.value, "label"), *id = cdlab_get_text(it.value, "id");
        const char *user = pool_format(pool, "%s\n%s", label, is_own && id ? id : "");
        const size_t use = cdlab_get_count(uses, user) + 1;
        cdlab_set_number(uses, user, (double)use);
        if (use > 1)
            json_object_set_new(it.value, "label", json_sprintf("%s (%zu)", label, use));
    }
}

void copy_names(json_t *item, const json_t *from)
{
    static const char *const names[] = {"label", "label_parts", "id",    "axes",
                                        "best",  "pin",         "edited"};
    for (size_t k = 0; k < LENGTH(names); k++)
        if (json_object_set(item, names[k], json_object_get(from, names[k])) != 0)
            json_object_del(item, names[k]);
}

json_t *label_parts_of(cdlab_pool *pool, const json_t *item, const json_t *settings)
{
    json_t *parts = json_object_get(item, "label_parts");
    if (cdlab_get_text(parts, "pattern"))
        return parts;
    const char *label = cdlab_get_text(item, "label");
    char *pattern = pool_format(pool, "%s", label ? label : "");
    json_t *added = json_object();
    for (char *comma; pattern && (comma = strrchr(pattern, ',')) && comma[1]; *comma = '\0') {
        const char *key = pool_format(pool, "%.*s", (int)strcspn(comma + 2, " "), comma + 2);
        json_t *value = json_object_get(json_object_get(item, "axes"), key);
        value = value ? value : json_object_get(settings, key);
        if (!value || strcmp(with_setting(pool, "", key, value), comma + 2) != 0)
            break;
        json_t *longer = json_pack("{sO}", key, value);
        json_object_update_new(longer, added);
        added = longer;
    }
    return pool_json(pool,
                     json_pack("{soso}", "pattern", value_from_text(pattern), "added", added));
}

const char *title_with_remark(cdlab_pool *pool, const char *title, const char *remark)
{
    const char *open = strrchr(title, '(');
    const size_t words = open ? strcspn(open, "0123456789$)") : 0;
    if (words && memchr(open, ' ', words) && strcmp(open + words, ")") == 0)
        return pool_format(pool, "%.*s; %s)", (int)strlen(title) - 1, title, remark);
    return pool_format(pool, "%s (%s)", title, remark);
}
