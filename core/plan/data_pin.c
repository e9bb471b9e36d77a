#include "plan/data_pin.h"
#include "base/files.h"
#include "linalg/matrix.h"

#include <inttypes.h>
#include <string.h>

typedef struct {
    size_t rows, columns, nonzeros; /* the columns up to the last that has an entry */
    uint64_t checksum;
} fingerprint;

/* What `make data` checks (experiments/fetch_data.sh). Where that is the file's SHA-256, this has
 * the checksum of its numbers. 0 stands for any. */
static const struct {
    const char *name;
    fingerprint known;
} public_sets[] = {{"a1a", {1605, 119, 22249}},
                   {"w1a", {2477, 300, 28410}},
                   {"w8a", {49749, 300, 579586}},
                   {"heart", {270, 13, 2636}},
                   {"madelon", {2000, 500, 999999}},
                   {"mushrooms", {8124, 112, 170604}},
                   {"rcv1_train.binary", {20242, 47236}},
                   {"heart_scale", {270, 13, .checksum = 0xc61fc96baa5d701e}},
                   {"a9a", {32561, 123, .checksum = 0x1d786f8cca35abaf}}};

/* The terms are summed, so that neither the storage nor the order of the entries matters. */
static uint64_t term(uint64_t place, double value)
{
    cdlab_random mixer = {place};
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    mixer.state = cdlab_random_bits(&mixer) ^ bits;
    return value == 0 ? 0 : cdlab_random_bits(&mixer);
}

static fingerprint take_fingerprint(cdlab_reader *reader, const cdlab_source *source)
{
    fingerprint found = {.rows = source->matrix.rows};
    for (size_t i = 0; source->labels && i < found.rows; i++)
        found.checksum += term(i, source->labels[i]);
    for (size_t j = 0; j < source->matrix.columns; j++) {
        const cdlab_column column = cdlab_read_column(reader, j);
        for (size_t k = 0; k < column.count; k++) {
            const double value = column_value(&column, k);
            if (value == 0)
                continue;
            found.checksum += term((j + 1) * found.rows + column_row(&column, k), value);
            found.nonzeros++;
            found.columns = j + 1;
        }
    }
    return found;
}

/* The name may have an ending, such as .xz. */
static bool is_public(const char *name, fingerprint found)
{
    for (size_t s = 0; s < LENGTH(public_sets); s++) {
        const size_t length = strlen(public_sets[s].name);
        const fingerprint known = public_sets[s].known;
        if (strncmp(name, public_sets[s].name, length) == 0 && strchr(".", name[length]))
            return found.rows == known.rows && found.columns == known.columns &&
                   (!known.nonzeros || found.nonzeros == known.nonzeros) &&
                   (!known.checksum || found.checksum == known.checksum);
    }
    return false;
}

json_t *data_numbers(cdlab_pool *scratch, const char *name, const cdlab_source *source)
{
    cdlab_reader *reader = cdlab_reader_create(scratch, &source->matrix);
    if (!reader)
        return NULL;
    const fingerprint found = take_fingerprint(reader, source);
    return is_public(path_name(name), found)
               ? json_null()
               : json_sprintf("%zu %016" PRIx64, found.rows, found.checksum);
}
