#include "formats/arrays/npy_write.h"

#include "base/files.h"
#include "formats/input/number.h"

typedef struct {
    const double *values;
    size_t rows, columns;
} npy_file;

static bool fill(FILE *stream, const void *context, cdlab_error *error)
{
    (void)error;
    enum { PREFIX = 10, ROOM = 128 - PREFIX }; /* the values start at one byte for every shape */
    const npy_file *file = context;
    fwrite((char[PREFIX]){'\x93', 'N', 'U', 'M', 'P', 'Y', 1, 0, ROOM, 0}, 1, PREFIX, stream);
    /* With a precision of 0, printf writes nothing for the number 0. */
    const int length =
        fprintf(stream, "{'descr': '%cf8', 'fortran_order': %s, 'shape': (%zu,%.0zu)}",
                HOST_IS_BIG_ENDIAN ? '>' : '<', file->columns ? "True" : "False", file->rows,
                file->columns);
    fprintf(stream, "%*s", ROOM - length, "\n");
    if (file->rows)
        fwrite(file->values, sizeof(double), file->rows * (file->columns ? file->columns : 1),
               stream);
    return true;
}

bool npy_write(const char *path, const double *values, size_t rows, size_t columns,
               cdlab_error *error)
{
    return file_write_with(path, fill, &(npy_file){values, rows, columns}, error);
}
