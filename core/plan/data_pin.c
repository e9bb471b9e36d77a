/* What a pin holds of a data file: its numbers, however they are written. */
#include "base/files.h"
#include "linalg/matrix.h"
#include "plan/planner.h"
#include "spec/locate.h"

#include <fnmatch.h>
#include <inttypes.h>
#include <string.h>

/* The terms are summed, so that neither the storage nor the order of the entries matters. */
static uint64_t term(uint64_t place, double value)
{
    cdlab_random mixer = {place};
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    mixer.state = cdlab_random_bits(&mixer) ^ bits;
    return value == 0 ? 0 : cdlab_random_bits(&mixer);
}

/* Whether a line of the table that `make data` checks its sets by has this name and fingerprint. */
static bool is_public(cdlab_pool *pool, const char *name, const char *fingerprint)
{
    /* With no table, no set is public. */
    char *rest =
        file_read(pool, path_join(pool, shipped_folder(pool), "data_sets.txt"), NULL, IGNORE_ERROR);
    while (rest) {
        char *line = strsep(&rest, "\n"), set[32], pattern[64];
        if (sscanf(line, "%31s %63s", set, pattern) == 2 && fnmatch(pattern, fingerprint, 0) == 0)
            return strncmp(name, set, strlen(set)) == 0 && strchr(".", name[strlen(set)]);
    }
    return false;
}

json_t *data_numbers(cdlab_pool *scratch, const char *path, const cdlab_source *source)
{
    cdlab_reader *reader = cdlab_reader_create(scratch, &source->matrix);
    const size_t rows = source->matrix.rows;
    size_t columns = 0, nonzeros = 0; /* the columns up to the last that has an entry */
    uint64_t checksum = 0;
    for (size_t i = 0; source->labels && i < rows; i++)
        checksum += term(i, source->labels[i]);
    for (size_t j = 0; reader && j < source->matrix.columns; j++) {
        const cdlab_column column = cdlab_read_column(reader, j);
        for (size_t k = 0; k < column.count; k++) {
            const double value = column_value(&column, k);
            if (value == 0)
                continue;
            checksum += term((j + 1) * rows + column_row(&column, k), value);
            nonzeros++;
            columns = j + 1;
        }
    }
    const char *fingerprint =
        pool_format(scratch, "%zu,%zu,%zu,%016" PRIx64, rows, columns, nonzeros, checksum);
    if (!pool_is_ok(scratch))
        return NULL;
    return is_public(scratch, path_name(path), fingerprint)
               ? json_null()
               : json_sprintf("%zu %016" PRIx64, rows, checksum);
}
