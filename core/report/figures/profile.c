/* Performance profiles (Dolan and Moré, 2002): for each method, the share of the cases that it
 * solves at no more than tau times the least cost of any method on that case. */
#include "base/sorted.h"
#include "report/figures/figure.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The median over the runs, of which one that did not converge costs infinity. */
static bool cost_of(figure *plot, const panel *frame, member who, double *cost, cdlab_error *error)
{
    const size_t runs = who.method ? who.method->run_count : 0;
    double *costs = cdlab_vector(plot->pool, runs);
    if (!costs)
        return cdlab_pool_ok(plot->pool, error);
    for (size_t r = 0; r < runs; r++) {
        const scope where = {plot->results, who.instance, who.method, &who.method->runs[r]};
        if (!expression_optional(frame->x.formula, &where, &costs[r], NULL, &plot->seen, error))
            return cdlab_blame(error, "x");
        costs[r] = where.run->ending == CDLAB_CONVERGED ? costs[r] : INFINITY;
    }
    *cost = runs ? quantile(costs, runs, 0.5) : INFINITY;
    return true;
}

/* Divides each cost by the least on its case, and counts the cases. */
static size_t make_ratios(const panel *frame, double *costs)
{
    size_t cases = 0;
    for (size_t first = 0, end = 0; first < frame->member_count; first = end, cases++) {
        double least = INFINITY;
        while (end < frame->member_count &&
               frame->members[end].instance == frame->members[first].instance)
            least = fmin(least, costs[end++]);
        for (size_t m = first; m < end; m++)
            costs[m] = !isfinite(costs[m]) ? INFINITY : costs[m] == least ? 1 : costs[m] / least;
    }
    return cases;
}

static sample corner(double tau, size_t solved, size_t cases)
{
    const double share = (double)solved / (double)cases;
    return (sample){tau, share, share, share};
}

static curve staircase(cdlab_pool *pool, double *ratios, size_t count, size_t cases, double end)
{
    curve line = {.samples = cdlab_take(pool, 2 * count + 2, sizeof(sample))};
    if (!line.samples)
        return line;
    sort_ascending(ratios, count);
    size_t solved = 0;
    while (solved < count && ratios[solved] <= 1)
        solved++;
    line.samples[line.count++] = corner(1, solved, cases);
    while (solved < count && ratios[solved] <= end) {
        line.samples[line.count++] = corner(ratios[solved], solved, cases);
        line.samples[line.count++] = corner(ratios[solved], solved + 1, cases);
        solved++;
    }
    line.samples[line.count++] = corner(end, solved, cases);
    return line;
}

/* The ratios of the members `listed`, one for each case. */
static size_t gather(const panel *frame, const json_t *listed, const double *ratios, double *own)
{
    const summary_case *last = NULL;
    size_t count = 0;
    for (size_t k = 0; k < json_array_size(listed); k++) {
        const size_t m = index_at(listed, k);
        if (frame->members[m].instance != last)
            own[count++] = ratios[m];
        last = frame->members[m].instance;
    }
    return count;
}

typedef struct {
    double area; /* under the curve, against log tau */
    member who;
    curve line;
} ranked_curve;

static int best_first(const void *a, const void *b)
{
    const ranked_curve *p = a, *q = b;
    const int order = (p->area < q->area) - (p->area > q->area);
    return order ? order : strcmp(p->who.method->plan.label, q->who.method->plan.label);
}

/* The legend lists them from the best down. */
static void add_staircases(figure *plot, panel *frame, const double *ratios, size_t cases,
                           double end)
{
    const size_t members = frame->member_count;
    double *own = cdlab_vector(plot->pool, members);
    json_t *by_label = pool_json(plot->pool, json_object()), *listed;
    ranked_curve *ranked = cdlab_take(plot->pool, members, sizeof *ranked);
    if (!own || !ranked)
        return;
    for (size_t m = 0; m < members; m++)
        if (frame->members[m].method)
            indices_add(by_label, frame->members[m].method->plan.label, m);
    size_t count = 0;
    const char *label;
    json_object_foreach (by_label, label, listed) {
        const member first = frame->members[index_at(listed, 0)];
        const size_t ran = gather(frame, listed, ratios, own);
        double area = 0;
        for (size_t c = 0; c < ran; c++)
            area += log(fmax(end / own[c], 1));
        ranked[count++] = (ranked_curve){area, first, staircase(plot->pool, own, ran, cases, end)};
    }
    qsort(ranked, count, sizeof *ranked, best_first);
    for (const ranked_curve *c = ranked; c < ranked + count; c++)
        legend_add(plot, frame, c->line, styled_entry(plot, c->who, c->who.method->plan.label),
                   SIZE_MAX);
}

bool profile_compute(figure *plot, panel *frame, cdlab_error *error)
{
    const size_t count = frame->member_count;
    double *ratios = cdlab_vector(plot->pool, count);
    if (!cdlab_pool_ok(plot->pool, error))
        return false;
    for (size_t m = 0; m < count; m++)
        if (!cost_of(plot, frame, frame->members[m], &ratios[m], error))
            return false;
    const size_t cases = make_ratios(frame, ratios);

    double end = 2;
    for (size_t m = 0; m < count; m++)
        end = isfinite(ratios[m]) ? fmax(end, 1.5 * ratios[m]) : end;
    end = isnan(frame->x.high) ? end : frame->x.high;
    add_staircases(plot, frame, ratios, cases, end);
    if (isnan(frame->y.low) && !frame->y.log) {
        frame->y.low = -0.02;
        frame->y.high = 1.02;
    }
    return cdlab_pool_ok(plot->pool, error);
}
