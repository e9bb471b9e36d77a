/* With w = A'y, the partial derivative of row i changes by at most weight |A_i| |w - s| from its
 * value at a snapshot s of w. So a coordinate at a bound, whose derivative at s pushes it outwards,
 * stays there until w is some distance from s. A new snapshot uses up its chord from the last. */
#include "methods/coordinate/row_steps.h"
#include "base/pool.h"

#include <string.h>

/* Screening costs a second product, and proves next to nothing while w is still on its way. */
enum { UNSCREENED_PASSES = 15 };
enum { BATCH = 512, AHEAD = 4, CACHE_LINE = 64, MOST_LINES = 12 };
#define HEADROOM 1.1  /* picks are screened for this many times the present distance */
#define ROUNDING 1e-7 /* of a distance, as a share of |s| */

/* All that a step needs beside the row's entries, in one line of the cache. */
typedef struct {
    _Alignas(CACHE_LINE) double y;
    double step, low, high, slope;
    double squares, reach; /* |A_i|^2, and 1 / (weight |A_i|) */
} row;

struct row_steps {
    iterate *it;
    row *rows;
    bool screens, all_ones; /* the second spares reading the values */
    double *expiry;         /* row i stays while chords + |w - s| is below this */
    double *snapshot, snapshot_norm;
    double chords, squared_distance;
    int64_t steps, next_snapshot, snapshots;
};

bool row_steps_apply(const model *dual)
{
    return dual->linear_pieces && dual->loss.form == LOSS_SQUARED &&
           dual->matrix->storage == CDLAB_SPARSE;
}

/* They come ever more rarely, since w jitters, and each chord would add that up. */
static void take_snapshot(row_steps *r)
{
    const iterate *it = r->it;
    const size_t count = it->f->rows.count;
    r->chords += sqrt(it->kernels->squared_distance(count, it->ax, r->snapshot));
    memcpy(r->snapshot, it->ax, count * sizeof *r->snapshot);
    r->snapshot_norm = sqrt(vector_dot(it->reader->kernels, count, it->ax, it->ax));
    r->squared_distance = 0;
    r->next_snapshot = r->steps + ++r->snapshots * (int64_t)it->f->coordinates;
}

void row_steps_forget(row_steps *r)
{
    for (size_t i = 0; i < r->it->f->coordinates; i++) {
        r->rows[i].y = r->it->x[i];
        r->expiry[i] = -INFINITY;
    }
    take_snapshot(r);
}

row_steps *row_steps_create(cdlab_pool *pool, iterate *it, const double *sizes, bool screens)
{
    const model *f = it->f;
    const row_steps fresh = {.it = it,
                             .rows = cdlab_take(pool, f->coordinates, sizeof(row)),
                             .screens = screens && !f->linear,
                             .all_ones = true,
                             .expiry = cdlab_vector(pool, f->coordinates),
                             .snapshot = cdlab_vector(pool, f->rows.count)};
    row_steps *r = pool_keep(pool, &fresh, sizeof fresh);
    if (!r)
        return NULL;
    for (int64_t e = 0; r->all_ones && e < f->matrix->starts[f->coordinates]; e++)
        r->all_ones = f->matrix->values[e] == 1;
    for (size_t i = 0; i < f->coordinates; i++) {
        const linear_piece piece = f->linear_pieces[i];
        const double squares = f->diagonal[i] / f->weight;
        const double reach = 1 / (f->weight * sqrt(squares));
        r->rows[i] = (row){0, sizes[i], piece.low, piece.high, piece.slope, squares, reach};
    }
    row_steps_forget(r);
    return r;
}

/* Each value of the flags gets its own loops, and GCC would drop a call that only fetches. */
#define INLINED static inline __attribute__((always_inline))

/* Most rows need only the two ends, and so no branch that is hard to predict. */
INLINED void fetch_lines(const void *from, const void *to)
{
    const char *line = from;
    __builtin_prefetch(from);
    __builtin_prefetch(to);
    for (int k = 1; k < MOST_LINES && (const char *)to - line > CACHE_LINE; k++)
        __builtin_prefetch(line += CACHE_LINE);
}

INLINED void fetch(const row_steps *r, const cdlab_matrix *a, size_t i, bool ones)
{
    __builtin_prefetch(r->rows + i);
    fetch_lines(a->indices + a->starts[i], a->indices + a->starts[i + 1]);
    if (!ones)
        fetch_lines(a->values + a->starts[i], a->values + a->starts[i + 1]);
}

/* Two sums take the terms in turn, or each addition would wait for the last. */
typedef struct {
    double older, newer;
} sums;

INLINED sums with_term(sums so_far, double term)
{
    return (sums){so_far.newer, so_far.older + term};
}

INLINED void step(row_steps *r, const cdlab_matrix *a, size_t i, bool ones, bool screens)
{
    const int64_t first = a->starts[i], end = a->starts[i + 1];
    const double weight = r->it->f->weight, shift = 2 * r->it->ridge;
    double *w = r->it->ax;
    sums now_terms = {0}, then_terms = {0};
#pragma GCC unroll 2
    for (int64_t e = first; e < end; e++) {
        const double entry = ones ? 1 : a->values[e];
        now_terms = with_term(now_terms, entry * w[a->indices[e]]);
        if (screens)
            then_terms = with_term(then_terms, entry * r->snapshot[a->indices[e]]);
    }
    const double now = now_terms.older + now_terms.newer;
    const double then = then_terms.older + then_terms.newer;
    row *own = r->rows + i;
    const double drifted = own->y - own->step * (shift * own->y + own->slope);
    double y = drifted - own->step * weight * now;
    y = y > own->low ? y : own->low;
    y = y < own->high ? y : own->high;

    const double partial_then = weight * then + shift * y + own->slope;
    const double outwards = (double)((y == own->low) - (y == own->high)) * partial_then;
    if (screens)
        r->expiry[i] = r->chords + outwards * own->reach;

    if (y == own->y)
        return;
    const double delta = y - own->y;
    r->it->x[i] = own->y = y;
    if (screens)
        r->squared_distance += delta * (2 * (now - then) + delta * own->squares);
#pragma GCC unroll 2
    for (int64_t e = first; e < end; e++)
        w[a->indices[e]] += delta * (ones ? 1 : a->values[e]);
}

/* Goes through the picks until w leaves the radius for which they were screened. Returns how many
 * it has done, and counts those that it had to read. */
INLINED size_t step_while_near(row_steps *r, const size_t *picks, size_t count, bool ones,
                               bool screens, int64_t *read)
{
    const cdlab_matrix a = *r->it->f->matrix;
    const double radius = screens ? HEADROOM * sqrt(fabs(r->squared_distance)) : INFINITY;
    const double travel = r->chords + radius + ROUNDING * r->snapshot_norm;
    uint16_t due[BATCH] = {0};
    size_t total = 0;
#pragma GCC unroll 4
    for (size_t k = 0; k < count; k++) {
        due[total] = (uint16_t)k;
        total += !(travel < r->expiry[picks[k]]);
    }
    for (size_t k = 0; k < total && k < AHEAD; k++)
        fetch(r, &a, picks[due[k]], ones);
    for (size_t k = 0; k < total; k++) {
        if (k + 2 * (size_t)AHEAD < total)
            __builtin_prefetch(a.starts + picks[due[k + 2 * (size_t)AHEAD]]);
        if (k + AHEAD < total)
            fetch(r, &a, picks[due[k + AHEAD]], ones);
        step(r, &a, picks[due[k]], ones, screens);
        ++*read;
        if (r->squared_distance > radius * radius)
            return due[k] + 1;
    }
    return count;
}

static size_t step_on(row_steps *r, const size_t *picks, size_t count, int64_t *read)
{
    const bool screens =
        r->screens && r->steps > UNSCREENED_PASSES * (int64_t)r->it->f->coordinates;
    if (r->all_ones)
        return screens ? step_while_near(r, picks, count, true, true, read)
                       : step_while_near(r, picks, count, true, false, read);
    return screens ? step_while_near(r, picks, count, false, true, read)
                   : step_while_near(r, picks, count, false, false, read);
}

int64_t row_steps_take(row_steps *r, pick_queue *queue, int64_t steps)
{
    int64_t read = 0;
    for (int64_t left = steps; left > 0; left -= BATCH) {
        const size_t count = left < BATCH ? (size_t)left : BATCH;
        size_t picks[BATCH];
        pick_many(queue, count, picks);
        if (r->steps >= r->next_snapshot)
            take_snapshot(r);
        r->steps += (int64_t)count;
        for (size_t done = 0; done < count;)
            done += step_on(r, picks + done, count - done, &read);
    }
    return steps - read;
}
