/* The pick rules, and how a method uses one. Each is a descriptor here, listed in picks.c. */
#ifndef CDLAB_METHODS_PICKS_PICKS_H
#define CDLAB_METHODS_PICKS_PICKS_H

#include "model/component.h"

extern const cdlab_pick cyclic_pick, permuted_pick, uniform_pick, importance_pick, greedy_pick;
extern const component_list every_pick;

/* The settings of three of them, which methods with such a rule take as their own. */
/* clang-format off */
#define ORDER_PARAMETER(fallback)                                                                  \
    {"order", CDLAB_WORD | CDLAB_INTEGERS, fallback,                                               \
     "1 to n; shuffled once; shuffled each epoch; a consistent one; or this list of 1 to n", 1,    \
     2e9, "natural|random|permuted|consistent"}
#define PROBABILITIES_PARAMETER(fallback)                                                          \
    {"probabilities", CDLAB_WORD | CDLAB_NUMBERS, fallback,                                        \
     "of a direction s: equal, by s'As, by |As|^2, or by these weights", 0x1p-1022, INFINITY,      \
     "uniform|diagonal|row-norm"}
#define POWER_PARAMETER                                                                            \
    {"power", CDLAB_NUMBER, "null", "alpha: probabilities in proportion to L_j^alpha", -10, 10}
#define RULE_PARAMETER(fallback)                                                                   \
    {"rule", CDLAB_WORD, fallback,                                                                 \
     "Gauss-Southwell: by subgradient (s), step (r) or decrease (q), with L, or with L_j (gsl)",   \
     .words = "gsl|gs-s|gs-r|gsl-r|gs-q|gsl-q"}
/* clang-format on */
/* Whether a cyclic rule with these settings draws. */
bool order_is_random(const cdlab_values *settings);
/* The same, or the start is random. */
bool settings_draw(const cdlab_values *settings);
/* Whether a greedy rule treats every block as if it had the largest constant. */
bool rule_ignores_constants(const cdlab_values *settings);
/* For a method's `accepts`: checks `order` and `probabilities` for this many blocks. */
bool order_accepts(const cdlab_outline *problem, const cdlab_values *settings, size_t count,
                   cdlab_error *error);
bool probabilities_accept(const cdlab_values *settings, size_t count, cdlab_error *error);

/* A rule with what its runs share. The caller fills in all of `setup` but `shared` and `random`. */
typedef struct {
    const cdlab_pick *rule;
    cdlab_pick_setup setup;
} pick_plan;

bool pick_prepare(pick_plan *plan, cdlab_error *error);

enum { PICKS_AHEAD = 32 };

/* One run of a rule. If the rule draws, at least PICKS_AHEAD picks are always known, so that a
 * method can fetch their columns early. */
typedef struct {
    const cdlab_pick *rule;
    void *state;
    size_t count;
    bool strayed; /* the rule named a block that does not exist, and got block 0 */
    size_t taken, picks[2 * PICKS_AHEAD];
} pick_queue;

bool pick_open(pick_queue *queue, const pick_plan *plan, cdlab_pool *pool, cdlab_random *random,
               cdlab_error *error);
/* Draws the first picks; call it once, after any other use of the stream. */
void pick_begin(pick_queue *queue);
void pick_refill(pick_queue *queue);

static inline size_t pick_peek(const pick_queue *queue, size_t ahead)
{
    return queue->picks[(queue->taken + ahead) % LENGTH(queue->picks)];
}

static inline size_t pick_next(pick_queue *queue)
{
    const size_t pick = pick_peek(queue, 0);
    if (++queue->taken % PICKS_AHEAD == 0)
        pick_refill(queue);
    return pick;
}

/* The same for the next `count`. */
void pick_many(pick_queue *queue, size_t count, size_t *picks);

#endif
