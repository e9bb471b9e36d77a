/* One run of a scheme. A step reads the image of its direction and writes the direction's own
 * entries, and nothing else.
 *
 * Moving by -h s changes f by h (h s'As / 2 - s'(Ax - b)), so the error is known after each step
 * for two multiplications. That running sum is only as accurate as its first term, so whenever it
 * has fallen, `measure` anchors it to a fresh evaluation. The steps never read it. */
#include "methods/descent/scheme.h"
#include "problems/problem.h"

#include <math.h>

/* Picks are drawn this far ahead, so that memory can answer before a column is needed. */
enum { AHEAD = 32, COLUMN_AHEAD = 8, ENTRIES_AHEAD = 4, CACHED_ENTRIES = 1 << 16 };

typedef struct {
    const descent_engine *engine;
    direction_reader reader;
    double *x;

    pick_order order;
    size_t picks[2 * AHEAD], taken;
    const cdlab_matrix *scattered; /* A, if it is sparse, large and read out of order */
    size_t *batch;
    double *lengths;

    double error, below;
    double anchor[DESCENT_MEASURES];
    bool lost; /* rounding moves x as much as the steps do, so the sum no longer means anything */
    cdlab_reader *data;
    double *work;
} walk;

static void draw_picks(walk *w, size_t *picks)
{
    for (size_t k = 0; k < AHEAD; k++)
        picks[k] = order_next(&w->order);
    for (size_t k = 0; w->scattered && k < AHEAD; k++) {
        __builtin_prefetch(w->reader.scheme->directions + picks[k]);
        if (picks[k] < w->reader.scheme->axes)
            __builtin_prefetch(w->scattered->starts + picks[k]);
    }
}

static inline size_t peek(const walk *w, size_t ahead)
{
    return w->picks[(w->taken + ahead) % (2 * AHEAD)];
}

/* A column is fetched first, and some steps later the entries of x that it meets. Inlined by force,
 * because GCC deletes a call to a function that only prefetches. */
static inline __attribute__((always_inline)) void fetch_ahead(const walk *w)
{
    const cdlab_matrix *a = w->scattered;
    const size_t far = peek(w, COLUMN_AHEAD), near = peek(w, ENTRIES_AHEAD);
    if (far < a->columns) {
        const int64_t first = a->starts[far], last = a->starts[far + 1] - 1;
        __builtin_prefetch(a->indices + first);
        __builtin_prefetch(a->indices + last);
        __builtin_prefetch(a->values + first);
        __builtin_prefetch(a->values + (first + last) / 2);
        __builtin_prefetch(a->values + last);
    }
    if (near < a->columns) {
        __builtin_prefetch(w->x + near);
        __builtin_prefetch(w->x + a->indices[a->starts[near]]);
        __builtin_prefetch(w->x + a->indices[a->starts[near + 1] - 1]);
    }
}

static inline size_t next_pick(walk *w)
{
    const size_t pick = peek(w, 0);
    if (++w->taken % AHEAD == 0)
        draw_picks(w, w->picks + (w->taken + AHEAD) % (2 * AHEAD));
    if (w->scattered)
        fetch_ahead(w);
    return pick;
}

static inline void move(walk *w, size_t j, double slope, double length, cdlab_cost *cost)
{
    const descent_scheme *scheme = w->reader.scheme;
    direction_add(&w->reader, j, -length, w->x);
    w->error += length * (length * scheme->directions[j].curvature / 2 - slope);
    cost->columns += direction_columns(scheme, j);
}

static inline void single_step(walk *w, cdlab_cost *cost)
{
    const descent_scheme *scheme = w->reader.scheme;
    const size_t j = next_pick(w);
    const double slope = direction_slope(&w->reader, j, w->x);
    move(w, j, slope, slope * (scheme->omega * scheme->directions[j].inverse), cost);
}

/* All lengths come from the same x. The slopes are taken again on the way, for the error alone. */
static void batch_step(walk *w, cdlab_cost *cost)
{
    const descent_scheme *scheme = w->reader.scheme;
    const double share = scheme->omega / (double)scheme->tau;
    for (size_t k = 0; k < scheme->tau; k++) {
        w->batch[k] = next_pick(w);
        w->lengths[k] = share * direction_length(&w->reader, w->batch[k], w->x);
    }
    for (size_t k = 0; k < scheme->tau; k++)
        move(w, w->batch[k], direction_slope(&w->reader, w->batch[k], w->x), w->lengths[k], cost);
}

static cdlab_progress advance(void *state, const cdlab_goal *goal, cdlab_cost *cost)
{
    walk *w = state;
    const bool single = w->reader.scheme->tau == 1 && !w->reader.scheme->spectral;
    const double enough = w->lost ? -INFINITY : goal->error;
    while (cdlab_short_of(goal, cost)) {
        if (single)
            single_step(w, cost);
        else
            batch_step(w, cost);
        cost->steps++;
        if (w->error <= enough)
            break;
    }
    return CDLAB_MOVING;
}

static void drop_anchor(walk *w)
{
    const cdlab_problem *problem = w->reader.scheme->problem;
    const double before = w->anchor[CDLAB_ERROR];
    problem_kind_of(problem->kind)->measure(problem, w->data, w->x, w->work, w->anchor);
    w->lost |= fabs(w->anchor[CDLAB_ERROR] - w->error) > before / 100;
    w->error = w->anchor[CDLAB_ERROR];
}

static void measure(void *state, double *values)
{
    walk *w = state;
    const cdlab_problem *problem = w->reader.scheme->problem;
    if (w->lost || !isfinite(w->error) || w->error <= fmax(w->anchor[CDLAB_ERROR] / 4, w->below))
        drop_anchor(w);
    for (size_t i = 0; i < problem->coordinates; i++)
        w->work[i] = w->x[i] - problem->solution[i];
    values[CDLAB_ERROR] = w->error;
    values[CDLAB_OBJECTIVE] = w->anchor[CDLAB_OBJECTIVE] + (w->error - w->anchor[CDLAB_ERROR]);
    values[DESCENT_DISTANCE] =
        sqrt(vector_dot(w->data->kernels, problem->coordinates, w->work, w->work));
}

static const double *point(void *state)
{
    return ((walk *)state)->x;
}

static const size_t *sequence_of(const cdlab_setup *setup, const descent_scheme *scheme)
{
    if (!scheme->shuffled)
        return scheme->sequence;
    size_t *sequence = cdlab_take(setup->pool, scheme->n, sizeof *sequence);
    for (size_t i = 0; sequence && i < scheme->n; i++)
        sequence[i] = i;
    if (sequence)
        cdlab_random_shuffle(setup->random, sequence, scheme->n);
    return sequence;
}

static const cdlab_matrix *scattered_matrix(const descent_scheme *scheme)
{
    const cdlab_matrix *a = scheme->form.hessian;
    const bool in_order = scheme->rule == ORDER_CYCLIC && !scheme->shuffled && !scheme->sequence;
    const bool large = a->storage == CDLAB_SPARSE && a->starts[a->columns] > CACHED_ENTRIES;
    return large && scheme->axes && !in_order ? a : NULL;
}

/* A scheme has no start if that depends on the run's own sequence. */
static double *start_of(const cdlab_setup *setup, const descent_scheme *scheme,
                        const size_t *sequence, cdlab_error *error)
{
    const double *start =
        scheme->start ? scheme->start : theory_slowest_start(setup, scheme, sequence, error);
    double *x = start ? cdlab_copy(setup->pool, start, scheme->n) : NULL;
    for (size_t i = 0; x && scheme->isotropic && i < scheme->n; i++)
        x[i] = scheme->problem->solution[i] + cdlab_random_normal(setup->random);
    return x;
}

static void *create(const cdlab_setup *setup, const descent_scheme *scheme, cdlab_error *error)
{
    const cdlab_matrix *data = scheme->problem->matrix;
    walk *w = cdlab_take(setup->pool, 1, sizeof *w);
    const size_t *sequence = sequence_of(setup, scheme);
    if (!cdlab_pool_ok(setup->pool, error))
        return NULL;
    *w = (walk){.engine = &sampled_engine,
                .reader = directions_open(setup->pool, scheme),
                .x = start_of(setup, scheme, sequence, error),
                .order = {scheme->rule, scheme->count, setup->random, sequence, scheme->table},
                .scattered = scattered_matrix(scheme),
                .batch = cdlab_take(setup->pool, scheme->tau, sizeof(size_t)),
                .lengths = cdlab_vector(setup->pool, scheme->tau),
                .error = NAN, /* until the first anchor */
                .below = setup->below,
                .data = cdlab_reader_create(setup->pool, data),
                .work = cdlab_vector(setup->pool, data->rows + data->columns)};
    order_begin(&w->order, setup->pool);
    if (!cdlab_pool_ok(setup->pool, error) || !w->x)
        return NULL;
    draw_picks(w, w->picks);
    draw_picks(w, w->picks + AHEAD);
    return w;
}

const descent_engine sampled_engine = {create, advance, point, measure};
