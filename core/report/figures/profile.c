/* Performance profiles (Dolan and Moré, 2002): for each method, the share of the cases that it
 * solves at no more than tau times the least cost of any method on that case. */
#include "base/sorted.h"
#include "report/figures/figure.h"

#include <stdlib.h>
#include <string.h>

/* The median over the runs. One that did not converge costs infinity, unless the cost is that of
 * first meeting a condition. NaN if the runs converged, and have no such cost. */
static double cost_of(figure *plot, const quantity *cost, variant who)
{
    if (!who.method || !who.method->run_count)
        return NAN;
    const readings all = readings_take(plot, cost, who, true);
    for (size_t r = 0; r < all.count; r++)
        if (who.method->runs[r].ending != CDLAB_CONVERGED && cost->formula->kind != NODE_FIRST)
            all.runs[r].value = INFINITY;
    return readings_summed_up(plot, 0, all).y;
}

/* Each member's cost over the least on its case. The case is its place. Counts the cases. */
static size_t take_ratios(figure *plot, panel *frame, double *ratios)
{
    size_t cases = 0;
    variant *members = frame->members;
    for (size_t first = 0, end = 0; first < frame->member_count; first = end, cases++) {
        double least = INFINITY;
        for (; end < frame->member_count && members[end].instance == members[first].instance;
             end++) {
            members[end].x = pool_json(plot->pool, json_integer((json_int_t)cases));
            ratios[end] = cost_of(plot, &frame->x.shows, members[end]);
            least = fmin(least, ratios[end]);
        }
        for (size_t m = first; m < end; m++)
            if (isfinite(ratios[m]))
                ratios[m] = ratios[m] == least ? 1 : ratios[m] / least;
    }
    return cases;
}

static sample corner(double tau, size_t solved, size_t cases)
{
    const double share = (double)solved / (double)cases;
    return (sample){tau, share, share, share};
}

typedef struct {
    const legend_entry *entry;
    curve line;
    double area; /* under it, against log tau */
} staircase;

static staircase climb(cdlab_pool *pool, const series *of, double *ratios, size_t cases, double end)
{
    sample *corners = cdlab_take(pool, 2 * of->count + 2, sizeof *corners);
    staircase stairs = {&of->entry, {.samples = corners}};
    sort_ascending(ratios, of->count);
    if (!corners || isnan(ratios[0]))
        return stairs;
    size_t solved = 0;
    while (solved < of->count && ratios[solved] <= 1)
        solved++;
    corners[stairs.line.count++] = corner(1, solved, cases);
    for (; solved < of->count && ratios[solved] <= end; solved++) {
        corners[stairs.line.count++] = corner(ratios[solved], solved, cases);
        corners[stairs.line.count++] = corner(ratios[solved], solved + 1, cases);
    }
    corners[stairs.line.count++] = corner(end, solved, cases);
    for (size_t r = 0; r < solved; r++)
        stairs.area += log(end / ratios[r]);
    return stairs;
}

static int best_first(const void *a, const void *b)
{
    const staircase *p = a, *q = b;
    const int order = (p->area < q->area) - (p->area > q->area);
    return order ? order : strcmp(p->entry->label, q->entry->label);
}

void profile_fill(figure *plot, panel *frame)
{
    const size_t members = frame->member_count;
    double *ratios = cdlab_vector(plot->pool, members), *own = cdlab_vector(plot->pool, members);
    staircase *stairs = cdlab_take(plot->pool, members, sizeof *stairs);
    if (!ratios || !own || !stairs)
        return;
    const size_t cases = take_ratios(plot, frame, ratios);
    double end = 2;
    for (size_t m = 0; m < members; m++)
        end = isfinite(ratios[m]) ? fmax(end, 1.5 * ratios[m]) : end;
    end = isnan(frame->x.high) ? end : frame->x.high;

    size_t count = 0;
    for (const series *it = panel_series(plot, frame); it && it->count; it++) {
        for (size_t m = 0; m < it->count; m++)
            own[m] = ratios[panel_find(frame, it->members[m]) - frame->members];
        stairs[count++] = climb(plot->pool, it, own, cases, end);
    }
    qsort(stairs, count, sizeof *stairs, best_first);
    for (size_t s = 0; s < count; s++)
        legend_add(plot, frame, stairs[s].line, *stairs[s].entry);
    if (isnan(frame->y.low) && !frame->y.log) {
        frame->y.low = -0.02;
        frame->y.high = 1.02;
    }
}
