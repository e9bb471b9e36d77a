#include "report/claims/plausible.h"
#include "base/sorted.h"

#include <string.h>

static const double plotted_band = 0.1; /* a figure shades all but this share on each side */

/* How far a published point may itself be off, on the scale of the measuring's `logs`. */
typedef struct {
    double noise, reading;
    bool twice_off; /* most draws are a factor of two from it along each axis alone */
} leeway;

/* `point` names a curve's x and y, and is NULL for a value. */
static bool read_leeway(measuring *m, const variable *point, leeway *theirs)
{
    scope at = m->at;
    at.variables = point;
    *theirs = (leeway){.reading = -log1p(-m->c->reading)};
    return !m->c->noise ||
           expression_value(m->c->noise, &at, &theirs->noise, NULL, &m->found.seen, &m->error) ||
           cdlab_blame(&m->error, "noise");
}

static bool logs_of_value(measuring *m, double published, double *logs, leeway *theirs)
{
    for (size_t d = 0; d < m->found.draws; d++)
        logs[d] = log(m->values[d] / published);
    return read_leeway(m, NULL, theirs);
}

static const char *name_or(const expression *formula, const char *otherwise)
{
    return formula->name ? formula->name : otherwise;
}

/* Noise and reading are errors of y, and move a point along the diagonal by less. */
static bool logs_of_point(measuring *m, size_t point, double *logs, leeway *theirs)
{
    const published_curve *curve = m->c->curve;
    if (!curve)
        return logs_of_value(m, m->scale * m->c->papers.published, logs, theirs);
    const bool falling = fabs(curve->y[curve->points - 1]) <= fabs(curve->y[0]);
    const double x = m->scale * curve->x[point], y = curve->y[point];
    const variable named[] = {
        {"x", x}, {"y", y}, {name_or(m->c->x, "x"), x}, {name_or(m->c->measure, "y"), y}, {0}};
    if (!read_leeway(m, named, theirs))
        return false;
    double vertical = 0, diagonal = 0;
    size_t twice_above = 0, twice_below = 0;
    for (size_t d = 0; d < m->found.draws; d++) {
        const offset by = trajectory_offset(&m->curves[d], x, y, falling);
        logs[d] = by.diagonal;
        diagonal += fabs(by.diagonal);
        vertical += fabs(by.vertical);
        twice_above += by.twice_off > 0;
        twice_below += by.twice_off < 0;
    }
    if (!isnan(m->c->within)) /* towards the side where we are, but not as far as 0 */
        theirs->reading = fabs(log1p(fmax(copysign(m->c->within / y, logs[0]), -0.99)));
    const double share = vertical > 0 ? diagonal / vertical : 1;
    theirs->noise *= share;
    theirs->reading *= share;
    theirs->twice_off = 2 * twice_above > m->found.draws || 2 * twice_below > m->found.draws;
    return true;
}

/* The luck of an instance cancels in the ratio to the peers on the same draw, for curves at their
 * next point. Needs the `logs` of this point. */
static ratio_range ratio_at(measuring *m, size_t point, leeway own)
{
    const double peers = (double)m->peer_count;
    for (size_t k = 0; k < m->peer_count; k++) {
        const published_curve *other = m->peers[k].c->curve;
        const size_t beside =
            other ? first_at_least(other->x, other->points, m->c->curve->x[point]) : 0;
        leeway theirs;
        if (!logs_of_point(&m->peers[k], beside, m->logs + (k + 1) * m->found.draws, &theirs))
            return (ratio_range){0};
        own.noise = hypot(own.noise, theirs.noise / peers);
        own.reading = hypot(own.reading, theirs.reading / peers);
    }
    const double stated = cdlab_get_number(m->c->keys, "ratio_noise");
    return interval_of_ratio(&m->rule, m->logs, isnan(stated), isnan(stated) ? own.noise : stated,
                             own.reading);
}

/* An unusual ratio keeps a claim from being reproduced, but never fails it, so that the chance of
 * a false failure stays what the interval allows. */
static bool interval_at(measuring *m, size_t point, interval *span, ratio_range *ratio)
{
    leeway theirs;
    if (!logs_of_point(m, point, m->logs, &theirs))
        return false;
    *ratio = m->peer_count ? ratio_at(m, point, theirs) : (ratio_range){0};
    *span = interval_of(&m->rule, m->logs, theirs.noise, theirs.reading);
    if (span->fit <= FIT_CLOSE && (theirs.twice_off || fabs(ratio->centre) > ratio->reach))
        span->fit = theirs.twice_off ? FIT_TWICE_OFF : FIT_UNUSUAL_RATIO;
    return true;
}

static void show_value(measuring *m, interval span)
{
    finding *found = &m->found;
    memcpy(m->logs, m->values, found->draws * sizeof *m->logs);
    found->measured = quantile(m->logs, found->draws, 0.5);
    found->low = found->published * exp(found->published > 0 ? span.low : span.high);
    found->high = found->published * exp(found->published > 0 ? span.high : span.low);
}

/* What a figure of our runs has at the point's x. */
static void show_point(measuring *m, size_t point)
{
    finding *found = &m->found;
    found->x = m->c->curve->x[point];
    found->published = m->c->curve->y[point];
    for (size_t d = 0; d < found->draws; d++)
        m->logs[d] = trajectory_value(&m->curves[d], found->x);
    found->measured = quantile(m->logs, found->draws, 0.5);
    found->low = quantile(m->logs, found->draws, plotted_band);
    found->high = quantile(m->logs, found->draws, 1 - plotted_band);
    for (size_t d = 0; d < found->draws; d++)
        m->logs[d] = trajectory_reaches(&m->curves[d], found->published);
    found->reached = quantile(m->logs, found->draws, 0.5);
}

/* The point to show: one that decides the verdict, and of those the farthest from our median. */
static bool is_more_telling(const claim *c, interval a, interval b)
{
    if (!c->differs && a.fit != b.fit && (a.fit > FIT_CLOSE || b.fit > FIT_CLOSE))
        return a.fit > b.fit;
    return fabs(a.median) > fabs(b.median);
}

static bool lasts_long_enough(measuring *m)
{
    const double needed = m->scale * m->c->curve->x[m->c->curve->points - 1];
    for (size_t d = 0; d < m->found.draws; d++)
        if (m->curves[d].end < needed - m->c->reading * fabs(needed))
            return bad_input(&m->error,
                             "curves: the published curve goes on to x = %g, but a run's budget "
                             "ends at %g",
                             needed, m->curves[d].end);
    return true;
}

static claim_verdict outcome_of_miss(fit how_near)
{
    return how_near == FIT_IMPLAUSIBLE ? FAILED : DIFFERS;
}

bool plausible_compare(measuring *m)
{
    const published_curve *curve = m->c->curve;
    if (curve && !lasts_long_enough(m))
        return false;
    finding *found = &m->found;
    const size_t points = curve ? curve->points : 1;
    if (!m->logs) { /* a search for the resolution comes here many times */
        m->rule = interval_rule_for(found->draws, points, m->peer_count);
        m->logs = cdlab_vector(m->pool, (1 + m->peer_count) * found->draws);
    }
    if (!cdlab_pool_ok(m->pool, &m->error))
        return false;
    interval span, shown = {0};
    ratio_range ratio;
    size_t compared = 0, outside = 0, telling = 0;
    found->fit = FIT_CENTRAL;
    for (size_t p = 0; p < points; p++) {
        if (curve && curve->y[p] == 0)
            continue;
        if (!interval_at(m, p, &span, &ratio))
            return false;
        found->fit = span.fit > found->fit ? span.fit : found->fit;
        found->outcome = found->fit <= FIT_CLOSE ? REPRODUCED : outcome_of_miss(found->fit);
        if (m->scale != 1 && found->outcome != REPRODUCED)
            return true; /* a search for the resolution needs no more */
        outside += !span.in_band;
        if (!compared++ || is_more_telling(m->c, span, shown)) {
            shown = span;
            telling = p;
            found->ratio = ratio;
        }
    }
    if (!compared)
        return bad_input(&m->error, "curves: the published curve is all zeros");
    found->outside = (double)outside / (double)compared;
    found->factor = exp(shown.median);
    found->by = (check_margin){-fabs(shown.median), NAN};
    found->undecided = isnan(shown.low);
    if (curve)
        show_point(m, telling);
    else
        show_value(m, shown);
    return true;
}

bool plausible_expected(measuring *m)
{
    leeway theirs;
    if (!logs_of_value(m, m->c->ours.expected, m->logs, &theirs))
        return false;
    m->found.outcome =
        outcome_of_miss(interval_of(&m->rule, m->logs, theirs.noise, theirs.reading).fit);
    return true;
}
