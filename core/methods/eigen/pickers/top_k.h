/* The largest few of the positive scores offered. A tie goes to the lowest index. */
#ifndef CDLAB_METHODS_EIGEN_PICKERS_TOP_K_H
#define CDLAB_METHODS_EIGEN_PICKERS_TOP_K_H

#include "cdlab.h"

typedef struct {
    double score;
    size_t index;
} scored_index;

typedef struct {
    scored_index *heap; /* the least first. An empty place has the score 0 */
    size_t count;
} top_k;

/* False if memory runs out. */
bool top_k_create(cdlab_pool *pool, size_t count, top_k *best);
void top_k_replace_least(top_k *best, scored_index candidate);
/* Writes their indices, the largest first, returns how many, and starts afresh. */
size_t top_k_take(top_k *best, size_t *chosen);

static inline bool ranks_above(scored_index a, scored_index b)
{
    return a.score > b.score || (a.score == b.score && a.index < b.index);
}

/* No lower score can enter. */
static inline double top_k_threshold(const top_k *best)
{
    return best->heap[0].score;
}

static inline void top_k_offer(top_k *best, size_t index, double score)
{
    if (ranks_above((scored_index){score, index}, best->heap[0]))
        top_k_replace_least(best, (scored_index){score, index});
}

#endif
