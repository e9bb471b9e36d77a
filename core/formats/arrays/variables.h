/* Files of named arrays, and the choice among their names of the matrix and the labels. */
#ifndef CDLAB_FORMATS_ARRAYS_VARIABLES_H
#define CDLAB_FORMATS_ARRAYS_VARIABLES_H

#include "base/pool.h"
#include "formats/arrays/array.h"

/* What a format's `open` gives. It lives in the file's scratch pool. */
typedef struct variable_set {
    const reading *file;
    json_t *names; /* for each name, the index that `load` takes; a field is "struct.field" */
    /* `loaded` arrives with its file and its name. */
    bool (*load)(const struct variable_set *set, size_t index, variable *loaded);
    void *state;
    const char *unlisted; /* why there may be more variables than names, or NULL */
} variable_set;

void variables_add(variable_set *set, const char *name, size_t index);

/* Whether the names and the options describe a data set or only a matrix. */
cdlab_role variables_role(const variable_set *set);
bool variables_read_matrix(const variable_set *set);
/* `label_set` is `set` unless the labels have a file of their own. */
bool variables_read_data(const variable_set *set, const variable_set *label_set);

#endif
