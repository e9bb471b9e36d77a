/* The formats. A reader fills its file's source. */
#ifndef CDLAB_FORMATS_READERS_H
#define CDLAB_FORMATS_READERS_H

#include "formats/arrays/array.h"
#include "formats/input/input.h"

/* Where the words after "%%MatrixMarket" start, or NULL if the text has no such banner. */
const char *matrix_market_banner(const char *text);
bool matrix_market_read(const reading *file);

bool libsvm_recognise(const char *text);
bool libsvm_read(const reading *file);

bool csv_read(const reading *file);

/* ---- Files of named arrays ------------------------------------------------------------------- */

/* It arrives at a format's `open` with its file and no names, and lives in the scratch pool. */
typedef struct variable_set {
    const reading *file;
    json_t *names; /* for each name, the place that `load` takes; a field is "struct.field" */
    /* `loaded` arrives with its file and its name. */
    bool (*load)(const struct variable_set *set, uintptr_t place, variable *loaded);
    void *state;
    const char *unlisted; /* why there may be more variables than names, or NULL */
} variable_set;

void variables_add(variable_set *set, const char *name, uintptr_t place);

/* Whether the names and the options describe a data set or only a matrix. */
cdlab_role variables_role(const variable_set *set);
bool variables_read_matrix(const variable_set *set);
/* `label_set` is `set` unless the labels have a file of their own. */
bool variables_read_data(const variable_set *set, const variable_set *label_set);

bool npy_recognise(buffer content);
bool npy_open(variable_set *set);
/* For any archive that input_unpack leaves. */
bool npz_open(variable_set *set);

bool mat4_recognise(buffer content);
bool mat4_open(variable_set *set);

/* Of the later versions: 5 (which MATLAB calls 6 and 7) or 73; 0 if it is neither. */
int mat_version(buffer content);
/* Refuses a damaged file of version 5. Version 7.3 is HDF5, whose own library checks it. */
bool mat_check(const reading *file);
bool mat_open(variable_set *set);

#endif
