#include "methods/eigen/pickers/sum_tree.h"

/* Lists are padded with zeros to whole blocks, whose sums do not wait for each other. */
enum { BLOCK_SHIFT = 3, BLOCK = 1 << BLOCK_SHIFT };

bool sum_tree_create(cdlab_pool *pool, size_t items, sum_tree *tree)
{
    *tree = (sum_tree){.leaf_count = (items + SUM_LEAF - 1) / SUM_LEAF, .shift = BLOCK_SHIFT};
    while ((size_t)2 << 2 * tree->shift < tree->leaf_count)
        tree->shift++;
    tree->group_count = ((tree->leaf_count >> tree->shift) / BLOCK + 1) * BLOCK;
    tree->groups = cdlab_vector(pool, tree->group_count);
    tree->leaves = cdlab_vector(pool, tree->group_count << tree->shift);
    return tree->groups && tree->leaves;
}

static double block_sum(const double *m)
{
    return ((m[0] + m[2]) + (m[4] + m[6])) + ((m[1] + m[3]) + (m[5] + m[7]));
}

static double sum_of(const double *masses, size_t count)
{
    double sum = 0;
    for (size_t k = 0; k < count; k += BLOCK)
        sum += block_sum(masses + k);
    return sum;
}

static void sum_group(sum_tree *tree, size_t group)
{
    tree->groups[group] = sum_of(tree->leaves + (group << tree->shift), (size_t)1 << tree->shift);
}

void sum_tree_sum(sum_tree *tree)
{
    for (size_t group = 0; group < tree->group_count; group++)
        sum_group(tree, group);
    tree->total = sum_of(tree->groups, tree->group_count);
}

void sum_tree_tighten(sum_tree *tree, size_t leaf, double sum)
{
    tree->leaves[leaf] = sum;
    sum_group(tree, leaf >> tree->shift);
    tree->total = sum_of(tree->groups, tree->group_count);
}

/* `count` if the masses end before the position. */
static size_t find(const double *masses, size_t count, double *position)
{
    double rest = *position;
    size_t k = 0;
    for (; k < count && rest >= block_sum(masses + k); k += BLOCK)
        rest -= block_sum(masses + k);
    for (; k < count && rest >= masses[k]; k++)
        rest -= masses[k];
    *position = rest;
    return k;
}

size_t sum_tree_find(sum_tree *tree, double *position)
{
    const size_t group = find(tree->groups, tree->group_count, position);
    if (group < tree->group_count) {
        const size_t first = group << tree->shift, width = (size_t)1 << tree->shift;
        const size_t place = find(tree->leaves + first, width, position);
        if (place < width)
            return first + place;
        sum_group(tree, group);
    }
    tree->total = sum_of(tree->groups, tree->group_count);
    return tree->leaf_count;
}
