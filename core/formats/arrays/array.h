/* Matrices as binary files hold them: arrays of any type of number, order and byte order. */
#ifndef CDLAB_FORMATS_ARRAYS_ARRAY_H
#define CDLAB_FORMATS_ARRAYS_ARRAY_H

#include "formats/input/reading.h"

enum { MOST_DIMENSIONS = 3 };

typedef struct {
    char kind;    /* as NumPy has it: 'f' floating, 'i' signed, 'u' unsigned, 'b' true or false */
    size_t width; /* bytes */
    bool swapped; /* the byte order is not this computer's */
} number_type;

typedef struct {
    const char *bytes;
    number_type type;
    size_t rank;
    size_t sizes[MOST_DIMENSIONS]; /* those past the rank are 1 */
    bool by_columns;
} array;

bool number_type_is_known(number_type type);
double number_at(const char *bytes, number_type type, size_t index);

/* An unsigned integer of four bytes. */
static inline size_t word_of(const char *bytes, size_t index, bool big_endian)
{
    return (size_t)number_at(bytes, (number_type){'u', 4, big_endian != HOST_IS_BIG_ENDIAN}, index);
}

static inline span bytes_from(buffer content, size_t offset)
{
    return (span){content.bytes + offset, content.bytes + content.size};
}

/* It is empty without `bytes`. */
static inline array array_by_columns(const void *bytes, number_type type, size_t rows,
                                     size_t columns)
{
    return (array){bytes, type, 2, {bytes ? rows : 0, columns, 1}, .by_columns = true};
}

static inline size_t array_length(const array *numbers)
{
    return numbers->sizes[0] * numbers->sizes[1] * numbers->sizes[2];
}

/* The names of the sparse layouts, and of their arrays, are SciPy's. */
typedef enum {
    LAYOUT_DENSE,
    LAYOUT_CSC, /* indptr and indices */
    LAYOUT_CSR, /* the same; with a block for each value this is BSR */
    LAYOUT_COO, /* row and col */
    LAYOUT_DIA  /* offsets */
} matrix_layout;

/* A matrix or a vector, as yet unchecked but that each array has as many bytes as its sizes say. */
typedef struct {
    const reading *file;
    const char *name; /* for messages */
    matrix_layout layout;
    double rows, columns;
    array values, major, minor; /* the last two are those that the layout lists, in that order */
    double first_index;         /* of coordinates */
} variable;

/* Refuses it as "NAME cause". */
bool refuse_variable(const variable *named, const char *cause);
#define IS_COMPLEX "is complex, and the methods are defined for real numbers only"

/* These fill the source of the variable's file. A matrix is sparse or dense as it is in the file,
 * and a data set by the share of its entries that are zero. */
bool variable_as_matrix(const variable *matrix);
bool variable_with_labels(const variable *features, const variable *labels);
bool variable_with_label_column(const variable *from, size_t label_column);

#endif
