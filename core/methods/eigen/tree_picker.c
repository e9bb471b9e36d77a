/* Gives a rule to the tree that suits it. */
#include "methods/eigen/tree_picker.h"

#include <math.h>

typedef struct {
    const eigen_picker *picker;
    void *state;
} tree;

static void *create(cdlab_pool *pool, eigen_iterate *it, const eigen_rule *rule,
                    cdlab_random *random)
{
    tree *t = cdlab_take(pool, 1, sizeof *t);
    if (!t)
        return NULL;
    t->picker = isinf(rule->power) ? cone_tree_picker(isa_chosen()) : &rejection_picker;
    t->state = t->picker->create(pool, it, rule, random);
    return t->state ? t : NULL;
}

static size_t pick(void *state, size_t *chosen)
{
    const tree *t = state;
    return t->picker->pick(t->state, chosen);
}

static void move(void *state, size_t count, const size_t *chosen, const double *steps)
{
    const tree *t = state;
    t->picker->move(t->state, count, chosen, steps);
}

static void restart(void *state)
{
    const tree *t = state;
    t->picker->restart(t->state);
}

const eigen_picker tree_picker = {create, pick, move, restart};
