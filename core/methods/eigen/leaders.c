#include "methods/eigen/leaders.h"

bool leaders_create(cdlab_pool *pool, size_t count, leaders *best)
{
    *best = (leaders){cdlab_take(pool, count, sizeof(leader)), count};
    return best->heap;
}

void leaders_replace_weakest(leaders *best, leader entrant)
{
    size_t place = 0;
    for (size_t child = 1; child < best->count; place = child, child = 2 * child + 1) {
        child += child + 1 < best->count && leader_beats(best->heap[child], best->heap[child + 1]);
        if (!leader_beats(entrant, best->heap[child]))
            break;
        best->heap[place] = best->heap[child];
    }
    best->heap[place] = entrant;
}

size_t leaders_take(leaders *best, size_t *chosen)
{
    size_t found = 0;
    for (leaders rest = *best; rest.count-- > 0;) {
        if (leaders_bar(&rest) > 0) {
            chosen[rest.count] = rest.heap[0].index;
            found++;
        }
        leaders_replace_weakest(&rest, rest.heap[rest.count]);
        rest.heap[rest.count] = (leader){0};
    }
    return found;
}
