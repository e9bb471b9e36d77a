/* Figures of recorded curves. A method's runs end at different steps and their seconds differ, so
 * each is interpolated onto a common grid. */
#include "base/sorted.h"
#include "report/figures/figure.h"

#include <stdlib.h>

enum { MOST_SAMPLES = 256 };

typedef struct {
    double *x, *y;
    size_t count;
    cdlab_ending ending;
    observation share; /* its weight */
} path;

static double end_of(const path *run)
{
    return run->x[run->count - 1];
}

static void follow(figure *plot, const quantity *x, const quantity *y, scope where, path *run)
{
    for (where.point = 0; where.point < run->count; where.point++) {
        run->x[where.point] = figure_evaluate(plot, x, &where);
        run->y[where.point] = figure_evaluate(plot, y, &where);
    }
    if (run->ending == CDLAB_DIVERGED && isnan(run->y[run->count - 1]))
        run->y[run->count - 1] = INFINITY;
}

static bool moves_forward(const path *run)
{
    for (size_t p = 0; p < run->count; p++)
        if (!(run->x[p] >= run->x[p ? p - 1 : 0]))
            return false;
    return true;
}

/* Interpolated as the eye would on this axis. After its end a run holds its last value. */
static double value_at(const path *run, double x, bool log)
{
    const size_t next = first_at_least(run->x, run->count, nextafter(x, INFINITY));
    if (x <= run->x[0] || x >= end_of(run))
        return run->y[x <= run->x[0] ? 0 : next];
    const double share = (x - run->x[next - 1]) / (run->x[next] - run->x[next - 1]);
    const double a = run->y[next - 1], b = run->y[next];
    return share == 0 || !isfinite(b) ? a : interpolate(a, b, share, log);
}

/* Keeps what lies in the axis's range and one sample on either side, and of that every k-th. */
static size_t thin(const axis *x, sample *samples, size_t count)
{
    size_t first = 0, kept = 0;
    while (first + 1 < count && samples[first + 1].x <= x->low)
        first++;
    while (count > first + 1 && samples[count - 2].x >= x->high)
        count--;
    const size_t stride = (count - first) / MOST_SAMPLES + 1;
    for (size_t s = first; s < count; s++)
        if ((s - first) % stride == 0 || s + 1 == count)
            samples[kept++] = samples[s];
    return kept;
}

static void draw_each(const panel *frame, const path *runs, size_t count, curve *line)
{
    const axis unbounded = {.low = NAN, .high = NAN};
    line->each = count > 1;
    for (const path *run = runs; run < runs + count; run++) {
        if (run > runs)
            line->samples[line->count++] = (sample){NAN, NAN, NAN, NAN};
        sample *samples = line->samples + line->count;
        for (size_t p = 0; p < run->count; p++)
            samples[p] = (sample){run->x[p], run->y[p], run->y[p], run->y[p]};
        line->count += thin(moves_forward(run) ? &frame->x : &unbounded, samples, run->count);
    }
}

static int by_end(const void *a, const void *b)
{
    return (end_of(a) > end_of(b)) - (end_of(a) < end_of(b));
}

/* The points of the run of median length, and then those of the longest. Nothing is known of a run
 * beyond its budget, so the grid stops at the first budget that was spent. */
static size_t lay_grid(path *runs, size_t count, sample *grid)
{
    qsort(runs, count, sizeof *runs, by_end);
    double end = end_of(&runs[count - 1]);
    for (size_t r = 0; r < count; r++)
        end = runs[r].ending == CDLAB_BUDGET ? fmin(end, end_of(&runs[r])) : end;

    size_t size = 0;
    const path *sources[] = {&runs[count / 2], &runs[count - 1]};
    for (size_t s = 0; s < LENGTH(sources); s++)
        for (const double *x = sources[s]->x; x < sources[s]->x + sources[s]->count; x++)
            if (*x < end && (!size || *x > grid[size - 1].x))
                grid[size++].x = *x;
    grid[size++].x = end;
    return size;
}

/* Once most runs have converged the median is flat, and would look like a stall. A bound goes on
 * falling, so its line ends before the value held by a run that has ended can enter it. */
static void draw_centre(const figure *plot, const panel *frame, bool is_guide, path *runs,
                        size_t count, observation *values, curve *line)
{
    const bool is_mean = cdlab_text_is(plot->settings, "centre", "mean");
    const double most_ended = is_guide ? (is_mean ? 0 : (double)(count - 1) / 2)
                                       : (is_mean ? INFINITY : (double)count / 2);
    line->count = thin(&frame->x, line->samples, lay_grid(runs, count, line->samples));
    line->banded = !json_is_false(json_object_get(plot->settings, "band"));
    for (sample *s = line->samples; s < line->samples + line->count; s++) {
        double ended = 0;
        for (size_t r = 0; r < count; r++) {
            values[r] = runs[r].share;
            values[r].value = value_at(&runs[r], s->x, frame->y.log);
            if (end_of(&runs[r]) < s->x && (is_guide || runs[r].ending == CDLAB_CONVERGED))
                ended += values[r].weight;
        }
        *s = readings_summed_up(plot, s->x, (readings){values, count});
        s->y = ended > most_ended ? NAN : s->y;
    }
}

static curve trace_runs(figure *plot, const panel *frame, const series *of, const quantity *y,
                        bool each)
{
    const variant who = of->members[0];
    const size_t count = who.method ? who.method->run_count : 0;
    size_t room = count;
    for (size_t r = 0; r < count; r++)
        room += who.method->runs[r].points;
    SCOPED cdlab_pool *scratch = cdlab_pool_create();
    observation *values = readings_create(scratch, who).runs;
    path *runs = cdlab_take(scratch, count, sizeof *runs);
    double *next = cdlab_vector(scratch, 2 * room);
    curve line = {.samples = cdlab_take(plot->pool, room, sizeof(sample))};
    if (!pool_is_ok(scratch) || !line.samples)
        return (curve){.samples = pool_exhausted(plot->pool)};
    for (size_t r = 0; r < count; r++) {
        const summary_run *run = &who.method->runs[r];
        runs[r] = (path){next, next + run->points, run->points, run->ending, values[r]};
        next += 2 * run->points;
        follow(plot, &frame->x.shows, y,
               (scope){plot->results, who.instance, who.method, run, true}, &runs[r]);
        each |= !moves_forward(&runs[r]);
        line.diverged |= run->ending == CDLAB_DIVERGED;
    }
    if (each || count < 2)
        draw_each(frame, runs, count, &line);
    else
        draw_centre(plot, frame, y != &frame->y.shows, runs, count, values, &line);
    return line;
}

void curves_fill(figure *plot, panel *frame)
{
    lines_add(plot, frame, trace_runs);
}
