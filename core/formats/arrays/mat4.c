/* Version 4 of MATLAB's files: five numbers, a name and the values, for each variable. matio takes
 * a sparse matrix's entries to be in the order of the columns, and SciPy saves them in any. */
#include "formats/readers.h"

enum { KIND_FULL, KIND_TEXT, KIND_SPARSE };

typedef struct {
    const char *name;
    array table;
    size_t kind, parts; /* a complex one has two */
} old_variable;

/* The first number's digits are the byte order, 0, the type of number and the kind of matrix. */
static bool read_old_header(span rest, old_variable *found)
{
    enum { FIELDS_SIZE = 20, LONGEST_NAME = 256 };
    static const number_type types[] = {{'f', 8}, {'f', 4}, {'i', 4}, {'i', 2}, {'u', 2}, {'u', 1}};
    if (span_length(rest) < FIELDS_SIZE)
        return false;
    const bool big = word_of(rest.start, 0, false) >= 1000;
    const size_t code = word_of(rest.start, 0, big) - (big ? 1000 : 0);
    const size_t rows = word_of(rest.start, 1, big), columns = word_of(rest.start, 2, big);
    const size_t parts = 1 + word_of(rest.start, 3, big), length = word_of(rest.start, 4, big);
    const char *name = rest.start + FIELDS_SIZE;
    if (code >= 60 || code % 10 > KIND_SPARSE || parts > 2 || length < 2 || length > LONGEST_NAME ||
        FIELDS_SIZE + length > span_length(rest) || name[length - 1])
        return false;
    *found = (old_variable){name, array_by_columns(name + length, types[code / 10], rows, columns),
                            code % 10, parts};
    found->table.type.swapped = big != HOST_IS_BIG_ENDIAN;
    return true;
}

bool mat4_recognise(buffer content)
{
    return read_old_header(bytes_from(content, 0), &(old_variable){0});
}

/* A sparse matrix is a table of row, column and value, whose last line has the sizes. */
static bool describe_sparse(array table, variable *loaded)
{
    const size_t lines = table.sizes[0], column_bytes = lines * table.type.width;
    if (lines < 1 || table.sizes[1] < 3)
        return refuse_variable(loaded, "is a damaged sparse matrix: it has no sizes");
    loaded->layout = LAYOUT_COO;
    loaded->first_index = 1;
    loaded->rows = floor(number_at(table.bytes, table.type, lines - 1));
    loaded->columns = floor(number_at(table.bytes, table.type, 2 * lines - 1));
    loaded->major = array_by_columns(table.bytes, table.type, lines - 1, 1);
    loaded->minor = array_by_columns(table.bytes + column_bytes, table.type, lines - 1, 1);
    loaded->values = array_by_columns(table.bytes + 2 * column_bytes, table.type, lines - 1, 1);
    return true;
}

static bool load(const variable_set *set, uintptr_t offset, variable *loaded)
{
    old_variable found = {0};
    read_old_header(bytes_from(set->file->content, offset), &found);
    if (found.kind == KIND_TEXT)
        return refuse_variable(loaded, "is text; save it as a matrix of numbers");
    if (found.parts == 2 || (found.kind == KIND_SPARSE && found.table.sizes[1] > 3))
        return refuse_variable(loaded, IS_COMPLEX);
    loaded->values = found.table;
    loaded->rows = (double)found.table.sizes[0];
    loaded->columns = (double)found.table.sizes[1];
    return found.kind == KIND_FULL || describe_sparse(found.table, loaded);
}

bool mat4_open(variable_set *set)
{
    const buffer content = set->file->content;
    set->load = load;
    for (span rest = bytes_from(content, 0); span_length(rest);) {
        old_variable next = {0};
        const bool has_header = read_old_header(rest, &next);
        const double bytes =
            (double)array_length(&next.table) * (double)(next.parts * next.table.type.width);
        if (!has_header || bytes > (double)(rest.end - next.table.bytes))
            return refuse(set->file, NULL,
                          "the MATLAB file is truncated or damaged (a variable is not whole)");
        variables_add(set, next.name, (uintptr_t)(rest.start - content.bytes));
        rest.start = next.table.bytes + (size_t)bytes;
    }
    return true;
}
