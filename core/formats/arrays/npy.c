/* NumPy's files. An .npy file is a signature, a version, a Python dictionary that describes one
 * array, and its values. An .npz file is a zip archive of these, in which SciPy keeps a sparse
 * matrix as the arrays "format", "shape", "data" and those of its layout. */
#include "formats/readers.h"

#include <stdlib.h>

static const char signature[] = "\x93NUMPY";

bool npy_recognise(buffer content)
{
    return buffer_has(content, 0, signature);
}

/* What follows 'key': in the dictionary; empty if it has no such key. */
static const char *value_of(const char *header, const char *key)
{
    const char *at = strstr(header, key);
    at = at ? at + strlen(key) : "";
    at = skip_blanks(at + (*at == '\'' || *at == '"'));
    return *at == ':' ? skip_blanks(at + 1) : "";
}

static bool refuse_header(const variable *named)
{
    return refuse(named->file, NULL, "the header of %s is truncated or damaged", named->name);
}

/* NULL unless the dictionary is whole. `values` is what follows it. */
static const char *header_of(const variable *named, buffer content, span *values)
{
    enum { VERSION_AT = 6, LENGTH_AT = 8, SHORTEST = 12, NEWEST = 3 };
    if (!npy_recognise(content) || content.size < SHORTEST)
        return refuse_header(named), NULL;
    const int version = (unsigned char)content.bytes[VERSION_AT];
    if (version < 1 || version > NEWEST)
        return refuse(named->file, NULL, "%s is in version %d of NumPy's format; 1 to %d are known",
                      named->name, version, NEWEST),
               NULL;
    const number_type field = {'u', version == 1 ? 2 : 4, HOST_IS_BIG_ENDIAN};
    const size_t start = LENGTH_AT + field.width;
    const size_t length = (size_t)number_at(content.bytes + LENGTH_AT, field, 0);
    if (length > content.size - start)
        return refuse_header(named), NULL;
    *values = bytes_from(content, start + length);
    char *header = cdlab_take(named->file->scratch, length + 1, 1);
    return check_scratch(named->file) ? memcpy(header, content.bytes + start, length) : NULL;
}

static const char *why_unreadable(char kind)
{
    switch (kind) {
    case 'O':
        return "holds pickled Python objects, which are never read because a pickle can run code; "
               "save numbers with np.asarray(X, dtype=float), and a sparse matrix with "
               "scipy.sparse.save_npz";
    case 'V':
        return "is a structured array; convert it with "
               "numpy.lib.recfunctions.structured_to_unstructured";
    case 'c':
        return IS_COMPLEX;
    case 'S':
    case 'U':
        return "holds text; save numbers, for labels as in np.where(y == \"yes\", 1, -1)";
    default:
        return "holds neither integers nor floats of up to 64 bits; convert it with "
               ".astype(float)";
    }
}

/* '<f8' is little-endian, floating and 8 bytes wide. A list of fields is of the kind 'V'. */
static bool read_type(const char *descr, number_type *type)
{
    *type = (number_type){'V'};
    if (*descr != '\'' && *descr != '"')
        return *descr == '[';
    const bool ordered = descr[1] && strchr("<>|=", descr[1]);
    const char *code = descr + 1 + ordered;
    if (*code)
        *type = (number_type){*code, strtoul(code + 1, NULL, 10),
                              descr[1] == (HOST_IS_BIG_ENDIAN ? '<' : '>')};
    return *code;
}

/* "(3, 4)", or "(3L, 4L)" from Python 2. */
static bool read_shape(const char *at, array *a)
{
    if (*at != '(')
        return false;
    for (at = skip_blanks(at + 1); is_digit(*at); at += strspn(at, "L, "), a->rank++) {
        if (a->rank < MOST_DIMENSIONS)
            a->sizes[a->rank] = strtoull(at, NULL, 10);
        at += strspn(at, "0123456789");
    }
    return *at == ')';
}

static bool check_length(const variable *named, span values, double count, size_t width)
{
    const double expected = count * (double)width, found = (double)span_length(values);
    if (found < expected)
        return refuse(named->file, NULL, "%s is truncated: it has %.0f of its %.0f bytes",
                      named->name, found, expected);
    const bool another =
        strncmp(values.start + (size_t)expected, signature, strlen(signature)) == 0;
    return found == expected ||
           refuse(named->file, NULL, "%s is followed by %s", named->name,
                  another ? "another; save the two with np.savez(file, X=X, y=y)"
                          : "more bytes than its shape says, so the file is damaged");
}

/* An array of up to `most_rank` dimensions. Only a `part` of a sparse matrix may be longer than a
 * matrix's side. */
static bool read_array(const variable *named, buffer content, size_t most_rank, bool part, array *a)
{
    span values;
    const char *header = header_of(named, content, &values);
    if (!header)
        return false;
    const char *order = value_of(header, "fortran_order");
    *a = (array){values.start, .sizes = {1, 1, 1}, .by_columns = strncmp(order, "True", 4) == 0};
    if (!read_type(value_of(header, "descr"), &a->type) ||
        !read_shape(value_of(header, "shape"), a) ||
        !(a->by_columns || strncmp(order, "False", 5) == 0))
        return refuse_header(named);
    if (!number_type_is_known(a->type))
        return refuse_variable(named, why_unreadable(a->type.kind));
    if (a->rank > most_rank)
        return refuse(named->file, NULL, "%s has %zu dimensions, not %zu%s", named->name, a->rank,
                      most_rank, part ? "" : "; reshape it, as in X.reshape(len(X), -1)");
    const double n[] = {(double)a->sizes[0], (double)a->sizes[1], (double)a->sizes[2]};
    const double count = n[0] * n[1] * n[2];
    if (part && fmax(n[0], fmax(n[1], n[2])) > MOST_ENTRIES)
        return refuse_header(named);
    return (part || check_capacity(named->file, NULL, n[0], n[1], count)) &&
           check_length(named, values, count, a->type.width);
}

static bool read_dense(buffer content, variable *loaded)
{
    if (!read_array(loaded, content, 2, false, &loaded->values))
        return false;
    loaded->rows = (double)loaded->values.sizes[0];
    loaded->columns = (double)loaded->values.sizes[1];
    return true;
}

/* ---- .npy ---------------------------------------------------------------------------------- */

static bool load_only_array(const variable_set *set, uintptr_t place, variable *loaded)
{
    (void)place;
    return read_dense(set->file->content, loaded);
}

bool npy_open(variable_set *set)
{
    set->load = load_only_array;
    variables_add(set, "", 0);
    return true;
}

/* ---- .npz ---------------------------------------------------------------------------------- */

/* The index under which a sparse matrix is listed, with the name "" if the file holds no more. */
static const size_t sparse_index = INT32_MAX;

static bool extract_part(const variable_set *set, const char *name, buffer *content)
{
    const json_t *index = json_object_get(set->state, name);
    if (!index)
        return refuse(set->file, NULL, "the sparse matrix lacks its array \"%s\"", name);
    return input_member(set->file, (size_t)json_integer_value(index), content);
}

static bool read_part(const variable_set *set, const char *name, size_t most_rank, array *part)
{
    buffer content = {0};
    return extract_part(set, name, &content) &&
           read_array(&(variable){set->file, name}, content, most_rank, true, part);
}

static bool read_indices(const variable_set *set, const char *name, array *part)
{
    if (name && !read_part(set, name, 1, part))
        return false;
    return part->type.kind != 'f' ||
           refuse(set->file, NULL, "the array \"%s\" must hold integers", name);
}

typedef struct {
    const char *name;
    matrix_layout layout;
    size_t rank; /* of "data" */
    const char *major, *minor;
} sparse_format;

/* The name is bytes, or UTF-32 in either byte order: its letters are all that is not zero. */
static const sparse_format *read_format(const variable_set *set)
{
    static const sparse_format formats[] = {{"csc", LAYOUT_CSC, 1, "indptr", "indices"},
                                            {"csr", LAYOUT_CSR, 1, "indptr", "indices"},
                                            {"bsr", LAYOUT_CSR, 3, "indptr", "indices"},
                                            {"coo", LAYOUT_COO, 1, "row", "col"},
                                            {"dia", LAYOUT_DIA, 2, "offsets"}};
    buffer content = {0};
    span text;
    if (!extract_part(set, "format", &content) ||
        !header_of(&(variable){set->file, "format"}, content, &text))
        return NULL;
    char name[8] = "";
    for (size_t length = 0; text.start < text.end && length + 1 < sizeof name; text.start++)
        if (*text.start)
            name[length++] = *text.start;
    for (size_t k = 0; k < LENGTH(formats); k++)
        if (strcmp(name, formats[k].name) == 0)
            return &formats[k];
    refuse(set->file, NULL, "the sparse matrix's format is none of csc, csr, bsr, coo and dia");
    return NULL;
}

static bool read_sparse(const variable_set *set, variable *loaded)
{
    const sparse_format *format = read_format(set);
    array shape = {0};
    if (!format || !read_indices(set, "shape", &shape))
        return false;
    if (array_length(&shape) != 2)
        return refuse(set->file, NULL, "the sparse array has %zu dimensions, not 2",
                      array_length(&shape));
    loaded->layout = format->layout;
    loaded->rows = number_at(shape.bytes, shape.type, 0);
    loaded->columns = number_at(shape.bytes, shape.type, 1);
    return read_part(set, "data", format->rank, &loaded->values) &&
           read_indices(set, format->major, &loaded->major) &&
           read_indices(set, format->minor, &loaded->minor);
}

static bool load_member(const variable_set *set, uintptr_t index, variable *loaded)
{
    buffer content = {0};
    if (index == sparse_index)
        return read_sparse(set, loaded);
    return input_member(set->file, index, &content) && read_dense(content, loaded);
}

/* Beside other arrays, such as y, the sparse matrix is X. */
static void gather_sparse(variable_set *set)
{
    static const char *const parts[] = {"format", "shape", "data",    "indptr",   "indices",
                                        "row",    "col",   "offsets", "_is_array"};
    set->state = pool_json(set->file->scratch, json_copy(set->names));
    for (size_t k = 0; k < LENGTH(parts); k++)
        json_object_del(set->names, parts[k]);
    const char *name = json_object_get(set->names, "X") ? "data" : "X";
    variables_add(set, json_object_size(set->names) ? name : "", sparse_index);
}

/* A zip of a folder has that folder before each name. Unless there are others, it may be left out.
 */
static size_t shared_folder(json_t *members, const char *wanted)
{
    const char *path, *first = NULL;
    size_t length = 0;
    json_t *index;
    json_object_foreach (members, path, index) {
        if (!has_ending(path, ".npy"))
            continue;
        first = first ? first : path;
        length = (size_t)(path_name(first) - first);
        if (strncmp(path, first, length) != 0)
            return 0;
    }
    return first && wanted && strncmp(wanted, first, length) == 0 ? 0 : length;
}

bool npz_open(variable_set *set)
{
    const reading *file = set->file;
    json_t *members = input_members(file), *index;
    if (!members)
        return false;
    const size_t folder = shared_folder(members, cdlab_get_text(file->options, "variable"));
    const char *path;
    json_object_foreach (members, path, index) {
        const int length = (int)strlen(path) - (int)(folder + strlen(".npy"));
        if (has_ending(path, ".npy"))
            variables_add(set, or_empty(pool_format(file->scratch, "%.*s", length, path + folder)),
                          (uintptr_t)json_integer_value(index));
    }
    set->load = load_member;
    if (json_object_get(set->names, "data") && json_object_get(set->names, "shape") &&
        (json_object_get(set->names, "format") || json_object_get(set->names, "indptr")))
        gather_sparse(set);
    return true;
}
