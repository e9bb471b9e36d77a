#include "methods/eigen/pickers/top_k.h"

bool top_k_create(cdlab_pool *pool, size_t count, top_k *best)
{
    *best = (top_k){cdlab_take(pool, count, sizeof(scored_index)), count};
    return best->heap;
}

void top_k_replace_least(top_k *best, scored_index candidate)
{
    size_t place = 0;
    for (size_t child = 1; child < best->count; place = child, child = 2 * child + 1) {
        child += child + 1 < best->count && ranks_above(best->heap[child], best->heap[child + 1]);
        if (!ranks_above(candidate, best->heap[child]))
            break;
        best->heap[place] = best->heap[child];
    }
    best->heap[place] = candidate;
}

size_t top_k_take(top_k *best, size_t *chosen)
{
    size_t found = 0;
    for (top_k rest = *best; rest.count-- > 0;) {
        if (top_k_threshold(&rest) > 0) {
            chosen[rest.count] = rest.heap[0].index;
            found++;
        }
        top_k_replace_least(&rest, rest.heap[rest.count]);
        rest.heap[rest.count] = (scored_index){0};
    }
    return found;
}
