/* MATLAB's files, through matio. */
#include "base/files.h"
#include "formats/readers.h"

#ifndef HAVE_MATIO

bool mat_open(variable_set *set)
{
    return refuse(
        set->file, NULL,
        "it is a MATLAB file, and this cdlab was built without the library matio; install "
        "that and build again, or convert the file with scipy.io.loadmat and np.savez");
}

#else

#include <matio.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>

/* matio reports to one function for the whole process, and HDF5 below it may not be thread-safe.
 * So calls take turns, and what matio would print is kept as the complaint of the current one. */
static pthread_mutex_t matio_lock = PTHREAD_MUTEX_INITIALIZER;
static char complaint[160];

static void keep_complaint(int level, const char *message)
{
    if (!*complaint && level <= (MATIO_LOG_LEVEL_CRITICAL))
        snprintf(complaint, sizeof complaint, "%.*s", (int)strcspn(message, "\n"), message);
}

static void enter_matio(void)
{
    pthread_mutex_lock(&matio_lock);
    /* The message is const only from matio 1.5.27, and an untyped pointer suits both. */
    __extension__ Mat_LogInitFunc("cdlab", (void *)keep_complaint);
    *complaint = '\0';
}

static bool leave_matio(const reading *file, bool ok)
{
    ok = (ok && !*complaint) ||
         refuse(file, NULL,
                "matio cannot read it (%s); unless it is truncated or damaged, save only the "
                "numbers again, as in save('data.mat', 'X', 'y', '-v7')",
                *complaint ? complaint : "it gives no reason");
    pthread_mutex_unlock(&matio_lock);
    return ok;
}

typedef struct listed {
    struct listed *older;
    size_t index;
    matvar_t *description;
    bool is_field; /* its struct owns it */
} listed;

typedef struct {
    mat_t *handle;
    listed *newest;
} mat_file;

static void release_file(void *object)
{
    const mat_file *mat = object;
    enter_matio();
    for (listed *entry = mat->newest, *older; entry; entry = older) {
        older = entry->older;
        if (!entry->is_field)
            Mat_VarFree(entry->description);
        free(entry);
    }
    if (mat->handle)
        Mat_Close(mat->handle);
    pthread_mutex_unlock(&matio_lock);
}

static bool is_single_struct(const matvar_t *described)
{
    return described->class_type == MAT_C_STRUCT && described->rank == 2 && described->dims &&
           described->dims[0] == 1 && described->dims[1] == 1 && described->data;
}

/* A struct is listed as its fields. The subsystem data of MATLAB's objects has no name. */
static bool list(variable_set *set, matvar_t *described, const char *name, bool is_field)
{
    mat_file *mat = set->state;
    listed *entry = malloc(sizeof *entry);
    if (!entry)
        return false;
    *entry = (listed){mat->newest, mat->newest ? mat->newest->index + 1 : 0, described, is_field};
    mat->newest = entry;
    if (!name || !*name)
        return true;
    if (!is_single_struct(described)) {
        variables_add(set, name, entry->index);
        return true;
    }
    char *const *fields = Mat_VarGetStructFieldnames(described);
    for (size_t k = 0; fields && k < Mat_VarGetNumberOfFields(described); k++) {
        matvar_t *field = Mat_VarGetStructFieldByIndex(described, k, 0);
        if (field && fields[k] &&
            !list(set, field, pool_format(set->file->scratch, "%s.%s", name, fields[k]), true))
            return false;
    }
    return true;
}

static number_type type_of(enum matio_types type)
{
    static const number_type types[] = {
        [MAT_T_INT8] = {'i', 1},   [MAT_T_UINT8] = {'u', 1},  [MAT_T_INT16] = {'i', 2},
        [MAT_T_UINT16] = {'u', 2}, [MAT_T_INT32] = {'i', 4},  [MAT_T_UINT32] = {'u', 4},
        [MAT_T_INT64] = {'i', 8},  [MAT_T_UINT64] = {'u', 8}, [MAT_T_SINGLE] = {'f', 4},
        [MAT_T_DOUBLE] = {'f', 8}};
    return (size_t)type < LENGTH(types) ? types[type] : (number_type){0};
}

static bool check_description(const matvar_t *described, variable *loaded)
{
    const reading *file = loaded->file;
    const enum matio_classes class = described->class_type;
    if (class == MAT_C_EMPTY || !described->dims || described->rank < 2)
        return refuse(file, NULL, "%s is empty or no matrix", loaded->name);
    if (class < MAT_C_SPARSE || class > MAT_C_UINT64)
        return refuse(file, NULL, "%s is %s; save it as a matrix of numbers", loaded->name,
                      class == MAT_C_CELL     ? "a cell array (see cell2mat)"
                      : class == MAT_C_CHAR   ? "text"
                      : class == MAT_C_STRUCT ? "an array of structs"
                                              : "an object, such as a table (see table2array)");
    if (described->isComplex)
        return refuse(file, NULL,
                      "%s is complex, and the methods are defined for real numbers only",
                      loaded->name);
    if (described->rank > 2)
        return refuse(file, NULL, "%s has %d dimensions, not 2; reshape it, as in X(:, :)",
                      loaded->name, described->rank);
    loaded->layout = class == MAT_C_SPARSE ? LAYOUT_CSC : LAYOUT_DENSE;
    loaded->rows = (double)described->dims[0];
    loaded->columns = (double)described->dims[1];
    return check_capacity(file, NULL, loaded->rows, loaded->columns,
                          class == MAT_C_SPARSE ? 0 : loaded->rows * loaded->columns);
}

/* The indices and their counts are signed in older versions of matio. */
static bool describe_values(const matvar_t *read, variable *loaded)
{
    const number_type type = type_of(read->data_type), index = {'u', 4};
    if (!read->data || !number_type_is_known(type))
        return false;
    if (loaded->layout == LAYOUT_DENSE) {
        loaded->values = array_by_columns(read->data, type, read->dims[0], read->dims[1]);
        return read->nbytes >= array_length(&loaded->values) * type.width;
    }
    const mat_sparse_t *sparse = read->data;
    loaded->values = array_by_columns(sparse->data, type, (uint32_t)sparse->ndata, 1);
    loaded->major = array_by_columns(sparse->jc, index, (uint32_t)sparse->njc, 1);
    loaded->minor = array_by_columns(sparse->ir, index, (uint32_t)sparse->nir, 1);
    return true;
}

/* Before 1.5.25, matio loses the last letter of a class that h5py wrote. HDF5 converts any numbers
 * to doubles. */
static bool guess_class(const reading *file, matvar_t *described)
{
    if (mat_version(file->content) != 73 || described->class_type != MAT_C_EMPTY)
        return false;
    described->class_type = MAT_C_DOUBLE;
    described->data_type = MAT_T_DOUBLE;
    return true;
}

/* An object has no known class either, and is stored as a few integers that start with this one. */
static bool is_object(const variable *loaded)
{
    const double object_mark = 0xdd000000;
    return number_at(loaded->values.bytes, loaded->values.type, 0) == object_mark;
}

static bool load(const variable_set *set, size_t index, variable *loaded)
{
    const mat_file *mat = set->state;
    const listed *entry = mat->newest;
    while (entry->index != index)
        entry = entry->older;
    matvar_t *described = entry->description;
    const bool guessed = guess_class(set->file, described);
    if (!check_description(described, loaded))
        return false;
    if (!loaded->rows || !loaded->columns)
        return true;
    enter_matio();
    const bool read = described->data || Mat_VarReadDataAll(mat->handle, described) == 0;
    if (!leave_matio(set->file, read && describe_values(described, loaded)))
        return false;
    if (!guessed || !is_object(loaded))
        return true;
    matvar_t object = *described; /* under that class, matio would not free the numbers */
    object.class_type = MAT_C_OBJECT;
    return check_description(&object, loaded);
}

bool mat_open(variable_set *set)
{
    const reading *file = set->file;
    if (file->was_packed)
        return refuse(file, NULL, "it holds a MATLAB file, which must be unpacked first");
    if (!mat_check(file))
        return false;
    mat_file *mat =
        cdlab_adopt(file->scratch, cdlab_take(file->scratch, 1, sizeof *mat), release_file);
    if (!mat)
        return cdlab_pool_ok(file->scratch, file->error);
    set->state = mat;
    set->load = load;
    enter_matio();
    mat->handle = Mat_Open(file->path, MAT_ACC_RDONLY);
    bool ok = mat->handle;
    for (matvar_t *next; ok && (next = Mat_VarReadNextInfo(mat->handle));)
        ok = list(set, next, next->name, false);
    /* In version 7.3, matio stops at the first variable that it cannot describe. */
    if (ok && *complaint && mat->newest && mat_version(file->content) == 73) {
        set->unlisted =
            "matio cannot see past a variable in it that holds no numbers, such as a function "
            "handle; if more are needed, use save('data.mat', 'X', 'y')";
        cdlab_add_note(file->source->facts, "%s: %s.", path_name(file->path), set->unlisted);
        *complaint = '\0';
    }
    return leave_matio(file, ok) && cdlab_pool_ok(file->scratch, file->error);
}

#endif
