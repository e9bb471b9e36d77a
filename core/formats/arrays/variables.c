/* The choice of the matrix and the labels among the names in a file of arrays. */
#include "formats/readers.h"

/* The names that are looked for, in this order. np.savez calls unnamed arrays arr_0 and arr_1. */
static const char *const matrix_names[] = {"A", "Problem.A", "X", NULL};
static const char *const feature_names[] = {"X", "A", "Problem.A", "x", "data", "arr_0", NULL};
static const char *const label_names[] = {"y",     "Y",      "b",     "labels",
                                          "label", "target", "arr_1", NULL};
static const char *const right_side_names[] = {"b", "Problem.b", "y", "Y", NULL};

void variables_add(variable_set *set, const char *name, uintptr_t place)
{
    if (json_object_set_new_nocheck(set->names, name, json_integer((json_int_t)place)) != 0)
        pool_exhausted(set->file->scratch);
}

static const char *first_among(const variable_set *set, const char *const *names)
{
    while (*names && !json_object_get(set->names, *names))
        names++;
    return *names;
}

static const char *only_name(const variable_set *set)
{
    return json_object_size(set->names) == 1 ? json_object_iter_key(json_object_iter(set->names))
                                             : NULL;
}

static spelling offer_names(const variable_set *set, const char *typed)
{
    spelling guess = {.typed = typed};
    for (void *at = json_object_iter(set->names); at; at = json_object_iter_next(set->names, at))
        spelling_offer(&guess, excerpt_of(span_of(json_object_iter_key(at))).text);
    return guess;
}

static bool load(const variable_set *set, const char *option, const char *name, variable *loaded)
{
    const json_t *place = json_object_get(set->names, name);
    *loaded = (variable){set->file, *name ? name : "the array"};
    if (place)
        return set->load(set, (uintptr_t)json_integer_value(place), loaded);
    if (set->unlisted)
        return refuse(set->file, NULL, "%s: \"%s\" is not found: %s", option, name, set->unlisted);
    if (json_object_get(set->names, ""))
        return refuse(set->file, NULL, "%s: the file holds one array, which has no name", option);
    const spelling guess = offer_names(set, name);
    cdlab_error cause;
    spelling_refuse(&guess, "variable", &cause);
    return refuse(set->file, NULL, "%s: %s", option, cause.text);
}

static const char *matrix_name(const variable_set *set, const char *const *usual)
{
    const char *name = cdlab_get_text(set->file->options, "variable");
    name = name ? name : first_among(set, usual);
    return name ? name : only_name(set);
}

static const char *label_name(const variable_set *set, const char *features)
{
    const char *name = cdlab_get_text(set->file->options, "label");
    const bool system = strcmp(features, "A") == 0 || strcmp(features, "Problem.A") == 0;
    name = name ? name : first_among(set, system ? right_side_names : label_names);
    return name ? name : first_among(set, label_names);
}

static bool load_matrix(const variable_set *set, const char *const *usual, variable *matrix)
{
    const char *name = matrix_name(set, usual);
    if (!json_object_size(set->names))
        return refuse(set->file, NULL, "it holds no variables");
    if (name)
        return load(set, "variable", name, matrix);
    return refuse(
        set->file, NULL,
        "it has no variable named %s; set \"variable\" to the matrix's name (it holds %s)",
        usual == matrix_names ? "A or X" : "X", offer_names(set, "").known);
}

/* A square A beside b is a linear system. */
cdlab_role variables_role(const variable_set *set)
{
    if (has_option(set->file, "label") || has_option(set->file, "label_file"))
        return CDLAB_ROLE_DATA;
    const char *name = matrix_name(set, feature_names), *labels = label_name(set, name ? name : "");
    if (!labels || (name && strcmp(name, labels) == 0))
        return CDLAB_ROLE_MATRIX;
    variable a;
    const bool system = name && (strcmp(labels, "b") == 0 || strcmp(labels, "Problem.b") == 0) &&
                        load(set, "variable", name, &a) && a.rows == a.columns;
    return system ? CDLAB_ROLE_MATRIX : CDLAB_ROLE_DATA;
}

bool variables_read_matrix(const variable_set *set)
{
    const reading *file = set->file;
    variable matrix = {.name = ""};
    if (!load_matrix(set, matrix_names, &matrix))
        return false;
    if (!only_name(set) && !has_option(file, "variable") && strcmp(matrix.name, "Problem.A") != 0)
        NOTE(file, "The matrix of %s is %s; the option \"variable\" chooses another.", matrix.name);
    return variable_as_matrix(&matrix);
}

static bool read_table(const variable *table, double position)
{
    if (position == 0 || position < -table->columns || position > table->columns)
        return refuse(table->file, NULL,
                      "label: give a variable's name or a column's position, from 1 to %.0f or "
                      "from -1 for the last",
                      table->columns);
    return variable_with_label_column(
        table, (size_t)(position > 0 ? position - 1 : table->columns + position));
}

static bool refuse_unlabelled(const variable_set *set)
{
    if (only_name(set))
        return refuse(set->file, NULL,
                      "it holds a matrix and no labels y; set \"label_file\" to a file such as "
                      "y.npy, or \"label\" to the position of their column (-1 is the last)");
    return refuse(set->file, NULL,
                  "it has no variable named y; set \"label\" to the labels' name (it holds %s), or "
                  "\"label_file\" to their file",
                  offer_names(set, "").known);
}

static void note_choice(const variable_set *set, const variable *features, const variable *labels)
{
    const reading *file = set->file;
    const bool usual = strcmp(features->name, "X") == 0 && strcmp(labels->name, "y") == 0;
    const bool stated = has_option(file, "variable") && has_option(file, "label");
    if (!usual && !stated && !only_name(set))
        NOTE(file,
             "The features of %s are %s and the labels are %s; the options \"variable\" "
             "and \"label\" choose others.",
             features->name, labels->name);
}

bool variables_read_data(const variable_set *set, const variable_set *label_set)
{
    const json_t *label = json_object_get(set->file->options, "label");
    variable features = {.name = ""}, labels;
    if (!load_matrix(set, feature_names, &features))
        return false;
    if (json_is_number(label) && label_set != set)
        return refuse(set->file, NULL, "label: with \"label_file\" it must be a variable's name");
    if (json_is_number(label))
        return read_table(&features, json_number_value(label));
    const char *name = label_name(label_set, features.name);
    if (label_set->unlisted && !label && strcmp(features.name, "A") != 0)
        name = "y"; /* no later choice may stand in for one that is not seen */
    name = name || label_set == set ? name : only_name(label_set);
    if (!name || (label_set == set && strcmp(name, features.name) == 0))
        return refuse_unlabelled(label_set);
    if (!load(label_set, "label", name, &labels))
        return false;
    if (label_set != set && !*name)
        labels.name = path_name(label_set->file->path);
    note_choice(set, &features, &labels);
    return variable_with_labels(&features, &labels);
}
