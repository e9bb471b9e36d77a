/* MATLAB's files, through matio. */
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

/* What matio has handed out is held by a pool of its own, which dies while it is our turn. */
static void release_held(void *pool)
{
    enter_matio();
    cdlab_pool_destroy(pool);
    pthread_mutex_unlock(&matio_lock);
}

static void close_file(void *handle)
{
    Mat_Close(handle);
}

static void free_variable(void *described)
{
    Mat_VarFree(described);
}

/* A struct is listed as its fields. The subsystem data of MATLAB's objects has no name. */
static void list(variable_set *set, matvar_t *described, const char *name)
{
    if (!described || !name || !*name)
        return;
    const bool single_struct = described->class_type == MAT_C_STRUCT && described->rank == 2 &&
                               described->dims && described->dims[0] == 1 &&
                               described->dims[1] == 1 && described->data;
    char *const *fields = single_struct ? Mat_VarGetStructFieldnames(described) : NULL;
    if (!single_struct)
        variables_add(set, name, (uintptr_t)described);
    for (size_t k = 0; fields && k < Mat_VarGetNumberOfFields(described); k++)
        list(set, Mat_VarGetStructFieldByIndex(described, k, 0),
             pool_format(set->file->scratch, "%s.%s", name, or_empty(fields[k])));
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

static bool check_description(const matvar_t *described, enum matio_classes class, variable *loaded)
{
    const reading *file = loaded->file;
    if (class == MAT_C_EMPTY || !described->dims || described->rank < 2)
        return refuse_variable(loaded, "is empty or no matrix");
    if (class < MAT_C_SPARSE || class > MAT_C_UINT64)
        return refuse(file, NULL, "%s is %s; save it as a matrix of numbers", loaded->name,
                      class == MAT_C_CELL     ? "a cell array (see cell2mat)"
                      : class == MAT_C_CHAR   ? "text"
                      : class == MAT_C_STRUCT ? "an array of structs"
                                              : "an object, such as a table (see table2array)");
    if (described->isComplex)
        return refuse_variable(loaded, IS_COMPLEX);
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

/* Before 1.5.25, matio loses the last letter of a class that h5py wrote, but HDF5 converts any
 * numbers to doubles. An object has no known class either, and is a few integers after a mark. */
static bool load(const variable_set *set, uintptr_t place, variable *loaded)
{
    const double object_mark = 0xdd000000;
    matvar_t *described = (matvar_t *)place; // NOLINT(performance-no-int-to-ptr)
    const bool unknown =
        mat_version(set->file->content) == 73 && described->class_type == MAT_C_EMPTY;
    if (unknown) {
        described->class_type = MAT_C_DOUBLE;
        described->data_type = MAT_T_DOUBLE;
    }
    if (!check_description(described, described->class_type, loaded))
        return false;
    if (!loaded->rows || !loaded->columns)
        return true;
    enter_matio();
    const bool read = described->data || Mat_VarReadDataAll(set->state, described) == 0;
    if (!leave_matio(set->file, read && describe_values(described, loaded)))
        return false;
    const bool object =
        unknown && number_at(loaded->values.bytes, loaded->values.type, 0) == object_mark;
    return !object || check_description(described, MAT_C_OBJECT, loaded);
}

bool mat_open(variable_set *set)
{
    const reading *file = set->file;
    if (file->was_packed)
        return refuse(file, NULL, "it holds a MATLAB file, which must be unpacked first");
    if (!mat_check(file))
        return false;
    cdlab_pool *held = cdlab_adopt(file->scratch, cdlab_pool_create(), release_held);
    set->load = load;
    enter_matio();
    mat_t *handle = set->state = Mat_Open(file->path, MAT_ACC_RDONLY);
    cdlab_adopt(held, handle, close_file);
    for (matvar_t *next; pool_is_ok(held) && (next = Mat_VarReadNextInfo(handle));)
        if (cdlab_adopt(held, next, free_variable))
            list(set, next, next->name);
    /* In version 7.3, matio stops at the first variable that it cannot describe. */
    if (*complaint && json_object_size(set->names) && mat_version(file->content) == 73) {
        set->unlisted =
            "matio cannot see past a variable in it that holds no numbers, such as a function "
            "handle; if more are needed, use save('data.mat', 'X', 'y')";
        NOTE(file, "%s: %s.", set->unlisted);
        *complaint = '\0';
    }
    return leave_matio(file, handle) && cdlab_pool_ok(held, file->error);
}

#endif
