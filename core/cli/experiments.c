#include "cli/experiments.h"
#include "base/files.h"
#include "base/parameters.h"
#include "base/places.h"
#include "base/spelling.h"
#include "cli/plans.h"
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

static const char *description_of(cdlab_pool *pool, const char *folder)
{
    return path_join(pool, folder, "experiment.json");
}

/* Adds the experiments that lie at most `levels` below a folder, by their paths from it. */
static void find_below(cdlab_pool *pool, const char *folder, const char *prefix, int levels,
                       json_t *found)
{
    const json_t *names = levels ? folder_entries(pool, folder) : NULL;
    for (size_t e = 0; e < json_array_size(names); e++) {
        const char *name = json_string_value(json_array_get(names, e));
        const char *inner = path_join(pool, folder, name);
        const char *path = prefix ? path_join(pool, prefix, name) : name;
        if (*name != '.' && file_exists(description_of(pool, inner)))
            json_array_append_new(found, json_string_nocheck(path));
        else if (*name != '.')
            find_below(pool, inner, path, levels - 1, found);
    }
}

json_t *experiments_shipped(cdlab_pool *pool)
{
    json_t *found = pool_json(pool, json_array());
    find_below(pool, shipped_folder(pool), NULL, 2, found);
    return found;
}

const char *experiment_folder(const invocation *call, const char *operand, cdlab_error *error)
{
    cdlab_pool *pool = call->pool;
    const char *first = pool_format(pool, "%.*s", (int)strcspn(operand, "/"), operand);
    if (!need_home(call, error) || !cdlab_pool_ok(pool, error))
        return NULL;
    spelling guess = {.typed = first};
    const json_t *name;
    size_t index;
    json_array_foreach (experiments_shipped(pool), index, name) {
        const char *shipped = json_string_value(name);
        if (strcspn(shipped, "/") == strlen(first) && strncmp(shipped, first, strlen(first)) == 0)
            return path_join(pool, shipped_folder(pool), operand);
        spelling_offer(&guess, shipped);
    }
    if (*operand == '/' || folder_exists(first) || file_exists(first))
        return operand;
    return spelling_refuse(&guess, "experiment", error), NULL;
}

const char *experiment_spec_name(cdlab_pool *pool, const json_t *file)
{
    const char *name = path_name(value_show(pool, file)), *ending = strrchr(name, '.');
    name = ending ? pool_format(pool, "%.*s", (int)(ending - name), name) : name;
    return name ? name : "";
}

/* The item of its "specs" that has the name, with or without its ending. */
static const json_t *find_spec(cdlab_pool *pool, const json_t *description, const char *name,
                               cdlab_error *error)
{
    spelling guess = {.typed = name ? name : ""};
    const json_t *file;
    size_t index;
    json_array_foreach (json_object_get(description, "specs"), index, file) {
        const char *known = experiment_spec_name(pool, file);
        if (strcmp(known, guess.typed) == 0 ||
            strcmp(path_name(value_show(pool, file)), guess.typed) == 0)
            return file;
        spelling_offer(&guess, known);
    }
    return spelling_refuse(&guess, "spec", error), NULL;
}

static bool check_description(cdlab_pool *pool, const char *folder, const json_t *description,
                              cdlab_error *error)
{
    const json_t *specs = json_object_get(description, "specs"), *file;
    size_t index;
    if (!json_array_size(specs))
        return cdlab_fail(error, CDLAB_BAD_INPUT, "specs: must list at least one file");
    json_array_foreach (specs, index, file)
        if (!json_is_string(file) || !file_exists(path_from(pool, folder, json_string_value(file))))
            return cdlab_fail(error, CDLAB_BAD_INPUT, "specs[%zu]: there is no file %s in %s",
                              index, value_show(pool, file), folder);
    const char *figure = cdlab_get_text(description, "figure");
    if (figure && !strchr(figure, '/'))
        return cdlab_fail(error, CDLAB_BAD_INPUT, "figure: write it as SPEC/FIGURE");
    if (figure && !find_spec(pool, description, path_folder(pool, figure), error))
        return cdlab_blame(error, "figure");
    return notes_check(json_object_get(description, "notes"), error);
}

static json_t *read_description(cdlab_pool *pool, const char *folder, cdlab_error *error)
{
    const char *path = description_of(pool, folder);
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

json_t *experiment_read(const invocation *call, const char *operand, cdlab_error *error)
{
    const char *folder = experiment_folder(call, operand, error);
    return folder ? read_description(call->pool, folder, error) : NULL;
}

/* A spec without `figures` may have the default one, and --set may take figures away. */
static bool check_card(cdlab_pool *pool, const spec_plan *plan, cdlab_error *error)
{
    const char *wanted = cdlab_get_text(plan->chapter, "figure");
    const json_t *figures = json_object_get(plan->spec, "figures"), *figure;
    const char *spec = wanted ? path_folder(pool, wanted) : NULL;
    if (!spec || strcmp(spec, plan->name) != 0 || plan->changed || !json_array_size(figures))
        return true;
    spelling guess = {.typed = path_name(wanted)};
    size_t index;
    json_array_foreach (figures, index, figure) {
        if (cdlab_text_is(figure, "name", guess.typed))
            return true;
        spelling_offer(&guess, value_show(pool, json_object_get(figure, "name")));
    }
    return spelling_refuse(&guess, "figure", error) || cdlab_blame(error, "figure");
}

static bool has_claim(const json_t *claims, spelling *guess)
{
    const json_t *claim;
    size_t index;
    json_array_foreach (claims, index, claim) {
        if (cdlab_text_is(claim, "id", guess->typed) ||
            has_claim(json_object_get(claim, "rows"), guess))
            return true;
        if (cdlab_get_text(claim, "id"))
            spelling_offer(guess, cdlab_get_text(claim, "id"));
    }
    return false;
}

/* A misspelt id would keep the finding off the page. */
static bool check_grounds(cdlab_pool *pool, const json_t *chapter, const json_t *claims,
                          cdlab_error *error)
{
    const json_t *id;
    size_t index;
    json_array_foreach (json_object_get(chapter, "rests_on"), index, id) {
        spelling guess = {.typed = value_show(pool, id)};
        if (!has_claim(claims, &guess) && !spelling_refuse(&guess, "claim", error))
            return parameters_blame_item(error, "rests_on", index);
    }
    return true;
}

typedef struct {
    const invocation *call;
    planner how;
    spec_plan *plans;
    json_t *added; /* operands may overlap */
} gathering;

/* With `only` NULL, it adds every spec. */
static bool add_experiment(gathering *all, const char *folder, const char *only, cdlab_error *error)
{
    cdlab_pool *pool = all->call->pool;
    json_t *chapter = read_description(pool, folder, error), *file;
    const char *real = path_absolute(pool, folder);
    if (!chapter)
        return false;
    const json_t *chosen = only ? find_spec(pool, chapter, only, error) : NULL;
    if (only && !chosen)
        return cdlab_blame(error, "%s", path_name(real));
    json_t *claims = pool_json(pool, json_array());
    bool is_whole = !json_array_size(all->call->changes);
    size_t index;
    json_array_foreach (json_object_get(chapter, "specs"), index, file) {
        const char *path = path_from(pool, folder, json_string_value(file));
        const char *item = pool_format(pool, "%s %zu", real, index);
        if ((chosen && file != chosen) || json_object_get(all->added, item)) {
            is_whole = false;
            continue;
        }
        json_object_set_nocheck(all->added, item, json_true());
        const size_t position = SPECS_AN_EXPERIMENT * cdlab_get_count(chapter, "order") + index;
        json_t *place = pool_json(pool, json_pack("{so so sO sI}", "experiment",
                                                  value_from_text(path_name(real)), "study",
                                                  json_string_nocheck(real), "chapter", chapter,
                                                  "position", (json_int_t)position));
        const spec_plan *plan = plans_add(all->call, &all->how, path, place, &all->plans, error);
        if (!plan)
            return false;
        if (!check_card(pool, plan, error))
            return cdlab_blame(error, "%s", description_of(pool, folder));
        json_array_extend(claims, json_object_get(plan->spec, "claims"));
    }
    return !is_whole || check_grounds(pool, chapter, claims, error) ||
           cdlab_blame(error, "%s", description_of(pool, folder));
}

static bool add_path(gathering *all, const char *path, cdlab_error *error)
{
    cdlab_pool *pool = all->call->pool;
    const char *parent = path_folder(pool, path);
    if (file_exists(description_of(pool, path)))
        return add_experiment(all, path, NULL, error);
    if (parent && file_exists(description_of(pool, parent))) {
        const bool whole = strcmp(path_name(path), "experiment.json") == 0;
        return add_experiment(all, parent, whole ? NULL : path_name(path), error);
    }
    json_t *inner = pool_json(pool, json_array()), *name;
    size_t index;
    find_below(pool, path, path, 1, inner);
    json_array_foreach (inner, index, name)
        if (!add_experiment(all, json_string_value(name), NULL, error))
            return false;
    return json_array_size(inner) ||
           cdlab_fail(error, CDLAB_BAD_INPUT,
                      "%s is no folder with an experiment.json; `cdlab new` makes one, and "
                      "`cdlab run` takes a spec",
                      path);
}

spec_plan *plans_of_experiments(const invocation *call, cdlab_error *error)
{
    cdlab_pool *pool = call->pool;
    gathering all = {call,
                     {call->drivers, pool_json(pool, json_object())},
                     NULL,
                     pool_json(pool, json_object())};
    if (!need_home(call, error) ||
        (!call->operand_count && !add_path(&all, shipped_folder(pool), error)))
        return NULL;
    for (size_t k = 0; k < call->operand_count; k++) {
        const char *operand = call->operands[k], *path = experiment_folder(call, operand, error);
        if (!path || !add_path(&all, path, error))
            return NULL;
        if (file_exists(description_of(pool, operand)) && !paths_are_one(path, operand))
            printf("note: this is the shipped %s; for the folder here, write ./%s.\n", operand,
                   operand);
    }
    return all.plans;
}
