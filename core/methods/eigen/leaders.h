/* The largest few of the positive scores offered. A tie goes to the lowest index. */
#ifndef CDLAB_METHODS_EIGEN_LEADERS_H
#define CDLAB_METHODS_EIGEN_LEADERS_H

#include "cdlab.h"

typedef struct {
    double score;
    size_t index;
} leader;

typedef struct {
    leader *heap; /* the weakest first. An empty place has the score 0 */
    size_t count;
} leaders;

/* False if memory runs out. */
bool leaders_create(cdlab_pool *pool, size_t count, leaders *best);
void leaders_replace_weakest(leaders *best, leader entrant);
/* Writes their indices, the strongest first, returns how many, and starts afresh. */
size_t leaders_take(leaders *best, size_t *chosen);

static inline bool leader_beats(leader a, leader b)
{
    return a.score > b.score || (a.score == b.score && a.index < b.index);
}

/* No lower score can enter. */
static inline double leaders_bar(const leaders *best)
{
    return best->heap[0].score;
}

static inline void leaders_offer(leaders *best, size_t index, double score)
{
    if (leader_beats((leader){score, index}, best->heap[0]))
        leaders_replace_weakest(best, (leader){score, index});
}

#endif
