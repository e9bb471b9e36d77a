#include "linalg/layout.h"
#include "base/pool.h"

#include <float.h>
#include <math.h>

enum { LARGEST_NARROWED = 1 << 25 }; /* entries: 128 MB */

const cdlab_matrix *layout_narrowed(cdlab_pool *pool, const cdlab_matrix *a)
{
    const size_t count = a->rows * a->columns;
    if (a->storage != CDLAB_DENSE || count > LARGEST_NARROWED)
        return a;
    for (size_t k = 0; k < count; k++)
        if (fabs(a->values[k]) > FLT_MAX || (float)a->values[k] != a->values[k])
            return a;
    float *singles = cdlab_take(pool, count, sizeof *singles);
    for (size_t k = 0; singles && k < count; k++)
        singles[k] = (float)a->values[k];
    const cdlab_matrix fresh = {CDLAB_SINGLE, a->rows, a->columns, .singles = singles};
    const cdlab_matrix *copy = pool_keep(pool, &fresh, sizeof fresh);
    return copy ? copy : a;
}

static size_t length_of(const cdlab_matrix *a, int32_t j)
{
    return (size_t)j < a->columns ? (size_t)(a->starts[j + 1] - a->starts[j]) : 0;
}

/* A counting sort, longest first. `places` has a zero for each length from 0 to the rows. */
static void sort_by_length(const cdlab_matrix *a, size_t *places, int32_t *columns, int32_t count)
{
    for (int32_t j = 0; j < count; j++)
        places[length_of(a, j)]++;
    for (size_t length = a->rows; length-- > 0;)
        places[length] += places[length + 1];
    for (int32_t j = count; j-- > 0;)
        columns[--places[length_of(a, j)]] = j;
}

const sliced_matrix *layout_sliced(cdlab_pool *pool, const cdlab_matrix *sparse)
{
    const size_t count = layout_padded(sparse->columns) / SLICE_WIDTH;
    size_t *starts = cdlab_take(pool, count + 1, sizeof *starts);
    size_t *places = cdlab_take(pool, sparse->rows + 1, sizeof *places);
    int32_t *columns = cdlab_take(pool, count * SLICE_WIDTH, sizeof *columns);
    if (!starts || !places || !columns)
        return NULL;
    sort_by_length(sparse, places, columns, (int32_t)(count * SLICE_WIDTH));
    for (size_t s = 0; s < count; s++)
        starts[s + 1] = starts[s] + SLICE_WIDTH * length_of(sparse, columns[s * SLICE_WIDTH]);

    int32_t *rows = cdlab_take(pool, starts[count], sizeof *rows);
    double *values = cdlab_vector(pool, starts[count]);
    if (!rows || !values)
        return NULL;
    for (size_t c = 0; c < count * SLICE_WIDTH; c++) {
        const size_t first = starts[c / SLICE_WIDTH] + c % SLICE_WIDTH;
        for (size_t k = 0; k < length_of(sparse, columns[c]); k++) {
            const size_t from = (size_t)sparse->starts[columns[c]] + k;
            rows[first + k * SLICE_WIDTH] = sparse->indices[from];
            values[first + k * SLICE_WIDTH] = sparse->values[from];
        }
    }
    return pool_keep(pool, &(sliced_matrix){count, starts, columns, rows, values},
                     sizeof(sliced_matrix));
}
