#include "base/files.h"
#include "base/places.h"
#include "methods/external/external.h"
#include "plan/planner.h"
#include "spec/locate.h"

#include <string.h>

void command_plan(const case_draft *it, json_t *planned)
{
    const planning *state = it->state;
    const json_t *settings = json_object_get(planned, "settings");
    const json_t *files = json_object_get(settings, "files");
    const char *command = value_show(it->pool, json_object_get(settings, "command"));
    const char *folder = spec_folder_of(state->spec, command, state->folder);
    cdlab_set_text(planned, "folder", path_absolute(it->pool, folder));

    const digest question = digest_format("%s %s", command, value_show(it->pool, files));
    if (state->how->surveyed && !json_object_get(state->checksums, question.text)) {
        for (member file = {files}; member_next(&file);) {
            const char *name = value_show(it->pool, file.value),
                       *path = path_from(it->pool, folder, name);
            if (!strstr(name, "{solvers}") && !file_exists(path) && !folder_exists(path))
                sentences_add(state->warnings, "files: there is no \"%s\" beside the spec", name);
        }
        cdlab_set_text(state->checksums, question.text,
                       external_checksum(it->pool, settings, folder, home_find(it->pool)));
    }
    json_object_set(planned, "sources", json_object_get(state->checksums, question.text));
}

json_t *command_identity(cdlab_pool *pool, const json_t *settings)
{
    json_t *copy = pool_json(pool, json_deep_copy(settings));
    for (member list = {copy}; member_next(&list);)
        for (member it = {list.value}; json_is_array(list.value) && member_next(&it);) {
            const char *word = value_show(pool, it.value), *path = path_in_word(word);
            const bool is_program = it.index == 0 && strcmp(list.key, "command") == 0;
            if ((*path == '/' && !is_program) || path_within("..", path))
                member_set(&it, it.of,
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

const char *command_name(cdlab_pool *pool, const json_t *settings, bool with_arguments)
{
    const json_t *words = json_object_get(settings, "command");
    const size_t script = script_index(words);
    const char *text = path_name(or_empty(json_string_value(json_array_get(words, script))));
    for (size_t i = script + 1; with_arguments && text && i < json_array_size(words); i++)
        text = pool_format(pool, "%s %s", text, value_show(pool, json_array_get(words, i)));
    return or_empty(text);
}
