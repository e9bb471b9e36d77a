/* From entries in any order to compressed columns, in linear time: a counting sort by row and then
 * one by column leaves each column's rows ascending and its repeats side by side. */
#include "base/pool.h"

#include <stdlib.h>

typedef struct {
    int32_t row, column;
    double value;
} entry;

struct cdlab_builder {
    cdlab_pool *pool;
    size_t rows, columns;
    entry *entries;
    size_t count, room;
    bool exhausted, outside;
};

static void release_entries(void *object)
{
    cdlab_builder *builder = object;
    free(builder->entries);
    builder->entries = NULL;
    builder->count = builder->room = 0;
}

cdlab_builder *cdlab_builder_create(cdlab_pool *pool, size_t rows, size_t columns)
{
    cdlab_builder *builder =
        pool_keep(pool, &(cdlab_builder){pool, rows, columns}, sizeof(cdlab_builder));
    return cdlab_adopt(pool, builder, release_entries);
}

static bool grow(cdlab_builder *builder)
{
    const size_t room = 2 * builder->room + 64;
    entry *entries = builder->exhausted ? NULL : realloc(builder->entries, room * sizeof *entries);
    builder->exhausted = !entries;
    if (entries) {
        builder->entries = entries;
        builder->room = room;
    }
    return entries;
}

void cdlab_builder_add(cdlab_builder *builder, size_t i, size_t j, double value)
{
    if (!builder || value == 0)
        return;
    if (i >= builder->rows || j >= builder->columns || i > INT32_MAX || j > INT32_MAX)
        builder->outside = true;
    else if (builder->count < builder->room || grow(builder))
        builder->entries[builder->count++] = (entry){(int32_t)i, (int32_t)j, value};
}

/* Turns counts[1..size] into the place where each of the `size` groups starts. */
static void accumulate(int64_t *counts, size_t size)
{
    for (size_t k = 0; k < size; k++)
        counts[k + 1] += counts[k];
}

static const entry *sorted_by_row(cdlab_pool *scratch, const cdlab_builder *builder)
{
    int64_t *next = cdlab_take(scratch, builder->rows + 1, sizeof *next);
    entry *sorted = next ? cdlab_take(scratch, builder->count, sizeof *sorted) : NULL;
    if (!sorted)
        return NULL;
    for (size_t k = 0; k < builder->count; k++)
        next[builder->entries[k].row + 1]++;
    accumulate(next, builder->rows);
    for (size_t k = 0; k < builder->count; k++)
        sorted[next[builder->entries[k].row]++] = builder->entries[k];
    return sorted;
}

/* On entry starts[j] is where column j ends. */
static void merge_repeats(size_t columns, int64_t *starts, int32_t *indices, double *values)
{
    int64_t kept = 0, k = 0;
    for (size_t j = 0; j < columns; j++) {
        const int64_t end = starts[j];
        starts[j] = kept;
        for (; k < end; k++) {
            if (kept > starts[j] && indices[kept - 1] == indices[k]) {
                values[kept - 1] += values[k];
            } else {
                indices[kept] = indices[k];
                values[kept++] = values[k];
            }
        }
    }
    starts[columns] = kept;
}

static bool compress(cdlab_builder *builder, const entry *entries, size_t count, cdlab_matrix *a)
{
    int64_t *starts = cdlab_take(builder->pool, builder->columns + 1, sizeof *starts);
    int32_t *indices = cdlab_take(builder->pool, count, sizeof *indices);
    double *values = cdlab_vector(builder->pool, count);
    if (!starts || !indices || !values)
        return false;
    for (size_t k = 0; k < count; k++)
        starts[entries[k].column + 1]++;
    accumulate(starts, builder->columns);
    for (size_t k = 0; k < count; k++) {
        const int64_t place = starts[entries[k].column]++;
        indices[place] = entries[k].row;
        values[place] = entries[k].value;
    }
    merge_repeats(builder->columns, starts, indices, values);
    *a = (cdlab_matrix){.storage = CDLAB_SPARSE,
                        .rows = builder->rows,
                        .columns = builder->columns,
                        .values = values,
                        .starts = starts,
                        .indices = indices};
    return true;
}

bool cdlab_builder_finish(cdlab_builder *builder, cdlab_matrix *matrix, cdlab_error *error)
{
    if (builder && builder->outside)
        return cdlab_fail(error, CDLAB_BAD_INPUT, "an entry lies outside the %zu x %zu matrix",
                          builder->rows, builder->columns);
    SCOPED cdlab_pool *scratch = cdlab_pool_create();
    const entry *entries = builder && !builder->exhausted ? sorted_by_row(scratch, builder) : NULL;
    if (!entries)
        return cdlab_fail(error, CDLAB_NO_MEMORY, "out of memory");
    const size_t count = builder->count;
    release_entries(builder);
    return compress(builder, entries, count, matrix) || cdlab_pool_ok(builder->pool, error);
}
