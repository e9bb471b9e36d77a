/* What matio takes on trust in a MATLAB file: that it is whole, that its checksums are right, and
 * that each array has the values that its sizes declare. The layouts are those of MathWorks'
 * "MAT-File Format". */
#include "formats/readers.h"

enum { VERSION_AT = 124, ORDER_AT = 126, HEADER_SIZE = 128, TAG_SIZE = 8, DEEPEST = 64 };
enum { TYPE_INT8 = 1, TYPE_INT32 = 5, TYPE_UINT32 = 6, TYPE_MATRIX = 14, TYPE_COMPRESSED = 15 };
enum { CLASS_CELL = 1, CLASS_STRUCT = 2, CLASS_SPARSE = 5, CLASS_FUNCTION = 16, CLASS_OPAQUE = 17 };
enum { FLAG_LOGICAL = 0x200 };

static bool refuse_damaged(const reading *file, const char *detail)
{
    return refuse(file, NULL, "the MATLAB file is truncated or damaged (%s)", detail);
}

/* ---- Version 5: elements, each a type, a size and data, which may be more elements --------- */

static size_t word_in(const reading *file, span data, size_t index)
{
    return word_of(data.start, index, buffer_has(file->content, ORDER_AT, "MI"));
}

typedef struct {
    size_t type;
    span data;
} element;

/* Up to four bytes of data may share the tag. All but compressed data is padded to eight. */
static bool next_element(const reading *file, span *rest, element *next)
{
    if (span_length(*rest) < TAG_SIZE)
        return false;
    const size_t first = word_in(file, *rest, 0), small = first >> 16;
    const size_t size = small ? small : word_in(file, *rest, 1);
    const char *data = rest->start + (small ? TAG_SIZE / 2 : TAG_SIZE);
    if (size > (small ? TAG_SIZE / 2 : (size_t)(rest->end - data)))
        return false;
    *next = (element){first & 0xffff, {data, data + size}};
    const size_t used = (size_t)(next->data.end - rest->start);
    const size_t padded = next->type == TYPE_COMPRESSED ? used : (used + 7) / 8 * 8;
    rest->start += padded < span_length(*rest) ? padded : span_length(*rest);
    return true;
}

/* matio skips an element of an unexpected type wrongly, and then takes data for a size. */
static bool next_of_type(const reading *file, span *rest, size_t type, element *next)
{
    return next_element(file, rest, next) && next->type == type;
}

/* Of each number; 0 if they are none. */
static size_t width_of(const element *numbers)
{
    static const size_t widths[] = {0, 1, 1, 2, 2, 4, 4, 4, 0, 8, 0, 0, 8, 8};
    return numbers->type < LENGTH(widths) ? widths[numbers->type] : 0;
}

static bool check_values(const reading *file, span rest, double rows, double columns, bool logical)
{
    element values;
    const bool found = next_element(file, &rest, &values);
    if (!found && rows * columns == 0)
        return true;
    if (found && logical && span_length(rest))
        return refuse(file, NULL,
                      "it has a sparse logical matrix, which Octave saves wrongly; save double(X) "
                      "in its place");
    if (found && width_of(&values) &&
        (double)span_length(values.data) == rows * columns * (double)width_of(&values))
        return true;
    return check_capacity(file, NULL, rows, columns, rows * columns) &&
           refuse_damaged(file, "an array's values do not suit its sizes");
}

static bool holds_indices(const element *part)
{
    return (part->type == TYPE_INT32 || part->type == TYPE_UINT32) &&
           span_length(part->data) % 4 == 0;
}

/* Rows, starts of columns, and values. MATLAB tags logical values as doubles, and gives each a
 * byte. */
static bool check_sparse(const reading *file, span rest)
{
    element part;
    for (int k = 0; k < 3; k++)
        if (!next_element(file, &rest, &part) || !width_of(&part) ||
            (k < 2 && !holds_indices(&part)))
            return refuse_damaged(file, "a variable lacks some of its parts");
    return true;
}

static bool check_matrix(const reading *file, span rest, int depth);

/* A cell array or a function holds a matrix for each place, and a struct the names of its fields
 * and then a matrix for each place and field. */
static bool check_parts(const reading *file, span rest, size_t class, double places, int depth)
{
    element part, length, names;
    if (class == CLASS_STRUCT) {
        if (!next_of_type(file, &rest, TYPE_INT32, &length) || span_length(length.data) != 4 ||
            !next_of_type(file, &rest, TYPE_INT8, &names))
            return refuse_damaged(file, "a struct has no names for its fields");
        const size_t each = word_in(file, length.data, 0);
        places *= each ? floor((double)span_length(names.data) / (double)each) : 0;
    }
    for (size_t k = 0; (double)k < places; k++) {
        if (!next_of_type(file, &rest, TYPE_MATRIX, &part))
            return refuse_damaged(file, "a variable lacks some of its parts");
        if (!check_matrix(file, part.data, depth + 1))
            return false;
    }
    return true;
}

/* What matio never reads is not looked into: the content of text, of objects and of unknown
 * classes. */
static bool check_matrix(const reading *file, span rest, int depth)
{
    element flags, sizes, name;
    if (!span_length(rest))
        return true;
    if (depth > DEEPEST)
        return refuse(file, NULL, "its variables are nested more than %d deep", DEEPEST);
    if (!next_of_type(file, &rest, TYPE_UINT32, &flags) || span_length(flags.data) != 8)
        return refuse_damaged(file, "a variable has no proper header");
    const size_t bits = word_in(file, flags.data, 0), class = bits & 0xff;
    if (class == CLASS_OPAQUE)
        return true;
    if (!next_of_type(file, &rest, TYPE_INT32, &sizes) || span_length(sizes.data) < 8 ||
        span_length(sizes.data) % 4 || !next_of_type(file, &rest, TYPE_INT8, &name))
        return refuse_damaged(file, "a variable has no proper header");
    const double rows = (double)word_in(file, sizes.data, 0);
    double columns = 1;
    for (size_t k = 1; k < span_length(sizes.data) / 4; k++)
        columns = fmin(columns * (double)word_in(file, sizes.data, k), 1e30);
    if (class > CLASS_SPARSE && class < CLASS_FUNCTION)
        return check_values(file, rest, rows, columns, bits & FLAG_LOGICAL);
    if (class == CLASS_SPARSE)
        return check_sparse(file, rest);
    return (class != CLASS_CELL && class != CLASS_STRUCT && class != CLASS_FUNCTION) ||
           check_parts(file, rest, class, rows * columns, depth);
}

/* The stream's end bounds the variable, since some writers overstate its size. */
static bool check_compressed(const reading *file, span packed, double *allowance)
{
    SCOPED cdlab_pool *pool = cdlab_pool_create();
    const reading part = {file->path, .scratch = pool, .error = file->error,
                          .most_unpacked = *allowance};
    buffer content = {(char *)packed.start, span_length(packed)};
    if (!input_inflate(&part, &content))
        return false;
    if (content.size < TAG_SIZE || word_in(file, bytes_from(content, 0), 0) != TYPE_MATRIX)
        return refuse_damaged(file, "a compressed part is no variable");
    *allowance -= (double)content.size;
    return check_matrix(file, bytes_from(content, TAG_SIZE), 0);
}

bool mat_check(const reading *file)
{
    if (mat_version(file->content) != 5)
        return true;
    if (file->content.size < HEADER_SIZE)
        return refuse_damaged(file, "it ends within its header");
    span rest = bytes_from(file->content, HEADER_SIZE);
    double allowance = file->most_unpacked;
    for (element next; span_length(rest);) {
        if (!next_element(file, &rest, &next))
            return refuse_damaged(file, "it ends within a variable");
        if (next.type != TYPE_MATRIX && next.type != TYPE_COMPRESSED)
            return refuse_damaged(file, "a part of it is no variable");
        if (!(next.type == TYPE_MATRIX ? check_matrix(file, next.data, 0)
                                       : check_compressed(file, next.data, &allowance)))
            return false;
    }
    return true;
}

int mat_version(buffer content)
{
    const bool big_endian = buffer_has(content, ORDER_AT, "MI");
    if ((big_endian || buffer_has(content, ORDER_AT, "IM")) &&
        !content.bytes[VERSION_AT + big_endian]) {
        const char major = content.bytes[VERSION_AT + !big_endian];
        return major == 1 ? 5 : major == 2 ? 73 : 0;
    }
    if (content.size < HEADER_SIZE && buffer_has(content, 0, "MATLAB 5.0 MAT-file"))
        return 5;
    return 0;
}
