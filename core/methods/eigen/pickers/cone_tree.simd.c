/* The largest scores, exactly, without reading every coordinate.
 *
 * A heap cannot do this, because each step changes the slope and with it every |slope x_j - z_j|.
 * As a function of the slope, though, a score is a V of steepness |x_j|, and all the Vs below a
 * node lie under one cone,
 *
 *     height + steepness |slope - apex|.
 *
 * A move only raises cones. A pick is a branch and bound, and refits the cones that it opens with
 * their apex at the present slope. */
#include "linalg/kernels/simd.h"
#include "methods/eigen/pickers/score_bound.h"
#include "methods/eigen/pickers/top_k.h"

#include <float.h>

enum { FAN = 32, VECTORS = FAN / LANES, MOST_LEVELS = 8 };

typedef struct {
    double height, steepness, apex;
} cone;

/* The cones of the children of one node. */
typedef struct {
    double height[FAN], apex[FAN], steepness[FAN];
} siblings;

typedef struct {
    score_bound bound;
    top_k best;
    /* A leaf covers FAN coordinates. Its apex is its parent's, which spares a move a cache miss. */
    double *leaf_height, *leaf_steepness;
    /* A node of level 0 is the parent of FAN leaves. The last level has one parent. */
    siblings *level[MOST_LEVELS];
    size_t levels;

    /* Of the pick under way. No cone below the threshold holds one of the top k. */
    double slope, factor, threshold;
} cone_tree;

static size_t parents_of(size_t nodes)
{
    return (nodes + FAN - 1) / FAN;
}

static void set_cone(siblings *level, size_t node, cone c)
{
    siblings *f = level + node / FAN;
    f->height[node % FAN] = c.height;
    f->steepness[node % FAN] = c.steepness;
    f->apex[node % FAN] = c.apex;
}

/* ---- FAN numbers at a time ----------------------------------------------------------------- */

/* At least 0; NaN is passed over. */
static inline double largest_of(const double *values)
{
    vec largest = {0};
#pragma GCC unroll 16
    for (size_t v = 0; v < VECTORS; v++)
        largest = vec_max(vec_load(values + v * LANES), largest);
    return vec_largest(largest);
}

/* One bit for each value. */
static inline uint32_t places_at_least(const double *values, double threshold)
{
    uint32_t places = 0;
#pragma GCC unroll 16
    for (size_t k = 0; k < FAN; k += LANES)
        places |= vec_at_least(vec_load(values + k), vec_all(threshold)) << k;
    return places;
}

static inline size_t first_place(uint32_t places)
{
    return (size_t)__builtin_ctz(places);
}

/* Writes the bounds of a leaf's coordinates at the present slope. Returns the cone over them. */
static inline cone fit_leaf(const cone_tree *tree, size_t leaf, double *bounds)
{
    const eigen_iterate *it = tree->bound.it;
    const size_t first = leaf * FAN;
    double steepness[FAN];
    if (first + FAN <= it->n) {
#pragma GCC unroll 16
        for (size_t k = 0; k < FAN; k += LANES) {
            const vec x = vec_load(it->x + first + k), z = vec_load(it->z + first + k);
            const float *weights = tree->bound.weights;
            const vec weight = weights ? vec_load_singles(weights + first + k) : vec_all(1);
            vec_store(bounds + k, weight * vec_abs(tree->slope * x - z));
            vec_store(steepness + k, weight * vec_abs(x));
        }
    } else {
        for (size_t k = 0, j = first; k < FAN; k++, j++) {
            const double weight = j < it->n ? score_bound_weight(&tree->bound, j) : 0;
            bounds[k] = j < it->n ? weight * fabs(tree->slope * it->x[j] - it->z[j]) : 0;
            steepness[k] = j < it->n ? weight * fabs(it->x[j]) : 0;
        }
    }
    return (cone){largest_of(bounds), largest_of(steepness), tree->slope};
}

/* The cones at the present slope, widened by the rounding in slope x_j and in this sum. */
static inline vec cone_bounds(const cone_tree *tree, const double *height, const double *steepness,
                              vec apex)
{
    const vec distance = vec_abs(tree->slope - apex) + 4 * DBL_EPSILON * fabs(tree->slope);
    return (1 + 2 * DBL_EPSILON) * vec_load(height) + vec_load(steepness) * distance;
}

/* ---- Picking ------------------------------------------------------------------------------- */

static void offer(cone_tree *tree, size_t j)
{
    top_k_offer(&tree->best, j, score_at(&tree->bound, tree->slope, j));
    tree->threshold =
        score_size(&tree->bound, top_k_threshold(&tree->best)) / tree->factor + DBL_MIN;
}

/* Refits a child's cone, offers the top k below it, and returns its new height. */
typedef double opener(cone_tree *tree, size_t level, size_t child);

/* Opens the most promising of FAN children, then those that still reach the threshold. Their new
 * heights replace their bounds, and the largest of all is returned. */
SPECIALISED double open_children(cone_tree *tree, opener *open, size_t level, size_t first,
                                 double *bounds)
{
    const double top = largest_of(bounds);
    if (top < tree->threshold)
        return top;
    const size_t best = first_place(places_at_least(bounds, top));
    const double height = open(tree, level, first + best);
    uint32_t rest = places_at_least(bounds, tree->threshold) & ~(1U << best);
    bounds[best] = height;
    for (; rest; rest &= rest - 1) {
        const size_t k = first_place(rest);
        if (bounds[k] >= tree->threshold)
            bounds[k] = open(tree, level, first + k);
    }
    return largest_of(bounds);
}

static double open_leaf(cone_tree *tree, size_t level, size_t leaf)
{
    (void)level;
    double bounds[FAN];
    const cone fitted = fit_leaf(tree, leaf, bounds);
    tree->leaf_steepness[leaf] = fitted.steepness;
    if (fitted.height < tree->threshold)
        return fitted.height;
    const size_t best = first_place(places_at_least(bounds, fitted.height));
    offer(tree, leaf * FAN + best);
    for (uint32_t rest = places_at_least(bounds, tree->threshold) & ~(1U << best); rest;
         rest &= rest - 1)
        if (bounds[first_place(rest)] >= tree->threshold)
            offer(tree, leaf * FAN + first_place(rest));
    return fitted.height;
}

/* Both searches return a cone over all the children of `parent`. */
static cone search_leaves(cone_tree *tree, size_t parent)
{
    double *heights = tree->leaf_height + parent * FAN;
    const double *steepness = tree->leaf_steepness + parent * FAN;
    const vec apex = vec_all(tree->level[0][parent / FAN].apex[parent % FAN]);
#pragma GCC unroll 16
    for (size_t k = 0; k < FAN; k += LANES)
        vec_store(heights + k, cone_bounds(tree, heights + k, steepness + k, apex));
    const double height = open_children(tree, open_leaf, 0, parent * FAN, heights);
    return (cone){height, largest_of(steepness), tree->slope};
}

static opener open_node;

static cone search_nodes(cone_tree *tree, size_t level, size_t parent)
{
    const siblings *f = tree->level[level] + parent;
    double bounds[FAN];
#pragma GCC unroll 16
    for (size_t k = 0; k < FAN; k += LANES)
        vec_store(bounds + k,
                  cone_bounds(tree, f->height + k, f->steepness + k, vec_load(f->apex + k)));
    const double height = open_children(tree, open_node, level, parent * FAN, bounds);
    return (cone){height, largest_of(f->steepness), tree->slope};
}

static double open_node(cone_tree *tree, size_t level, size_t node)
{
    const cone fitted =
        level == 0 ? search_leaves(tree, node) : search_nodes(tree, level - 1, node);
    set_cone(tree->level[level], node, fitted);
    return fitted.height;
}

static void restart(void *state)
{
    cone_tree *tree = state;
    score_bound_renew(&tree->bound);
    const double slope = score_bound_slope(&tree->bound);
    tree->slope = isfinite(slope) ? slope : 0;
    size_t nodes = parents_of(tree->bound.it->n);
    for (size_t leaf = 0; leaf < nodes; leaf++) {
        double bounds[FAN];
        const cone fitted = fit_leaf(tree, leaf, bounds);
        tree->leaf_height[leaf] = fitted.height;
        tree->leaf_steepness[leaf] = fitted.steepness;
    }
    for (size_t level = 0; level < tree->levels; level++) {
        nodes = parents_of(nodes);
        for (size_t node = 0; node < nodes; node++) {
            const siblings *f = level > 0 ? tree->level[level - 1] + node : NULL;
            const cone over = {largest_of(f ? f->height : tree->leaf_height + node * FAN),
                               largest_of(f ? f->steepness : tree->leaf_steepness + node * FAN),
                               tree->slope};
            set_cone(tree->level[level], node, over);
        }
    }
}

static size_t pick(void *state, size_t *chosen)
{
    cone_tree *tree = state;
    if (score_bound_is_stale(&tree->bound))
        restart(tree);
    tree->slope = score_bound_slope(&tree->bound);
    tree->factor = score_bound_factor(&tree->bound);
    tree->threshold = DBL_MIN;
    if (!isfinite(tree->slope))
        return 0;
    for (size_t k = 0; k < tree->bound.unbounded_count; k++)
        offer(tree, (size_t)tree->bound.unbounded[k]);
    search_nodes(tree, tree->levels - 1, 0);
    return top_k_take(&tree->best, chosen);
}

/* ---- Moving -------------------------------------------------------------------------------- */

static double raise_to(double *value, double least)
{
    return *value = least > *value ? least : *value;
}

/* Each cone above a leaf covers the whole cone below it. */
static void cover(cone_tree *tree, size_t j)
{
    const double x = tree->bound.it->x[j], weight = score_bound_weight(&tree->bound, j);
    size_t node = j / FAN / FAN;
    const double apex = tree->level[0][node / FAN].apex[node % FAN];
    cone below = {
        raise_to(tree->leaf_height + j / FAN, weight * fabs(apex * x - tree->bound.it->z[j])),
        raise_to(tree->leaf_steepness + j / FAN, weight * fabs(x)), apex};
    for (size_t level = 0; level < tree->levels; level++, node /= FAN) {
        siblings *f = tree->level[level] + node / FAN;
        const size_t k = node % FAN;
        const double reached = below.height + below.steepness * fabs(f->apex[k] - below.apex);
        below = (cone){raise_to(f->height + k, reached),
                       raise_to(f->steepness + k, below.steepness), f->apex[k]};
    }
}

SPECIALISED void add_column(cone_tree *tree, cdlab_column column, double step, const float *weights)
{
    const double *x = tree->bound.it->x;
    double *z = tree->bound.it->z, *leaf_height = tree->leaf_height;
    const siblings *parents = tree->level[0];
    for (size_t k = 0; k < column.count; k++) {
        score_bound_prefetch(&tree->bound, (size_t)column.rows[k]);
        __builtin_prefetch(leaf_height + (size_t)column.rows[k] / FAN, 1);
    }
    for (size_t k = 0; k < column.count; k++) {
        const size_t i = (size_t)column.rows[k], parent = i / FAN / FAN;
        const siblings *f = parents + parent / FAN;
        const double level = f->apex[parent % FAN] * x[i];
        z[i] += step * column.values[k];
        const double reached = (weights ? weights[i] : 1) * fabs(level - z[i]);
        raise_to(leaf_height + i / FAN, reached);
        if (reached > f->height[parent % FAN])
            cover(tree, i);
    }
}

static void move(void *state, size_t count, const size_t *chosen, const double *steps)
{
    cone_tree *tree = state;
    for (size_t c = 0; c < count; c++) {
        const cdlab_column column = cdlab_read_column(tree->bound.it->reader, chosen[c]);
        tree->bound.it->x[chosen[c]] += steps[c];
        if (tree->bound.weights)
            add_column(tree, column, steps[c], tree->bound.weights);
        else
            add_column(tree, column, steps[c], NULL);
        cover(tree, chosen[c]);
    }
}

static void *create(cdlab_pool *pool, eigen_iterate *it, const eigen_rule *rule,
                    cdlab_random *random)
{
    (void)random;
    cone_tree *tree = cdlab_take(pool, 1, sizeof *tree);
    if (!tree || !score_bound_create(pool, it, rule->score, &tree->bound) ||
        !top_k_create(pool, rule->count, &tree->best))
        return NULL;
    size_t nodes = parents_of(parents_of(it->n));
    tree->leaf_height = cdlab_vector(pool, nodes * FAN);
    tree->leaf_steepness = cdlab_vector(pool, nodes * FAN);
    do {
        nodes = parents_of(nodes);
        tree->level[tree->levels++] = cdlab_take(pool, nodes, sizeof(siblings));
    } while (nodes > 1);
    if (!pool_is_ok(pool))
        return NULL;
    restart(tree);
    return tree;
}

const eigen_picker ISA_NAME(cone_tree_picker) = {create, pick, move, restart};
