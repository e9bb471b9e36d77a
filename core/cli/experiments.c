#include "cli/experiments.h"
#include "base/files.h"
#include "base/places.h"
#include "report/typeset/caveats.h"
#include "spec/locate.h"

#include <string.h>

static const cdlab_parameter experiment_parameters[] = {
    {"specs", CDLAB_LIST, NULL, "the files of its specs, in the order of the page"},
    {"title", CDLAB_TEXT, "null", "the heading of its card and its page"},
    {"paper", CDLAB_TEXT, "null", "the paper's authors, title and venue"},
    {"bibtex", CDLAB_TEXT | CDLAB_LIST, "null", "the paper's entries"},
    {"data", CDLAB_OBJECT, "null", "a BibTeX entry for each source of data"},
    {"figure", CDLAB_TEXT, "null", "the figure on its card, as SPEC/FIGURE"},
    {"finding", CDLAB_TEXT, "null", "what was found, in a sentence"},
    {"rests_on", CDLAB_LIST, "null", "the ids of the claims that the finding needs"},
    {"notes", CDLAB_LIST, "null", "sentences shown on its page"},
    {"style", CDLAB_TEXT, "null", "a file of figure keys, laid over every figure"},
    {"order", CDLAB_INTEGER, "100", "its place among the cards", 1, 1000},
    {"format", CDLAB_INTEGER, "null", "the version of the spec language", 1, FORMAT},
    {0}};

const char *experiment_file(cdlab_pool *pool, const char *folder)
{
    return path_join(pool, folder, "experiment.json");
}

json_t *experiments_below(cdlab_pool *pool, const char *folder, int levels)
{
    json_t *found = pool_list(pool);
    for (member item = {levels ? folder_entries(pool, folder) : NULL}; member_next(&item);) {
        const char *name = item.text, *inner = path_join(pool, folder, name);
        if (*name != '.' && file_exists(experiment_file(pool, inner)))
            json_array_append_new(found, json_string_nocheck(inner));
        else if (*name != '.')
            json_array_extend(found, experiments_below(pool, inner, levels - 1));
    }
    return found;
}

json_t *experiments_in(cdlab_pool *pool, const char *folder, cdlab_error *error)
{
    if (file_exists(experiment_file(pool, folder)))
        return pool_json(pool, json_pack("[o]", json_string_nocheck(folder)));
    json_t *inner = experiments_below(pool, folder, 1);
    if (json_array_size(inner))
        return inner;
    bad_input(error,
              "%s is no folder with an experiment.json; `cdlab new` makes one, and `cdlab run` "
              "takes a spec",
              folder);
    return NULL;
}

const char *experiment_folder(cdlab_pool *pool, const char *operand, cdlab_error *error)
{
    if (strcmp(path_name(operand), "experiment.json") == 0)
        operand = path_folder(pool, operand);
    const char *first = pool_format(pool, "%.*s", (int)strcspn(operand, "/"), operand);
    const char *shipped = shipped_folder(pool);
    const json_t *folders = experiments_below(pool, shipped, SHIPPED_LEVELS);
    spelling guess = {.typed = first};
    for (member folder = {folders}; member_next(&folder);) {
        const char *name = path_within(shipped, folder.text);
        if (strcmp(name, first) == 0 || path_within(first, name))
            return path_join(pool, shipped, operand);
        spelling_offer(&guess, name);
    }
    if (*operand == '/' || path_is_taken(first))
        return operand;
    return spelling_refuse(&guess, "experiment", error), NULL;
}

const json_t *experiment_spec(cdlab_pool *pool, const json_t *description, const char *name,
                              cdlab_error *error)
{
    spelling guess = {.typed = name};
    for (member file = members_at(description, "specs"); member_next(&file);) {
        const char *known = path_stem(pool, value_show(pool, file.value));
        if (strcmp(known, guess.typed) == 0 ||
            strcmp(path_name(value_show(pool, file.value)), guess.typed) == 0)
            return file.value;
        spelling_offer(&guess, known);
    }
    return spelling_refuse(&guess, "spec", error), NULL;
}

static bool check_description(cdlab_pool *pool, const char *folder, const json_t *description,
                              cdlab_error *error)
{
    const json_t *specs = json_object_get(description, "specs");
    if (!json_array_size(specs))
        return bad_input(error, "specs: must list at least one file");
    for (member file = {specs}; member_next(&file);)
        if (!json_is_string(file.value) || !file_exists(path_from(pool, folder, file.text)))
            return bad_input(error, "specs[%zu]: there is no file %s in %s", file.index,
                             value_show(pool, file.value), folder);
    const char *figure = cdlab_get_text(description, "figure");
    if (figure && !strchr(figure, '/'))
        return bad_input(error, "figure: write it as SPEC/FIGURE");
    if (figure && !experiment_spec(pool, description, path_folder(pool, figure), error))
        return cdlab_blame(error, "figure");
    return notes_check(json_object_get(description, "notes"), error);
}

json_t *experiment_read(cdlab_pool *pool, const char *folder, cdlab_error *error)
{
    const char *path = experiment_file(pool, folder);
    const json_t *written = spec_parse_file(pool, path, error);
    if (!written)
        return NULL;
    json_t *description =
        format_is_known(written, error)
            ? parameters_resolve(pool, experiment_parameters, NULL, written, error)
            : NULL;
    if (description && check_description(pool, folder, description, error))
        return description;
    return cdlab_blame(error, "%s", path), NULL;
}

/* A spec without `figures` may have the default one, and --set may take figures away. */
bool experiment_check_card(const spec_plan *plan, cdlab_error *error)
{
    const char *wanted = cdlab_get_text(plan->chapter, "figure");
    const json_t *figures = json_object_get(plan->spec, "figures");
    if (!wanted || !path_within(plan->name, wanted) || plan->changed || !json_array_size(figures))
        return true;
    spelling guess = {.typed = path_name(wanted)};
    return items_offer(&guess, figures, "name") || spelling_refuse(&guess, "figure", error) ||
           cdlab_blame(error, "figure");
}

bool experiment_check_grounds(cdlab_pool *pool, const json_t *description, const json_t *claims,
                              cdlab_error *error)
{
    for (member id = members_at(description, "rests_on"); member_next(&id);) {
        spelling guess = {.typed = value_show(pool, id.value)};
        if (!items_offer(&guess, claims, "id") && !spelling_refuse(&guess, "claim", error))
            return parameters_blame_item(error, "rests_on", id.index);
    }
    return true;
}
