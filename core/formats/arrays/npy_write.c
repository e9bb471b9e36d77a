#include "base/files.h"
#include "formats/formats.h"
#include "formats/input/number.h"

bool npy_write(const char *path, const double *values, size_t rows, size_t columns,
               cdlab_error *error)
{
    enum { PREFIX = 10, ROOM = 128 - PREFIX }; /* the values start at one byte for every shape */
    new_file file;
    if (!file_begin(&file, path, error))
        return false;
    fwrite((char[PREFIX]){'\x93', 'N', 'U', 'M', 'P', 'Y', 1, 0, ROOM, 0}, 1, PREFIX, file.stream);
    /* With a precision of 0, printf writes nothing for the number 0. */
    const int length =
        fprintf(file.stream, "{'descr': '%cf8', 'fortran_order': %s, 'shape': (%zu,%.0zu)}",
                HOST_IS_BIG_ENDIAN ? '>' : '<', columns ? "True" : "False", rows, columns);
    fprintf(file.stream, "%*s", ROOM - length, "\n");
    if (rows)
        fwrite(values, sizeof *values, rows * (columns ? columns : 1), file.stream);
    return file_finish(&file, true, error);
}
