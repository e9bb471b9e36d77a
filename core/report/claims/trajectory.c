/* Where errors fall by ten a pass, a curve that is 3% slower is far higher; where they hardly fall,
 * one that is 3% higher is far slower. The distance along the diagonal of log-log axes is small in
 * both cases, and unlike either of the others it exists where a run has stopped or never arrives.
 */
#include "base/sorted.h"
#include "report/claims/plausible.h"

enum { BISECTIONS = 14 };

/* A curve at 0, as on a problem that is solved from the start, is this far away. */
static const double farthest_vertical = 50, farthest_diagonal = 5;

bool trajectory_of(cdlab_pool *pool, const expression *x, const expression *y, scope in,
                   trajectory *curve, dependencies *seen, cdlab_error *error)
{
    size_t count = 0;
    for (const summary_run *run = NULL; (run = scope_next_run(&in, run));)
        count++;
    polyline *runs = cdlab_take(pool, count, sizeof *runs);
    *curve = (trajectory){count, runs, INFINITY};
    scope at = in;
    at.at_point = true;
    while ((at.run = scope_next_run(&in, at.run))) {
        const size_t points = at.run->points;
        double *both = cdlab_vector(pool, 2 * points);
        if (!cdlab_pool_ok(pool, error))
            return false;
        for (at.point = 0; at.point < points; at.point++)
            if (!expression_value(x, &at, &both[at.point], NULL, seen, error) ||
                !expression_value(y, &at, &both[points + at.point], NULL, seen, error))
                return false;
        *runs++ = (polyline){points, both, both + points, at.run->ending};
        if (at.run->ending == CDLAB_BUDGET)
            curve->end = fmin(curve->end, both[points - 1]);
    }
    return true;
}

/* On the line through two of its points, which is straight on a log axis if it can be. */
static double along(const polyline *run, size_t from, size_t to, double x)
{
    const double share = (x - run->x[from]) / (run->x[to] - run->x[from]);
    return interpolate(run->y[from], run->y[to], share, true);
}

/* The diagonal through a published curve's last point may meet ours a little past the budget, so
 * such a run goes on as in its last tenth. One that ended of itself holds its last value. */
static double run_value(const polyline *run, double x)
{
    const size_t point = first_at_least(run->x, run->points, x);
    if (x <= run->x[point])
        return point && x < run->x[point] ? along(run, point - 1, point, x) : run->y[point];
    if (run->ending == CDLAB_DIVERGED)
        return NAN;
    const size_t near_end = first_at_least(run->x, run->points, 0.9 * run->x[point]);
    return run->ending == CDLAB_BUDGET && near_end ? along(run, near_end - 1, point, x)
                                                   : run->y[point];
}

double trajectory_value(const trajectory *curve, double x)
{
    double sum = 0;
    for (size_t r = 0; r < curve->count; r++)
        sum += run_value(&curve->runs[r], x);
    return sum / (double)curve->count;
}

double trajectory_reaches(const trajectory *curve, double y)
{
    const polyline *run = curve->runs;
    for (size_t p = 1; p < run->points; p++) {
        const double before = log(trajectory_value(curve, run->x[p - 1]) / y);
        const double after = log(trajectory_value(curve, run->x[p]) / y);
        if (before != after && before * after <= 0)
            return interpolate(run->x[p - 1], run->x[p], before / (before - after), false);
    }
    return INFINITY;
}

offset trajectory_offset(const trajectory *curve, double x, double y, bool falling)
{
    const double ratio = trajectory_value(curve, x) / y;
    if (!isfinite(ratio))
        return (offset){NAN, NAN};
    const double vertical = fmax(log(fmax(ratio, 0)), -farthest_vertical);
    double near = 0, far = copysign(fmin(fabs(vertical), farthest_diagonal), vertical);
    for (int k = 0; x > 0 && k < BISECTIONS; k++) {
        const double middle = (near + far) / 2, factor = exp(middle);
        const double ours = trajectory_value(curve, falling ? x * factor : x / factor) / y;
        *((ours > factor) == (vertical > 0) ? &near : &far) = middle;
    }
    const int side = vertical > 0 ? 1 : -1;
    const double aside = trajectory_value(curve, falling == (side > 0) ? 2 * x : x / 2) / y;
    const bool twice = fabs(vertical) >= M_LN2 && side * (aside - 1) >= 0;
    const bool decades = fabs(vertical) >= log(100) && fabs(far) >= log(1.1);
    return (offset){vertical, far, twice || decades ? side : 0};
}
