#include "plan/commands.h"
#include "base/digest.h"
#include "base/files.h"
#include "base/places.h"
#include "methods/external/external.h"
#include "spec/locate.h"

#include <string.h>

const char *command_folder(cdlab_pool *pool, const planning *state, const json_t *settings)
{
    const char *command = value_show(pool, json_object_get(settings, "command"));
    return spec_folder_of(state->spec, command, state->folder);
}

static void warn_of_missing_files(cdlab_pool *pool, const planning *state, const char *folder,
                                  const json_t *files)
{
    for (size_t i = 0; i < json_array_size(files); i++) {
        const char *name = value_show(pool, json_array_get(files, i));
        const char *path = *name == '/' ? name : path_join(pool, folder, name);
        if (!strstr(name, "{solvers}") && !file_exists(path) && !folder_exists(path))
            sentences_add(state->warnings, "files: there is no \"%s\" beside the spec", name);
    }
}

json_t *command_checksum(cdlab_pool *pool, planning *state, const json_t *settings)
{
    if (!state->how->surveyed)
        return NULL;
    const json_t *files = json_object_get(settings, "files");
    const digest question = digest_json(
        pool_json(pool, json_pack("[O?O?]", json_object_get(settings, "command"), files)));
    if (!json_object_get(state->checksums, question.text)) {
        const char *folder = command_folder(pool, state, settings);
        warn_of_missing_files(pool, state, folder, files);
        cdlab_set_text(state->checksums, question.text,
                       external_checksum(pool, settings, folder, home_find(pool)));
    }
    return json_object_get(state->checksums, question.text);
}

json_t *command_identity(cdlab_pool *pool, const json_t *settings)
{
    json_t *copy = pool_json(pool, json_deep_copy(settings)), *words, *item;
    const char *key;
    size_t index;
    json_object_foreach (copy, key, words)
        json_array_foreach (words, index, item) {
            const char *word = value_show(pool, item), *path = path_in_word(word);
            const bool is_installed = *path == '/' && index == 0 && strcmp(key, "command") == 0;
            if ((*path == '/' && !is_installed) || path_within("..", path))
                json_array_set_new(
                    words, index,
                    json_sprintf("%.*s%s", (int)(path - word), word, path_name(path)));
        }
    return copy;
}

static size_t script_index(const json_t *words)
{
    for (size_t i = 1; i < json_array_size(words); i++) {
        const char *word = json_string_value(json_array_get(words, i));
        const char *ending = word ? strrchr(path_name(word), '.') : NULL;
        if (ending && *word != '-' && !strchr(word, ' ') && !strchr("0123456789", ending[1]))
            return i;
    }
    return 0;
}

const char *command_name(const json_t *settings)
{
    const json_t *words = json_object_get(settings, "command");
    const char *word = json_string_value(json_array_get(words, script_index(words)));
    return word ? path_name(word) : "";
}

const char *command_line(cdlab_pool *pool, const json_t *settings)
{
    const json_t *words = json_object_get(settings, "command");
    const char *text = command_name(settings);
    for (size_t i = script_index(words) + 1; text && i < json_array_size(words); i++)
        text = pool_format(pool, "%s %s", text, value_show(pool, json_array_get(words, i)));
    return text;
}
