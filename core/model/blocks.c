#include "model/blocks.h"

#include <math.h>
#include <stdlib.h>

const double *block_gather(block b, const double *v, double *work)
{
    for (size_t k = 0; b.members && k < b.count; k++)
        work[k] = v[b.members[k]];
    return b.members ? work : v + b.first;
}

typedef struct {
    double group;
    size_t column;
} membership;

static int by_group(const void *left, const void *right)
{
    const membership *a = left, *b = right;
    return a->group != b->group ? (a->group > b->group) - (a->group < b->group)
                                : (a->column > b->column) - (a->column < b->column);
}

partition partition_by_groups(cdlab_pool *pool, const cdlab_values *settings, size_t columns,
                              size_t coordinates)
{
    const size_t n = coordinates, size = cdlab_get_count(settings, "size");
    membership *sorted = cdlab_take(pool, n, sizeof *sorted);
    size_t *starts = cdlab_take(pool, n + 1, sizeof *starts);
    size_t *members = cdlab_take(pool, n, sizeof *members);
    if (!sorted || !starts || !members)
        return partition_evenly(n, 1);
    for (size_t j = 0; j < n; j++)
        sorted[j] = (membership){j >= columns ? INFINITY
                                 : size       ? floor((double)j / (double)size)
                                              : cdlab_get_item(settings, "groups", j),
                                 j};
    qsort(sorted, n, sizeof *sorted, by_group);
    partition groups = {.coordinates = n, .starts = starts};
    for (size_t k = 0; k < n; k++) {
        members[k] = sorted[k].column;
        groups.members = members[k] != k ? members : groups.members;
        if (k + 1 < n && sorted[k + 1].group == sorted[k].group)
            continue;
        const size_t width = k + 1 - starts[groups.count];
        groups.widest = width > groups.widest ? width : groups.widest;
        starts[++groups.count] = k + 1;
    }
    return groups;
}
