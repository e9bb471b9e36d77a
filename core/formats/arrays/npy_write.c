#include "formats/arrays/npy_write.h"

#include "base/files.h"
#include "formats/input/number.h"

#include <string.h>

npy_header npy_header_of(size_t rows, size_t columns)
{
    enum { PREFIX = 10, ROOM = NPY_HEADER_SIZE - PREFIX };
    npy_header header = {{'\x93', 'N', 'U', 'M', 'P', 'Y', 1, 0, ROOM, 0}};
    char *text = header.bytes + PREFIX;
    /* With a precision of 0, printf writes nothing for the number 0. */
    const int length =
        snprintf(text, ROOM, "{'descr': '%cf8', 'fortran_order': %s, 'shape': (%zu,%.0zu)}",
                 HOST_IS_BIG_ENDIAN ? '>' : '<', columns ? "True" : "False", rows, columns);
    memset(text + length, ' ', (size_t)(ROOM - length));
    text[ROOM - 1] = '\n';
    return header;
}

typedef struct {
    npy_header header;
    const double *values;
    size_t count;
} npy_file;

static bool fill(FILE *stream, const void *context, cdlab_error *error)
{
    (void)error;
    const npy_file *file = context;
    fwrite(file->header.bytes, 1, NPY_HEADER_SIZE, stream);
    if (file->count)
        fwrite(file->values, sizeof *file->values, file->count, stream);
    return true;
}

bool npy_write(const char *path, const double *values, size_t rows, size_t columns,
               cdlab_error *error)
{
    const npy_file file = {npy_header_of(rows, columns), values, rows * (columns ? columns : 1)};
    return file_write_with(path, fill, &file, error);
}
