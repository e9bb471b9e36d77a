#include "base/places.h"
#include "base/digest.h"
#include "base/files.h"
#include "base/spelling.h"

#include <stdlib.h>
#include <string.h>

#define VEILED_ROOT "@/"
enum { VEIL_DIGITS = 6, VEIL_LENGTH = 1 + VEIL_DIGITS };

const char *path_from(cdlab_pool *pool, const char *folder, const char *name)
{
    if (*name == '/' || strcmp(or_empty(folder), ".") == 0)
        return name;
    const char *last = path_name(or_empty(folder));
    return phrase(pool, "%s%s%s", or_empty(folder), *last ? "/" : "", name);
}

const char *path_absolute(cdlab_pool *pool, const char *path)
{
    const char *parent = or_empty(path_folder(pool, path));
    if (folder_exists(path) || !*parent || strcmp(parent, path) == 0)
        return or_empty(cdlab_adopt(pool, realpath(path, NULL), free));
    return path_from(pool, path_absolute(pool, parent), path_name(path));
}

const char *path_within(const char *folder, const char *path)
{
    const size_t length = strcmp(folder, "/") == 0 ? 0 : strlen(folder);
    return strncmp(path, folder, length) == 0 && path[length] == '/' ? path + length + 1 : NULL;
}

const char *path_in_word(const char *word)
{
    return *word == '-' && strchr(word, '=') ? strchr(word, '=') + 1 : word;
}

const char *path_between(cdlab_pool *pool, const char *folder, const char *path)
{
    if (strcmp(folder, path) == 0 || *folder != '/' || *path != '/')
        return ".";
    if (path_within(folder, path))
        return path_within(folder, path);
    const char *rest = path_between(pool, or_empty(path_folder(pool, folder)), path);
    return strcmp(rest, ".") == 0 ? ".." : path_join(pool, "..", rest);
}

static const char *veil(cdlab_pool *pool, const char *name, size_t length)
{
    return phrase(pool, "@%.*s", VEIL_DIGITS, digest_bytes(name, length).text);
}

static bool is_veil(const char *name)
{
    return *name == '@' && strspn(name + 1, "0123456789abcdef") == VEIL_DIGITS;
}

const char *path_veiled(cdlab_pool *pool, const char *path)
{
    const char *done = *path == '/' ? VEILED_ROOT : "";
    for (size_t length; path[length = strcspn(path, "/")]; path += length + 1) {
        const bool has_name = strspn(path, ".") < length && !is_veil(path);
        const char *part = has_name ? veil(pool, path, length) : path;
        if (length)
            done = phrase(pool, "%s%.*s/", done, has_name ? VEIL_LENGTH : (int)length, part);
    }
    return phrase(pool, "%s%s", done, path);
}

const char *folder_veiled(cdlab_pool *pool, const char *folder)
{
    return or_empty(path_folder(pool, path_veiled(pool, path_join(pool, folder, ""))));
}

/* From above the user's home, the way down would spell that out. */
const char *path_to_show(cdlab_pool *pool, const char *folder, const char *path)
{
    const char *here = path_absolute(pool, "."), *from = path_absolute(pool, folder);
    const char *to = path_absolute(pool, path), *way = path_between(pool, from, to);
    const bool above_home = strcmp(here, "/") == 0 || path_within(here, or_empty(getenv("HOME")));
    const bool inside = path_within(here, to) && path_within(here, path_join(pool, from, "."));
    return inside && !above_home ? way : path_veiled(pool, way);
}

/* A folder such as /home may be closed to a listing, so the way to the current one is tried too. */
static const char *entry_behind(cdlab_pool *pool, const char *folder, const char *veiled)
{
    const char *down = path_within(path_absolute(pool, folder), path_absolute(pool, "."));
    const json_t *names = folder_entries(pool, folder);
    for (size_t e = 0; e <= json_array_size(names); e++) {
        const char *name = e ? json_string_value(json_array_get(names, e - 1)) : or_empty(down);
        const size_t length = strcspn(or_empty(name), "/");
        if (length && strncmp(digest_bytes(name, length).text, veiled + 1, VEIL_DIGITS) == 0)
            return phrase(pool, "%.*s", (int)length, name);
    }
    return veiled;
}

const char *path_revealed(cdlab_pool *pool, const char *folder, const char *way)
{
    if (strncmp(way, VEILED_ROOT, strlen(VEILED_ROOT)) == 0)
        way += strlen(VEILED_ROOT) - 1;
    if (!strchr(way, '@') || path_is_taken(path_from(pool, folder, way)))
        return path_from(pool, folder, way);
    const char *name = path_name(way);
    if (name != way)
        folder = path_revealed(pool, folder, or_empty(path_folder(pool, way)));
    return path_from(pool, folder, is_veil(name) ? entry_behind(pool, folder, name) : name);
}

/* ---- Within texts --------------------------------------------------------------------------- */

/* Gives what replaces the first `length` bytes at `at`, or NULL to leave that place alone. `before`
 * is the character before it. */
typedef const char *replacer(cdlab_pool *pool, char before, const char *at, size_t *length,
                             json_t *folders);

/* A path may hold spaces, and a slash may divide. So a folder counts if it exists, or if it has no
 * space in a path that stands as a whole value. */
static const char *veil_folder(cdlab_pool *pool, char before, const char *at, size_t *length,
                               json_t *folders)
{
    const char *real = NULL;
    if (before == ' ' && *at == '/' && !strchr(at + 1, '/')) /* as in "error /opt" */
        return NULL;
    for (size_t end = 0; at[end] == '/' && at[end + 1] != '/' && at[end + 1];) {
        const bool has_no_space = at[end + 1 + strcspn(at + end + 1, "/\" ")] == '/';
        end += 1 + strcspn(at + end + 1, "/\"");
        const char *longer = pool_format(pool, "%.*s", (int)end, at);
        if (!folder_exists(longer) && !(has_no_space && strchr("\"=", before)))
            break;
        real = longer;
        *length = end;
    }
    const char *veiled = real ? folder_veiled(pool, real) : NULL;
    if (veiled)
        json_object_set_new(folders, veiled, json_string_nocheck(real));
    return veiled;
}

static const char *reveal_folder(cdlab_pool *pool, char before, const char *at, size_t *length,
                                 json_t *folders)
{
    (void)before;
    for (*length = 1; *at == '@' && at[*length] == '/' && is_veil(at + *length + 1);)
        *length += 1 + VEIL_LENGTH;
    const char *veiled = *length > 1 ? pool_format(pool, "%.*s", (int)*length, at) : NULL;
    const char *real = veiled ? cdlab_get_text(folders, veiled) : NULL;
    if (veiled && !real) {
        real = path_revealed(pool, ".", veiled);
        json_object_set_new(folders, veiled, json_string_nocheck(real));
    }
    return real;
}

/* A path begins a word, as in problem.data=/a/b, ["/a/b"] or file:///a/b. */
static json_t *text_edited(const char *text, replacer *replace, json_t *folders)
{
    SCOPED cdlab_pool *pool = cdlab_pool_create();
    draft *edited = draft_create(pool, IGNORE_ERROR);
    for (const char *at = text; edited && *at;) {
        size_t length = 0;
        const char before = at == text ? '"' : at[-1];
        const bool is_address = at - text > 2 && strncmp(at - 3, "://", 3) == 0;
        const bool begins_word = is_address || strchr(" \"'=:,(", before);
        const char *other = begins_word ? replace(pool, before, at, &length, folders) : NULL;
        fwrite(other ? other : at, 1, other ? strlen(other) : 1, edited->stream);
        at += other ? length : 1;
    }
    return edited ? json_string_nocheck(draft_text(edited)) : NULL;
}

static json_t *value_edited(const json_t *value, replacer *replace, json_t *folders)
{
    if (json_is_string(value) && strchr(json_string_value(value), '/'))
        return text_edited(json_string_value(value), replace, folders);
    json_t *copy = json_is_object(value) ? json_object() : json_copy((json_t *)value), *item;
    const char *key;
    size_t index;
    json_array_foreach (value, index, item)
        json_array_set_new(copy, index, value_edited(item, replace, folders));
    json_object_foreach ((json_t *)value, key, item) {
        json_t *name = strchr(key, '/') ? text_edited(key, replace, folders) : NULL;
        json_object_set_new_nocheck(copy, name ? json_string_value(name) : key,
                                    value_edited(item, replace, folders));
        json_decref(name);
    }
    return copy;
}

json_t *value_veiled(const json_t *value, json_t *folders)
{
    return value_edited(value, veil_folder, folders);
}

json_t *value_revealed(const json_t *value, json_t *folders)
{
    return value_edited(value, reveal_folder, folders);
}
