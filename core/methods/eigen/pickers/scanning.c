/* Picks for dense matrices. Every score is bounded through d_j = scale x_j - z_j, and the pass that
 * updates z also finds the largest |d_j| of each block. A greedy pick then opens only the blocks
 * that can hold the winner, and a draw is a rejection from under the overall bound. */
#include "base/sorted.h"
#include "linalg/kernels/kernels.h"
#include "methods/eigen/line_search.h"
#include "methods/eigen/pickers/sweep.h"
#include "methods/eigen/pickers/top_k.h"

#define SLACK 1e-6               /* of a bound, which covers the rounding of a computed gain */
enum { SCORES_A_PROPOSAL = 16 }; /* in order, that cost as much as one at a random place */

typedef struct {
    eigen_iterate *it;
    eigen_rule rule;
    cdlab_random *random;
    const sweep_kernel_table *kernels;
    size_t blocks;
    double scale;
    double *peaks, top; /* the largest |d_j| of each block, and of all */
    double diagonal_top;
    top_k best;
    bool *taken;               /* earlier in this pick */
    double *cumulative;        /* sums of the weights, for draws that rejection gave up on */
    bool weighed;              /* those sums hold for the next draw too */
    size_t expected, upcoming; /* the guesses at this pick and at the next */
} scanner;

static size_t block_end(const scanner *s, size_t block)
{
    return block + 1 < s->blocks ? (block + 1) * SWEEP_BLOCK : s->it->n;
}

static double size_at(const scanner *s, size_t j)
{
    return fabs(s->scale * s->it->x[j] - s->it->z[j]);
}

/* Whether the score is |d_j| itself. */
static bool is_size(const scanner *s)
{
    return s->rule.score == SCORE_GRADIENT || s->rule.score == SCORE_RESIDUAL;
}

/* No coordinate with |d_j| <= size and A_jj <= diagonal has a larger score. */
static double score_bound(const scanner *s, double size, double diagonal)
{
    if (is_size(s))
        return size;
    const double curvature = s->scale - diagonal;
    if (s->rule.score == SCORE_LIPSCHITZ)
        return size / sqrt(curvature);
    return curvature > 0 ? (2 + SLACK) * size * size / curvature : INFINITY;
}

static double score_at(const scanner *s, size_t j)
{
    if (s->taken[j])
        return 0;
    return s->rule.score == SCORE_GAIN ? coordinate_gain(s->it, j, coordinate_step(s->it, j))
                                       : score_bound(s, size_at(s, j), s->it->diagonal[j]);
}

/* ---- The largest score ---------------------------------------------------------------------- */

/* The inverse of score_bound, a little low: a smaller |d_j| cannot join the top k. */
static double size_needed(const scanner *s)
{
    const double score = top_k_threshold(&s->best);
    const double curvature = s->scale > s->diagonal_top ? s->scale - s->diagonal_top : 0;
    return (1 - SLACK) *
           (s->rule.score == SCORE_GAIN ? sqrt(score * curvature / 2) : score * sqrt(curvature));
}

/* The first j whose |d_j| is the largest; n if that is 0. */
static size_t find_top(const scanner *s)
{
    size_t block = 0;
    while (block + 1 < s->blocks && s->peaks[block] != s->top)
        block++;
    size_t rows[SWEEP_BLOCK];
    for (; block < s->blocks && s->top > 0; block++) {
        const size_t count = s->kernels->list(s->it, s->scale, block, s->top, rows);
        for (size_t r = 0; r < count; r++)
            if (!s->taken[rows[r]])
                return rows[r];
    }
    return s->it->n;
}

static void search_block(scanner *s, size_t block, double least_size)
{
    size_t rows[SWEEP_BLOCK];
    const size_t count = s->kernels->list(s->it, s->scale, block, least_size, rows);
    for (size_t r = 0; r < count; r++) {
        const size_t j = rows[r];
        if (score_bound(s, size_at(s, j), s->it->diagonal[j]) >= top_k_threshold(&s->best))
            top_k_offer(&s->best, j, score_at(s, j));
    }
}

/* The largest |d_j| goes first, as it sets a score that few others can beat. */
static size_t pick_top_k(scanner *s, size_t *chosen)
{
    const size_t top = find_top(s) % s->it->n;
    top_k_offer(&s->best, top, score_at(s, top));
    s->taken[top] = true;
    double needed = size_needed(s);
    for (size_t block = 0; block < s->blocks; block++) {
        if (s->peaks[block] >= needed) {
            search_block(s, block, needed);
            needed = size_needed(s);
        }
    }
    s->taken[top] = false;
    return top_k_take(&s->best, chosen);
}

/* After one of its coordinates was taken. The move that follows renews all the peaks. */
static void lower_peak(scanner *s, size_t block)
{
    double peak = 0;
    for (size_t j = block * SWEEP_BLOCK, end = block_end(s, block); j < end; j++)
        if (size_at(s, j) > peak && !s->taken[j])
            peak = size_at(s, j);
    s->peaks[block] = peak;
    s->top = vector_largest(s->blocks, s->peaks);
}

/* ---- Draws ---------------------------------------------------------------------------------- */

/* Returns n if a few proposals all fail, as they do when a few scores dwarf the others. */
static size_t draw_by_rejection(const scanner *s, cdlab_random *random)
{
    const size_t n = s->it->n;
    const double bound = score_bound(s, s->top, s->diagonal_top), share = 1 / bound;
    for (size_t tries = isnormal(bound) ? n / SCORES_A_PROPOSAL : 0; tries > 0; tries--) {
        const size_t j = cdlab_random_index(random, n);
        if (cdlab_random_uniform(random) < raised(score_at(s, j) * share, s->rule.power))
            return j;
    }
    return n;
}

static void weigh(const scanner *s)
{
    double top = 0, total = 0, *scores = s->cumulative;
    for (size_t j = 0; j < s->it->n; j++) {
        scores[j] = score_at(s, j);
        top = scores[j] > top ? scores[j] : top;
    }
    for (size_t j = 0; j < s->it->n; j++) {
        total += scores[j] > 0 ? raised(scores[j] / top, s->rule.power) : 0;
        s->cumulative[j] = total;
    }
}

static size_t draw(scanner *s)
{
    const size_t n = s->it->n;
    if (!s->weighed) {
        const size_t j = draw_by_rejection(s, s->random);
        if (j < n)
            return j;
        weigh(s);
        s->weighed = s->rule.replace;
    }
    const double mark = cdlab_random_uniform(s->random) * s->cumulative[n - 1];
    return mark > 0 ? first_at_least(s->cumulative, n, mark) : n;
}

/* One move changes the other scores little, so the same proposals will nearly always end in the
 * same draw after it. That column can be on its way from memory meanwhile. */
static size_t guess_next_draw(const scanner *s)
{
    cdlab_random copy = *s->random;
    return draw_by_rejection(s, &copy);
}

/* ---- The picker ----------------------------------------------------------------------------- */

static size_t pick(void *state, size_t *chosen)
{
    scanner *s = state;
    const bool greedy = isinf(s->rule.power);
    if (greedy && !is_size(s))
        return pick_top_k(s, chosen);
    size_t count = 0;
    while (count < s->rule.count) {
        const size_t j = greedy ? find_top(s) : draw(s);
        if (j == s->it->n)
            break;
        chosen[count++] = j;
        s->taken[j] = !s->rule.replace;
        if (greedy && count < s->rule.count)
            lower_peak(s, j / SWEEP_BLOCK);
    }
    for (size_t c = 0; c < count; c++)
        s->taken[chosen[c]] = false;
    s->weighed = false;
    s->expected = s->upcoming;
    s->upcoming = !greedy && s->rule.count == 1 ? guess_next_draw(s) : s->it->n;
    return count;
}

static void move(void *state, size_t count, const size_t *chosen, const double *steps)
{
    scanner *s = state;
    s->scale = s->rule.score == SCORE_RESIDUAL ? s->it->xz / s->it->nu : s->it->nu;
    const sweep job = {count, chosen, steps, s->expected, s->upcoming, s->peaks, s->scale};
    s->top = s->kernels->run(s->it, &job);
}

static void restart(void *state)
{
    move(state, 0, NULL, NULL);
}

static void *create(cdlab_pool *pool, eigen_iterate *it, const eigen_rule *rule,
                    cdlab_random *random)
{
    const size_t blocks = (it->n + SWEEP_BLOCK - 1) / SWEEP_BLOCK;
    const scanner fresh = {.it = it,
                           .rule = *rule,
                           .random = random,
                           .kernels = sweep_kernels(isa_chosen()),
                           .blocks = blocks,
                           .peaks = cdlab_vector(pool, blocks),
                           .diagonal_top = vector_largest(it->n, it->diagonal),
                           .taken = cdlab_take(pool, it->n, sizeof(bool)),
                           .cumulative = cdlab_vector(pool, it->n),
                           .upcoming = it->n};
    scanner *s = pool_keep(pool, &fresh, sizeof fresh);
    if (!s || !top_k_create(pool, rule->count, &s->best))
        return NULL;
    restart(s);
    return s;
}

const eigen_picker scanning_picker = {create, pick, move, restart};
