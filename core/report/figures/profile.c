/* Performance profiles (Dolan and Moré, 2002): for each method, the share of the cases that it
 * solves at no more than tau times the least cost of any method on that case. */
#include "base/sorted.h"
#include "report/figures/figure.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The median over the runs. One that did not converge costs infinity, unless the cost is that of
 * first meeting a condition. NaN if the runs converged, and have no such cost. */
static bool cost_of(figure *plot, const panel *frame, member who, double *cost, cdlab_error *error)
{
    readings all;
    if (!readings_take(plot, frame->x.formula, who, true, &all, error))
        return cdlab_blame(error, "x");
    bool known = false;
    for (size_t r = 0; who.method && r < who.method->run_count; r++) {
        if (who.method->runs[r].ending != CDLAB_CONVERGED && frame->x.formula->kind != NODE_FIRST)
            all.runs[r].value = INFINITY;
        known |= !isnan(all.runs[r].value);
        all.runs[r].value = isnan(all.runs[r].value) ? INFINITY : all.runs[r].value;
    }
    *cost = known ? sample_quantile(all.runs, all.count, 0.5) : NAN;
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
            costs[m] = !isfinite(costs[m]) ? costs[m] : costs[m] == least ? 1 : costs[m] / least;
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

typedef struct {
    double area; /* under the curve, against log tau */
    const legend_entry *entry;
    curve line;
} ranked_curve;

static int best_first(const void *a, const void *b)
{
    const ranked_curve *p = a, *q = b;
    const int order = (p->area < q->area) - (p->area > q->area);
    return order ? order : strcmp(p->entry->label, q->entry->label);
}

/* The legend lists them from the best down. */
static void add_staircases(figure *plot, panel *frame, const double *ratios, size_t cases,
                           double end)
{
    const size_t members = frame->member_count;
    double *own = cdlab_vector(plot->pool, members);
    ranked_curve *ranked = cdlab_take(plot->pool, members, sizeof *ranked);
    json_t *places = pool_json(plot->pool, json_array()), *listed;
    if (!own || !ranked)
        return;
    for (const member *who = frame->members; who < frame->members + members; who++)
        json_array_append_new(places, json_integer(who->instance - plot->results->cases));
    const legend_entry *entries = entries_of(plot, frame, places, NULL);
    json_t *series = entries_grouped(plot->pool, entries, members);
    size_t count = 0;
    const char *label;
    json_object_foreach (series, label, listed) {
        const legend_entry *entry = &entries[index_at(listed, 0)];
        size_t known = 0;
        double area = 0;
        for (size_t k = 0; k < json_array_size(listed); k++) {
            own[known] = ratios[index_at(listed, k)];
            area += log(fmax(end / own[known], 1));
            known += !isnan(own[known]);
        }
        if (known)
            ranked[count++] =
                (ranked_curve){area, entry, staircase(plot->pool, own, known, cases, end)};
        else if (entry->who.method)
            cdlab_set_flag(frame->absent, entry->markup, true);
    }
    qsort(ranked, count, sizeof *ranked, best_first);
    for (const ranked_curve *c = ranked; c < ranked + count; c++)
        legend_add(plot, frame, c->line, *c->entry);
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
