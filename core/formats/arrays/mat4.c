/* Version 4 of MATLAB's files: five numbers, a name and the values, for each variable. matio takes
 * a sparse matrix's entries to be in the order of the columns, and SciPy saves them in any. */
#include "formats/readers.h"

typedef struct {
    double rows, columns, bytes;
    const char *values;
    number_type type;
    bool sparse, text, is_complex;
    const char *name;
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
    const size_t parts = 1 + word_of(rest.start, 3, big), name = word_of(rest.start, 4, big);
    if (code >= 60 || code % 10 > 2 || parts > 2 || name < 2 || name > LONGEST_NAME ||
        FIELDS_SIZE + name > span_length(rest) || rest.start[FIELDS_SIZE + name - 1])
        return false;
    found->rows = (double)word_of(rest.start, 1, big);
    found->columns = (double)word_of(rest.start, 2, big);
    found->values = rest.start + FIELDS_SIZE + name;
    found->type = types[code / 10];
    found->type.swapped = big != HOST_IS_BIG_ENDIAN;
    found->name = rest.start + FIELDS_SIZE;
    found->text = code % 10 == 1;
    found->sparse = code % 10 == 2;
    found->is_complex = parts == 2 || (found->sparse && found->columns > 3);
    found->bytes = (double)(FIELDS_SIZE + name) +
                   found->rows * found->columns * (double)(parts * found->type.width);
    return true;
}

bool mat4_recognise(buffer content)
{
    old_variable first;
    return read_old_header(bytes_from(content, 0), &first);
}

/* A sparse matrix is a table of row, column and value, whose last line has the sizes. */
static bool describe_sparse(const old_variable *table, variable *loaded)
{
    if (table->rows < 1 || table->columns < 3)
        return refuse_variable(loaded, "is a damaged sparse matrix: it has no sizes");
    const size_t lines = (size_t)table->rows, column_bytes = lines * table->type.width;
    const array column = {table->values, table->type, 1, {lines - 1, 1, 1}};
    loaded->layout = LAYOUT_COO;
    loaded->first_index = 1;
    loaded->rows = floor(number_at(table->values, table->type, lines - 1));
    loaded->columns = floor(number_at(table->values, table->type, 2 * lines - 1));
    loaded->major = loaded->minor = loaded->values = column;
    loaded->minor.bytes += column_bytes;
    loaded->values.bytes += 2 * column_bytes;
    return true;
}

static bool load(const variable_set *set, uintptr_t offset, variable *loaded)
{
    old_variable found = {0};
    read_old_header(bytes_from(set->file->content, offset), &found);
    if (found.text || found.is_complex)
        return refuse_variable(loaded, found.text ? IS_TEXT : IS_COMPLEX);
    if (found.sparse)
        return describe_sparse(&found, loaded);
    loaded->rows = found.rows;
    loaded->columns = found.columns;
    loaded->values =
        array_by_columns(found.values, found.type, (size_t)found.rows, (size_t)found.columns);
    return true;
}

bool mat4_open(variable_set *set)
{
    const buffer content = set->file->content;
    set->load = load;
    old_variable next;
    for (size_t offset = 0; offset < content.size; offset += (size_t)next.bytes) {
        if (!read_old_header(bytes_from(content, offset), &next) ||
            next.bytes > (double)(content.size - offset))
            return refuse(set->file, NULL,
                          "the MATLAB file is truncated or damaged (a variable is not whole)");
        variables_add(set, next.name, offset);
    }
    return true;
}
