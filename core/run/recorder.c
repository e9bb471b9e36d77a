#include "run/recorder.h"

#include <math.h>
#include <string.h>

enum { DEFAULT_POINTS = 128, SAMPLES_A_PASS = 16, MOST_DECADES = 64 };

typedef struct {
    int64_t slot; /* its place on the grid; -1 if it is not there */
    bool crossing;
} tag;

struct recorder {
    size_t axis;     /* the series that the grid is laid on: steps or columns */
    double interval; /* between the slots of an even grid */
    double longest;  /* between samples */
    double growth;   /* geometric: from one slot to the next. Even: 0 */
    double position;
    int64_t slot, stride; /* the last slot that was kept, and the distance to the next */
    double decade;

    size_t series, points, on_grid, most_on_grid, crossings;
    double *rows;
    tag *tags;
};

static void lay_grid(recorder *curve, const recording *record, const cdlab_stop *stop, double pass,
                     bool often)
{
    const double points = (double)curve->most_on_grid;
    curve->axis = record->every > 0 || stop->max_steps > 0 ? SERIES_STEPS : SERIES_COLUMNS;
    curve->interval =
        record->every > 0 ? record->every : fmax(often ? pass / SAMPLES_A_PASS : pass, 1);
    if (record->every <= 0 && stop->max_steps > 0)
        curve->interval = fmin(curve->interval, ceil(stop->max_steps / points));
    curve->longest = often && record->every <= 0 ? pass : curve->interval;
    if (record->geometric)
        curve->growth = pow(10, 1 / 64.0);
}

recorder *recorder_create(cdlab_pool *pool, const recording *record, const cdlab_stop *stop,
                          size_t coordinates, bool often, size_t series)
{
    const size_t most = record->points ? record->points : DEFAULT_POINTS;
    const size_t room = most + MOST_DECADES + 4;
    const recorder fresh = {.slot = -1,
                            .stride = 1,
                            .decade = INFINITY,
                            .series = series,
                            .most_on_grid = most,
                            .rows = cdlab_vector(pool, room * series),
                            .tags = cdlab_take(pool, room, sizeof(tag))};
    recorder *curve = pool_keep(pool, &fresh, sizeof fresh);
    if (curve)
        lay_grid(curve, record, stop, (double)coordinates, often);
    return curve;
}

static double slot_position(const recorder *curve, int64_t slot)
{
    return ceil(curve->growth > 0 ? pow(curve->growth, (double)slot)
                                  : curve->interval * (double)slot);
}

/* The next slot of the grid, as thinned so far, that lies ahead. */
static int64_t next_slot(const recorder *curve)
{
    int64_t slot = (curve->slot / curve->stride + 1) * curve->stride;
    while (slot_position(curve, slot) <= curve->position)
        slot += curve->stride;
    return slot;
}

cdlab_goal recorder_goal(const recorder *curve)
{
    const double sample = ceil((floor(curve->position / curve->longest) + 1) * curve->longest);
    const double nearest = fmin(sample, slot_position(curve, next_slot(curve)));
    const int64_t count = (int64_t)fmax(nearest, curve->position + 1);
    return (cdlab_goal){curve->axis == SERIES_STEPS ? count : INT64_MAX,
                        curve->axis == SERIES_COLUMNS ? count : INT64_MAX, curve->decade};
}

/* Doubles the stride, dropping the points between that crossed no decade. */
static void thin(recorder *curve)
{
    curve->stride *= 2;
    curve->on_grid = 0;
    size_t kept = 1;
    for (size_t p = 1; p < curve->points; p++) {
        tag t = curve->tags[p];
        t.slot = t.slot % curve->stride == 0 ? t.slot : -1;
        if (t.slot < 0 && !t.crossing)
            continue;
        curve->on_grid += t.slot >= 0;
        memmove(curve->rows + kept * curve->series, curve->rows + p * curve->series,
                curve->series * sizeof *curve->rows);
        curve->tags[kept++] = t;
    }
    curve->points = kept;
}

/* Whether `error` has reached the decade in waiting; if so, waits for the next one below it. */
static bool cross_decade(recorder *curve, double error)
{
    if (!(error <= curve->decade) || !isfinite(error))
        return false;
    const double exponent = ceil(log10(error)) - 1;
    curve->decade = pow(10, exponent - (pow(10, exponent) >= error));
    if (error <= 0 || ++curve->crossings == MOST_DECADES)
        curve->decade = -INFINITY;
    return true;
}

/* Of the slots that this sample has passed, the one that outlives the most thinnings; -1 if none.
 */
static int64_t pass_slots(recorder *curve, double position)
{
    int64_t best = -1;
    for (int64_t slot = next_slot(curve); slot_position(curve, slot) <= position;
         slot += curve->stride) {
        if (best < 0 || (slot & -slot) > (best & -best))
            best = slot;
        curve->slot = slot;
    }
    curve->position = position;
    return best;
}

double *recorder_offer(recorder *curve, const double *point, bool last)
{
    const tag t = {curve->points ? pass_slots(curve, point[curve->axis]) : -1,
                   cross_decade(curve, point[SERIES_MEASURES + CDLAB_ERROR])};
    if (curve->points && t.slot < 0 && !t.crossing && !last)
        return NULL;
    memcpy(curve->rows + curve->points * curve->series, point, curve->series * sizeof *point);
    curve->tags[curve->points++] = t;
    curve->on_grid += t.slot >= 0;
    while (curve->on_grid > curve->most_on_grid && !last)
        thin(curve);
    double *newest = curve->rows + (curve->points - 1) * curve->series;
    return newest[SERIES_STEPS] == point[SERIES_STEPS] ? newest : NULL;
}

void recorder_forget(recorder *curve, size_t series)
{
    for (size_t p = 0; p < curve->points; p++)
        curve->rows[p * curve->series + series] = NAN;
}

bool recorder_finish(const recorder *curve, cdlab_pool *pool, cdlab_result *result)
{
    double *by_series = cdlab_vector(pool, curve->points * curve->series);
    for (size_t p = 0; by_series && p < curve->points; p++)
        for (size_t s = 0; s < curve->series; s++)
            by_series[s * curve->points + p] = curve->rows[p * curve->series + s];
    result->points = curve->points;
    result->curve = by_series;
    return by_series;
}
