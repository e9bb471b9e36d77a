/* Blocks of coordinates. */
#ifndef CDLAB_MODEL_BLOCKS_H
#define CDLAB_MODEL_BLOCKS_H

#include "cdlab.h"

/* Some coordinates, ascending. */
typedef struct {
    size_t first, count;
    const size_t *members; /* NULL if they are consecutive */
} block;

/* All coordinates, cut into blocks. */
typedef struct {
    size_t coordinates, count, widest;
    const size_t *starts;  /* NULL if every block but the last is `widest` wide */
    const size_t *members; /* NULL if they are in order */
} partition;

/* The block's entries of v side by side, in `work` if they are not so already. */
const double *block_gather(block b, const double *v, double *work);

static inline size_t block_member(block b, size_t k)
{
    return b.members ? b.members[k] : b.first + k;
}

/* A size of 0 counts as 1. */
static inline partition partition_evenly(size_t coordinates, size_t size)
{
    size = size < coordinates ? size : coordinates;
    size = size == 0 ? 1 : size;
    return (partition){coordinates, (coordinates + size - 1) / size, size};
}

static inline block partition_block(const partition *p, size_t index)
{
    const size_t at = p->starts ? p->starts[index] : index * p->widest;
    const size_t end = p->starts ? p->starts[index + 1] : at + p->widest;
    const size_t count = (end < p->coordinates ? end : p->coordinates) - at;
    return p->members ? (block){p->members[at], count, p->members + at} : (block){at, count};
}

/* The groups that a penalty's settings make of these columns, in the order of their numbers; an
 * intercept is one more. The caller asks the pool whether it worked. */
partition partition_by_groups(cdlab_pool *pool, const cdlab_values *settings, size_t columns,
                              size_t coordinates);

#endif
