#include "cdlab.h"

#include <math.h>

double cdlab_random_normal(cdlab_random *random)
{
    const double radius = sqrt(-2 * log(cdlab_random_uniform(random)));
    return radius * cos(2 * M_PI * cdlab_random_uniform(random));
}

/* Fisher-Yates. */
void cdlab_random_shuffle(cdlab_random *random, size_t *items, size_t count)
{
    for (size_t left = count; left > 1; left--) {
        const size_t drawn = cdlab_random_index(random, left);
        const size_t item = items[drawn];
        items[drawn] = items[left - 1];
        items[left - 1] = item;
    }
}
