/* Draws in proportion to size_j^p, exactly, without reading every coordinate.
 *
 * For a recent slope T,  |slope x_j - z_j| <= |T x_j - z_j| + |slope - T| |x_j|.  The p-th powers
 * of the two terms, the scores and the drift, change only in the rows that a move touches, so each
 * has a tree of sums. A draw proposes from a mixture of the two and accepts with the ratio of the
 * true mass to that envelope. When rejections have cost as much as new trees, T is renewed. */
#include "methods/eigen/pickers/score_bound.h"
#include "methods/eigen/pickers/sum_tree.h"

enum { SCORES, DRIFT, PARTS };
enum { TERMS_A_REJECTION = 16 }; /* of new trees, that cost as much as one */
#define WIDEST_TOTAL 1e100       /* or its inverse: beyond, the masses may overflow or vanish */

typedef struct {
    score_bound bound;
    cdlab_random *random;
    size_t count;
    double power; /* p */
    bool *taken;  /* without replacement: drawn in this pick, and so of no mass */

    double fixed_slope; /* T */
    double unit[PARTS]; /* scales each part's largest term to 1, so that any power is in range */
    sum_tree trees[PARTS];
    size_t rejections;      /* since the trees were built */
    size_t most_rejections; /* cost as much as building them again */
} sampler;

static inline double term(const sampler *s, size_t part, size_t j)
{
    const double x = s->bound.it->x[j];
    return score_bound_weight(&s->bound, j) * s->unit[part] *
           fabs(part == SCORES ? s->fixed_slope * x - s->bound.it->z[j] : x);
}

static inline bool is_taken(const sampler *s, size_t j)
{
    return s->taken && s->taken[j];
}

static inline double mass(const sampler *s, size_t part, size_t j)
{
    return is_taken(s, j) ? 0 : raised(term(s, part, j), s->power);
}

static size_t leaf_end(const sampler *s, size_t leaf)
{
    return (leaf + 1) * SUM_LEAF < s->bound.it->n ? (leaf + 1) * SUM_LEAF : s->bound.it->n;
}

static double leaf_mass(const sampler *s, size_t part, size_t leaf)
{
    double sum = 0;
    for (size_t j = leaf * SUM_LEAF, end = leaf_end(s, leaf); j < end; j++)
        sum += mass(s, part, j);
    return sum;
}

static void restart(void *state)
{
    sampler *s = state;
    score_bound_renew(&s->bound);
    s->fixed_slope = score_bound_slope(&s->bound);
    s->rejections = 0;
    for (size_t part = 0; part < PARTS; part++) {
        double largest = 0;
        s->unit[part] = 1;
        for (size_t j = 0; j < s->bound.it->n; j++)
            largest = term(s, part, j) > largest ? term(s, part, j) : largest;
        s->unit[part] = largest > 0 ? 1 / largest : 1;
        for (size_t leaf = 0; leaf < s->trees[part].leaf_count; leaf++)
            s->trees[part].leaves[leaf] = leaf_mass(s, part, leaf);
        sum_tree_sum(&s->trees[part]);
    }
}

/* ---- Drawing. Each function returns n for "none" ------------------------------------------- */

static size_t propose(sampler *s, size_t part)
{
    sum_tree *tree = &s->trees[part];
    double position = cdlab_random_uniform(s->random) * tree->total;
    const size_t leaf = sum_tree_find(tree, &position);
    if (leaf == tree->leaf_count)
        return s->bound.it->n;
    for (size_t j = leaf * SUM_LEAF, end = leaf_end(s, leaf); j < end; j++)
        if ((position -= mass(s, part, j)) < 0)
            return j;
    sum_tree_tighten(tree, leaf, leaf_mass(s, part, leaf));
    return s->bound.it->n;
}

static double true_size(sampler *s, size_t j)
{
    const double score = score_at(&s->bound, score_bound_slope(&s->bound), j);
    return score > 0 && !is_taken(s, j) ? score_size(&s->bound, score) : 0;
}

/* (scale size_j)^p is at most the sum over the parts of share mass_j / total. */
typedef struct {
    double scale, share[PARTS];
} envelope;

/* For p <= 1, (a + b)^p <= a^p + b^p. For p > 1, (a + b)^p <= a^p / c^(p-1) + b^p / (1 - c)^(p-1),
 * and the best c shares the draws in the ratio of the two p-norms. */
static envelope envelope_of(const sampler *s)
{
    const double p = s->power, scale = s->unit[SCORES] / score_bound_factor(&s->bound);
    const double drift =
        fabs(score_bound_slope(&s->bound) - s->fixed_slope) * s->unit[SCORES] / s->unit[DRIFT];
    const double scores = s->trees[SCORES].total, drifts = s->trees[DRIFT].total;
    if (p <= 1)
        return (envelope){scale, {scores, raised(drift, p) * drifts}};
    const double a = p == 2 ? sqrt(scores) : pow(scores, 1 / p);
    const double b = drift * (p == 2 ? sqrt(drifts) : pow(drifts, 1 / p));
    return (envelope){scale / (a + b), {a / (a + b), b / (a + b)}};
}

static double unbounded_mass(sampler *s, const envelope *e, size_t k)
{
    return raised(e->scale * true_size(s, (size_t)s->bound.unbounded[k]), s->power);
}

static size_t attempt(sampler *s)
{
    const envelope e = envelope_of(s);
    const size_t n = s->bound.it->n;
    double total = e.share[SCORES] + e.share[DRIFT];
    for (size_t k = 0; k < s->bound.unbounded_count; k++)
        total += unbounded_mass(s, &e, k);
    if (!isfinite(total))
        return n;
    double position = cdlab_random_uniform(s->random) * total - e.share[SCORES];
    if (position >= e.share[DRIFT]) {
        for (size_t k = 0; k < s->bound.unbounded_count; k++)
            if ((position -= unbounded_mass(s, &e, k)) < e.share[DRIFT])
                return (size_t)s->bound.unbounded[k];
        return n;
    }
    const size_t j = propose(s, position < 0 ? SCORES : DRIFT);
    if (j == n)
        return n;
    __builtin_prefetch(s->bound.it->diagonal + j); /* for the step, if it is accepted */
    const double proposal = e.share[SCORES] * mass(s, SCORES, j) / s->trees[SCORES].total +
                            e.share[DRIFT] * mass(s, DRIFT, j) / s->trees[DRIFT].total;
    const double wanted = raised(e.scale * true_size(s, j), s->power);
    return cdlab_random_uniform(s->random) * proposal < wanted ? j : n;
}

/* The last resort, and the only way to be sure that every score is 0. */
static size_t draw_by_scanning(sampler *s)
{
    const size_t n = s->bound.it->n;
    size_t drawn = n;
    double largest = 0, total = 0; /* the total is in units of largest^p */
    for (size_t j = 0; j < n; j++) {
        const double size = true_size(s, j);
        if (size == 0)
            continue;
        if (size > largest) {
            total *= raised(largest / size, s->power);
            largest = size;
        }
        const double share = raised(size / largest, s->power);
        total += share;
        drawn = cdlab_random_uniform(s->random) * total < share ? j : drawn;
    }
    return drawn;
}

static bool is_in_range(const sum_tree *tree)
{
    return tree->total > 1 / WIDEST_TOTAL && tree->total < WIDEST_TOTAL;
}

static size_t draw(sampler *s)
{
    const size_t limit = s->rejections + s->most_rejections;
    while (s->rejections <= limit && is_in_range(&s->trees[SCORES]) &&
           is_in_range(&s->trees[DRIFT])) {
        const size_t j = attempt(s);
        if (j < s->bound.it->n)
            return j;
        s->rejections += 1 + s->bound.unbounded_count;
    }
    s->rejections += s->most_rejections + 1;
    return draw_by_scanning(s);
}

/* ---- Picking and moving -------------------------------------------------------------------- */

static void withdraw(sampler *s, size_t j)
{
    for (size_t part = 0; part < PARTS; part++)
        sum_tree_add(&s->trees[part], j, mass_change(mass(s, part, j), 0));
}

static void deposit(sampler *s, size_t j)
{
    for (size_t part = 0; part < PARTS; part++)
        sum_tree_add(&s->trees[part], j, mass(s, part, j));
}

static size_t pick(void *state, size_t *chosen)
{
    sampler *s = state;
    if (s->rejections > s->most_rejections || score_bound_is_stale(&s->bound))
        restart(s);
    size_t found = 0;
    for (size_t j; found < s->count && (j = draw(s)) < s->bound.it->n; found++) {
        chosen[found] = j;
        if (s->taken) {
            withdraw(s, j);
            s->taken[j] = true;
        }
    }
    for (size_t k = 0; s->taken && k < found; k++) {
        s->taken[chosen[k]] = false;
        deposit(s, chosen[k]);
    }
    return found;
}

/* Inlined into each caller, so that the usual powers get loops of their own. */
static inline __attribute__((always_inline)) void add_column(sampler *s, cdlab_column column,
                                                             double step, double power)
{
    const double *xs = s->bound.it->x, fixed_slope = s->fixed_slope, unit = s->unit[SCORES];
    const float *weights = s->bound.weights;
    double *zs = s->bound.it->z;
    sum_tree tree = s->trees[SCORES];
    for (size_t k = 0; k < column.count; k++) {
        const size_t i = (size_t)column.rows[k];
        const double scaled = fixed_slope * xs[i], scale = weights ? weights[i] * unit : unit;
        const double before = raised(scale * fabs(scaled - zs[i]), power);
        zs[i] += step * column.values[k];
        sum_tree_add(&tree, i, mass_change(before, raised(scale * fabs(scaled - zs[i]), power)));
    }
    s->trees[SCORES].total = tree.total;
}

static void move(void *state, size_t count, const size_t *chosen, const double *steps)
{
    sampler *s = state;
    for (size_t c = 0; c < count; c++) {
        const cdlab_column column = cdlab_read_column(s->bound.it->reader, chosen[c]);
        for (size_t k = 0; k < column.count; k++) {
            score_bound_prefetch(&s->bound, (size_t)column.rows[k]);
            __builtin_prefetch(s->trees[SCORES].leaves + column.rows[k] / SUM_LEAF, 1);
        }
        withdraw(s, chosen[c]);
        s->bound.it->x[chosen[c]] += steps[c];
        deposit(s, chosen[c]);
        if (s->power == 1)
            add_column(s, column, steps[c], 1);
        else if (s->power == 2)
            add_column(s, column, steps[c], 2);
        else
            add_column(s, column, steps[c], s->power);
    }
}

static void *create(cdlab_pool *pool, eigen_iterate *it, const eigen_rule *rule,
                    cdlab_random *random)
{
    const bool distinct = !rule->replace && rule->count > 1;
    const sampler fresh = {.random = random,
                           .count = rule->count,
                           .power = rule->score == SCORE_GAIN ? 2 * rule->power : rule->power,
                           .taken = distinct ? cdlab_take(pool, it->n, sizeof(bool)) : NULL,
                           .most_rejections = it->n / TERMS_A_REJECTION + 16};
    sampler *s = pool_keep(pool, &fresh, sizeof fresh);
    if (!s || !score_bound_create(pool, it, rule->score, &s->bound) ||
        !sum_tree_create(pool, it->n, &s->trees[SCORES]) ||
        !sum_tree_create(pool, it->n, &s->trees[DRIFT]))
        return NULL;
    restart(s);
    return s;
}

const eigen_picker rejection_picker = {create, pick, move, restart};
