/* Upper bounds on sums of masses, by leaves of SUM_LEAF items and by groups of leaves. An update
 * costs O(1), and finding the leaf for a draw O(sqrt(n)) in two sequential reads. The masses
 * themselves are not stored: the owner computes those of the leaf that it is sent to. */
#ifndef CDLAB_METHODS_EIGEN_PICKERS_SUM_TREE_H
#define CDLAB_METHODS_EIGEN_PICKERS_SUM_TREE_H

#include "cdlab.h"

enum { SUM_LEAF = 32 };

typedef struct {
    double total, *groups, *leaves;
    size_t group_count, leaf_count;
    unsigned shift; /* a group has 2^shift leaves */
} sum_tree;

/* False if memory runs out. */
bool sum_tree_create(cdlab_pool *pool, size_t items, sum_tree *tree);
/* Sums the groups and the total afresh, after `leaves` was written. */
void sum_tree_sum(sum_tree *tree);
/* Lowers a leaf's bound to its true sum. */
void sum_tree_tighten(sum_tree *tree, size_t leaf, double sum);
/* The leaf at `*position` in [0, total), which becomes the position within that leaf. If it falls
 * in the slack of a group or of the total, that is tightened and the answer is leaf_count. */
size_t sum_tree_find(sum_tree *tree, double *position);

/* Leaving a millionth of the old mass behind outweighs all rounding, so the sums stay upper bounds
 * however far the masses fall. A draw that lands in this slack is rejected. */
static inline double mass_change(double before, double after)
{
    return after - (1 - 0x1p-20) * before;
}

static inline void sum_tree_add(sum_tree *tree, size_t item, double change)
{
    tree->leaves[item / SUM_LEAF] += change;
    tree->groups[item / SUM_LEAF >> tree->shift] += change;
    tree->total += change;
}

#endif
