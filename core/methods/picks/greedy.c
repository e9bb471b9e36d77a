/* The Gauss-Southwell rules of Nutini, Schmidt, Laradji, Friedlander and Koepke (2015): the lowest
 * block with the largest slope^2 times a weight. It scans all slopes, or keeps them in a tree if it
 * is told which ones changed. */
#include "linalg/kernels/vectors.h"
#include "linalg/max_tree.h"
#include "methods/picks/picks.h"

#include <string.h>

typedef struct {
    size_t count;
    const vector_kernel_table *kernels;
    const double *weights; /* 1 for the rules gs-*, and 1 / L_b or its square for gsl and gsl-* */
    max_tree tree;
} greedy;

bool rule_ignores_constants(const cdlab_values *settings)
{
    const char *rule = cdlab_get_text(settings, "rule");
    return rule && strncmp(rule, "gs-", strlen("gs-")) == 0;
}

static const void *prepare(const cdlab_pick_setup *setup, cdlab_error *error)
{
    (void)error;
    double *weights = padded_vector(setup->pool, setup->count);
    const bool equal = rule_ignores_constants(setup->settings);
    const bool by_length = cdlab_text_is(setup->settings, "rule", "gsl-r");
    for (size_t b = 0; weights && b < setup->count; b++) {
        const double step = setup->lipschitz[b] > 0 ? 1 / setup->lipschitz[b] : 0;
        weights[b] = equal ? 1 : by_length ? step * step : step;
    }
    return weights;
}

static void *create(const cdlab_pick_setup *setup, cdlab_error *error)
{
    (void)error;
    const greedy fresh = {setup->count, vector_kernels(isa_chosen()), setup->shared};
    greedy *g = pool_keep(setup->pool, &fresh, sizeof fresh);
    return g && max_tree_create(&g->tree, setup->pool, g->count) ? g : NULL;
}

static size_t choose(void *state, const cdlab_slopes *slopes)
{
    greedy *g = state;
    if (!slopes->changed)
        return g->kernels->steepest(layout_padded(g->count), slopes->values, g->weights);
    for (size_t k = 0; k < slopes->changed_count; k++) {
        const size_t b = slopes->changed[k];
        max_tree_set(&g->tree, b, slopes->values[b] * slopes->values[b] * g->weights[b]);
    }
    return max_tree_top(&g->tree);
}

static const cdlab_parameter parameters[] = {RULE_PARAMETER("\"gsl\""), {0}};

const cdlab_pick greedy_pick = {CDLAB_SIZE(cdlab_pick),
                                "greedy",
                                "the block whose step gains most",
                                parameters,
                                prepare,
                                create,
                                .choose = choose};
