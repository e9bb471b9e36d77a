/* One run of a scheme. A step reads As for its direction s, writes the entries of x that s
 * has, and touches nothing else.
 *
 * Moving by -h s changes f by h (h s'As / 2 - s'(Ax - b)), so the error is known after each step
 * for two multiplications. That running sum is only as accurate as its first term, so whenever it
 * has fallen, `measure` replaces it by a fresh evaluation. The steps never read it. */
#include "methods/directions/scheme.h"

enum { COLUMN_AHEAD = 8, ENTRIES_AHEAD = 4, CACHED_ENTRIES = 1 << 16 };
/* The sum is replaced once it has fallen by FALL, and lost if it was off by one part in DRIFT. */
enum { FALL = 4, DRIFT = 100 };

typedef struct {
    scheme_run run;
    pick_queue queue;
    const cdlab_matrix *scattered; /* A, if it is sparse, large and read out of order */
    size_t *batch;
    double *lengths;

    double error, below;
    bool lost; /* rounding moves x as much as the steps do, so the sum no longer means anything */
} sampled_run;

/* Where a column starts is fetched first, then the column, and last the entries of x that it meets.
 * Inlined by force, because GCC deletes a call to a function that only prefetches. */
static inline __attribute__((always_inline)) void fetch_ahead(const sampled_run *w)
{
    const cdlab_matrix *a = w->scattered;
    const size_t last_known = pick_peek(&w->queue, PICKS_AHEAD - 1);
    const size_t far = pick_peek(&w->queue, COLUMN_AHEAD),
                 near = pick_peek(&w->queue, ENTRIES_AHEAD);
    __builtin_prefetch(w->run.reader.scheme->directions + last_known);
    if (last_known < a->columns)
        __builtin_prefetch(a->starts + last_known);
    if (far < a->columns) {
        const int64_t first = a->starts[far], last = a->starts[far + 1] - 1;
        __builtin_prefetch(a->indices + first);
        __builtin_prefetch(a->indices + last);
        __builtin_prefetch(a->values + first);
        __builtin_prefetch(a->values + (first + last) / 2);
        __builtin_prefetch(a->values + last);
    }
    if (near < a->columns) {
        __builtin_prefetch(w->run.x + near);
        __builtin_prefetch(w->run.x + a->indices[a->starts[near]]);
        __builtin_prefetch(w->run.x + a->indices[a->starts[near + 1] - 1]);
    }
}

static inline size_t next_pick(sampled_run *w)
{
    const size_t pick = pick_next(&w->queue);
    if (w->scattered)
        fetch_ahead(w);
    return pick;
}

static inline void move(sampled_run *w, size_t j, double slope, double length, cdlab_cost *cost)
{
    const descent_scheme *scheme = w->run.reader.scheme;
    direction_add(&w->run.reader, j, -length, w->run.x);
    w->error += length * (length * scheme->directions[j].curvature / 2 - slope);
    cost->columns += direction_columns(scheme, j);
}

static inline void single_step(sampled_run *w, cdlab_cost *cost)
{
    const descent_scheme *scheme = w->run.reader.scheme;
    const size_t j = next_pick(w);
    const double slope = direction_slope(&w->run.reader, j, w->run.x);
    move(w, j, slope, slope * (scheme->omega * scheme->directions[j].inverse), cost);
}

/* All lengths come from the same x. The slopes are taken again on the way, for the error alone. */
static void batch_step(sampled_run *w, cdlab_cost *cost)
{
    const descent_scheme *scheme = w->run.reader.scheme;
    const double share = scheme->omega / (double)scheme->tau;
    for (size_t k = 0; k < scheme->tau; k++) {
        w->batch[k] = next_pick(w);
        w->lengths[k] = share * direction_length(&w->run.reader, w->batch[k], w->run.x);
    }
    for (size_t k = 0; k < scheme->tau; k++) {
        const double slope = direction_slope(&w->run.reader, w->batch[k], w->run.x);
        move(w, w->batch[k], slope, w->lengths[k], cost);
    }
}

static cdlab_progress advance(void *state, const cdlab_goal *goal, cdlab_cost *cost)
{
    sampled_run *w = state;
    const bool single = w->run.reader.scheme->tau == 1 && !w->run.reader.scheme->spectral;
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

static void measure(void *state, double *values)
{
    sampled_run *w = state;
    scheme_run *run = &w->run;
    const cdlab_problem *problem = run->reader.scheme->problem;
    const double *fresh = run->evaluated, before = fresh[CDLAB_ERROR];
    if (w->lost || !isfinite(w->error) || w->error <= fmax(before / FALL, w->below)) {
        scheme_run_evaluate(run);
        w->lost |= fabs(fresh[CDLAB_ERROR] - w->error) > before / DRIFT;
        w->error = fresh[CDLAB_ERROR];
    }
    double *e = run->work;
    for (size_t i = 0; i < problem->coordinates; i++)
        e[i] = run->x[i] - problem->solution[i];
    values[CDLAB_ERROR] = w->error;
    values[CDLAB_OBJECTIVE] = fresh[CDLAB_OBJECTIVE] + (w->error - fresh[CDLAB_ERROR]);
    values[CONVEX_DISTANCE] = sqrt(vector_dot(run->data->kernels, problem->coordinates, e, e));
}

static const cdlab_matrix *scattered_matrix(const cdlab_setup *setup, const descent_scheme *scheme)
{
    const cdlab_matrix *a = scheme->form->matrix;
    const bool large = a->storage == CDLAB_SPARSE && a->starts[a->columns] > CACHED_ENTRIES;
    const bool in_order = cdlab_text_is(setup->settings, "order", "natural");
    return large && scheme->axes && !in_order && scheme->form->definite ? a : NULL;
}

/* A scheme has no start if that depends on the run's own order. */
static void *create(const cdlab_setup *setup, const void *variant, cdlab_error *error)
{
    (void)variant;
    const descent_scheme *scheme = setup->shared;
    pick_queue queue;
    if (!pick_open(&queue, &scheme->picks, setup->pool, setup->random, error))
        return NULL;
    const double *start =
        scheme->start ? scheme->start : theory_slowest_start(setup, scheme, &queue, error);
    if (!start)
        return NULL;
    const sampled_run fresh = {.run = scheme_run_begin(setup->pool, scheme, start),
                               .queue = queue,
                               .scattered = scattered_matrix(setup, scheme),
                               .batch = cdlab_take(setup->pool, scheme->tau, sizeof(size_t)),
                               .lengths = cdlab_vector(setup->pool, scheme->tau),
                               .error = NAN, /* until the first evaluation */
                               .below = setup->below};
    sampled_run *w = pool_keep(setup->pool, &fresh, sizeof fresh);
    if (!w)
        return NULL;
    for (size_t i = 0; scheme->isotropic && i < scheme->n; i++)
        w->run.x[i] = scheme->problem->solution[i] + cdlab_random_normal(setup->random);
    pick_begin(&w->queue);
    return w;
}

const cdlab_method sampled_engine = {.create = create, .advance = advance, .measure = measure};
