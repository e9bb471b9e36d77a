#include "report/claims/finding.h"
#include "base/sorted.h"
#include "report/claims/trajectory.h"

#include <math.h>

/* What measuring one claim at one match works with. */
typedef struct {
    cdlab_pool *pool; /* dies with the measuring */
    const claim *c;
    scope at;
    finding found;
    cdlab_error error;
} measuring;

static bool blame(measuring *m, const char *key)
{
    return cdlab_blame(&m->error, "%s", key);
}

bool finding_is_worse(const finding *a, const finding *b)
{
    if (!a->fault != !b->fault)
        return a->fault;
    return a->outcome != b->outcome ? a->outcome > b->outcome : a->by.gap < b->by.gap;
}

/* ---- Draws ---------------------------------------------------------------------------------- */

/* Where there is only one instance, what varies is the runs. */
static bool draws_are_runs(const measuring *m)
{
    return m->c->draws == DRAWS_PLAUSIBLE && m->at.instance->plan.instances == 1 && m->at.method;
}

static scope on_draw(const measuring *m, size_t draw)
{
    scope at = m->at;
    at.subset = (run_subset){draws_are_runs(m) ? ONE_RUN : ONE_DRAW, draw};
    return at;
}

static bool measure(measuring *m, scope at, double *value)
{
    return expression_value(m->c->measure, &at, value, NULL, &m->found.seen, &m->error) ||
           blame(m, "measure");
}

static double *measure_draws(measuring *m)
{
    double *values = cdlab_vector(m->pool, m->found.draws);
    for (size_t d = 0; d < m->found.draws; d++)
        if (!cdlab_pool_ok(m->pool, &m->error) || !measure(m, on_draw(m, d), &values[d]))
            return NULL;
    return values;
}

/* ---- A tolerance or a condition ------------------------------------------------------------- */

static bool try_ours(measuring *m, scope at)
{
    criterion test = m->c->ours;
    test.published = m->found.published;
    const trial ours = criterion_try(&test, m->found.measured, at, &m->found.seen, &m->error);
    m->found.outcome = ours.met ? DIFFERS : FAILED;
    return !ours.broken || blame(m, "differs.holds");
}

static bool try_checks(measuring *m, scope at)
{
    finding *found = &m->found;
    const trial papers = criterion_try(&m->c->papers, found->measured, at, &found->seen, &m->error);
    found->by = papers.by;
    found->undecided = papers.undecided;
    found->twice_off = papers.met && cdlab_text_is(m->c->keys, "evidence", "number") &&
                       margin_between(found->measured, found->published, true).ratio >= 2;
    found->outcome = papers.met && !found->twice_off ? REPRODUCED : FAILED;
    if (papers.broken)
        return blame(m, "holds");
    return found->outcome == REPRODUCED || !m->c->differs || try_ours(m, at);
}

static bool check_each_draw(measuring *m)
{
    finding worst = m->found;
    for (size_t d = 0; d < m->found.draws; d++) {
        if (!measure(m, on_draw(m, d), &m->found.measured) || !try_checks(m, on_draw(m, d)))
            return false;
        if (d == 0 || finding_is_worse(&m->found, &worst))
            worst = m->found;
    }
    worst.seen = m->found.seen;
    m->found = worst;
    return true;
}

static bool check_median(measuring *m)
{
    double *values = measure_draws(m);
    if (!values)
        return false;
    const double median = quantile(values, m->found.draws, 0.5);
    m->found.measured = isnan(values[m->found.draws - 1]) ? NAN : median; /* NaN sorts last */
    return try_checks(m, m->at);
}

/* ---- The distribution ----------------------------------------------------------------------- */

/* `point` names a curve's x and y, and is NULL for a value. */
static bool read_noise(measuring *m, const variable *point, double *noise)
{
    scope at = m->at;
    at.variables = point;
    *noise = 0;
    return !m->c->noise ||
           expression_value(m->c->noise, &at, noise, NULL, &m->found.seen, &m->error) ||
           blame(m, "noise");
}

static const char *name_or(const expression *formula, const char *otherwise)
{
    return expression_lone_name(formula) ? expression_lone_name(formula) : otherwise;
}

static void show(finding *found, interval span, double published)
{
    found->published = published;
    found->measured = published * exp(span.median);
    found->low = published * exp(published > 0 ? span.low : span.high);
    found->high = published * exp(published > 0 ? span.high : span.low);
    found->by = (check_margin){-fabs(span.median), NAN};
}

/* A claim that says it differs is taken to agree only if it is central. The gap between that and
 * the edge of the interval keeps a borderline claim from failing now one way and now the other. */
static bool conclude(measuring *m)
{
    const fit found = m->found.fit;
    if (m->c->differs && found != FIT_CENTRAL)
        return !m->c->ours.in_words || try_ours(m, m->at);
    m->found.outcome = found <= FIT_CLOSE         ? REPRODUCED
                       : found == FIT_IMPLAUSIBLE ? FAILED
                                                  : DIFFERS;
    return true;
}

static interval interval_about(measuring *m, double *values, double centre, double noise)
{
    const interval_rule rule = interval_rule_for(m->found.draws, 1);
    for (size_t d = 0; d < rule.draws; d++)
        values[d] = log(values[d] / centre);
    return interval_of(&rule, values, noise, -log1p(-m->c->reading));
}

static bool judge_value(measuring *m)
{
    finding *found = &m->found;
    double noise, *values = measure_draws(m);
    double *copy = values ? cdlab_copy(m->pool, values, found->draws) : NULL;
    if (!values || !cdlab_pool_ok(m->pool, &m->error) || !read_noise(m, NULL, &noise))
        return false;
    const interval span = interval_about(m, copy, found->published, noise);
    show(found, span, found->published);
    found->measured = quantile(values, found->draws, 0.5);
    found->fit = span.fit;
    found->outside = !span.in_band;
    if (m->c->differs && !m->c->ours.in_words &&
        interval_about(m, values, m->c->ours.expected, noise).fit != FIT_IMPLAUSIBLE)
        found->outcome = DIFFERS;
    return conclude(m);
}

/* Noise and reading are errors of y, and move a point along the diagonal by less. */
static bool interval_at(measuring *m, const interval_rule *rule, const trajectory *const *ours,
                        size_t point, double *values, interval *span)
{
    const published_curve *curve = m->c->curve;
    const bool falling = fabs(curve->y[curve->points - 1]) <= fabs(curve->y[0]);
    double noise, vertical = 0, diagonal = 0;
    size_t twice_above = 0, twice_below = 0;
    const double x = curve->x[point], y = curve->y[point];
    const variable named[] = {
        {"x", x}, {"y", y}, {name_or(m->c->x, "x"), x}, {name_or(m->c->measure, "y"), y}, {0}};
    if (!read_noise(m, named, &noise))
        return false;
    for (size_t d = 0; d < rule->draws; d++) {
        const offset by = trajectory_offset(ours[d], x, y, falling);
        values[d] = by.diagonal;
        diagonal += fabs(by.diagonal);
        vertical += fabs(by.vertical);
        twice_above += by.twice_off > 0;
        twice_below += by.twice_off < 0;
    }
    const double scale = vertical > 0 ? diagonal / vertical : 1;
    *span = interval_of(rule, values, scale * noise, scale * -log1p(-m->c->reading));
    if (span->fit < FIT_UNCERTAIN &&
        (2 * twice_above > rule->draws || 2 * twice_below > rule->draws))
        span->fit = FIT_TWICE_OFF;
    return true;
}

/* The point to show: one that decides the verdict, and of those the farthest from our median. */
static bool is_more_telling(const claim *c, interval a, interval b)
{
    if (!c->differs && a.fit != b.fit && (a.fit > FIT_CLOSE || b.fit > FIT_CLOSE))
        return a.fit > b.fit;
    return fabs(a.median) > fabs(b.median);
}

static bool compare_points(measuring *m, const trajectory *const *ours, double *values)
{
    const published_curve *curve = m->c->curve;
    const interval_rule rule = interval_rule_for(m->found.draws, curve->points);
    finding *found = &m->found;
    interval span, shown = {0};
    size_t compared = 0, outside = 0;
    for (size_t p = 0; p < curve->points; p++) {
        if (curve->y[p] == 0)
            continue;
        if (!interval_at(m, &rule, ours, p, values, &span))
            return false;
        found->fit = span.fit > found->fit ? span.fit : found->fit;
        outside += !span.in_band;
        if (!compared++ || is_more_telling(m->c, span, shown)) {
            show(found, shown = span, curve->y[p]);
            found->x = curve->x[p];
        }
    }
    if (!compared)
        return cdlab_fail(&m->error, CDLAB_BAD_INPUT, "curves: the published curve is all zeros");
    found->outside = (double)outside / (double)compared;
    return conclude(m);
}

static bool judge_curve(measuring *m)
{
    const published_curve *curve = m->c->curve;
    const size_t draws = m->found.draws;
    const trajectory **ours = cdlab_take(m->pool, draws, sizeof(const trajectory *));
    double *values = cdlab_vector(m->pool, draws), last, needed = -INFINITY;
    /* The pooled value serves to check the names, and to note runs that are missing. */
    if (!cdlab_pool_ok(m->pool, &m->error) || !measure(m, m->at, &last))
        return false;
    if (!m->at.method || m->found.seen.incomplete)
        return true;
    for (size_t p = 0; p < curve->points; p++)
        needed = fmax(needed, curve->x[p]);
    for (size_t d = 0; d < draws; d++) {
        const scope at = on_draw(m, d);
        ours[d] = trajectory_of(m->pool, m->c->x, m->c->measure, &at, &m->found.seen, &m->error);
        if (!ours[d])
            return blame(m, "curves");
        if (trajectory_end(ours[d]) < needed - m->c->reading * fabs(needed))
            return cdlab_fail(&m->error, CDLAB_BAD_INPUT,
                              "curves: the published curve goes on to x = %g, but a run's budget "
                              "ends at %g",
                              needed, trajectory_end(ours[d]));
    }
    return compare_points(m, ours, values);
}

static bool judge(measuring *m)
{
    if (m->c->draws == DRAWS_POOLED)
        return measure(m, m->at, &m->found.measured) && try_checks(m, m->at);
    m->found.draws =
        draws_are_runs(m) ? m->at.method->plan.repeats : m->at.instance->plan.instances;
    if (m->c->draws == DRAWS_PLAUSIBLE)
        return m->c->curve ? judge_curve(m) : judge_value(m);
    return m->c->draws == DRAWS_EACH ? check_each_draw(m) : check_median(m);
}

finding finding_none(const claim *c)
{
    return (finding){.outcome = FAILED,
                     .measured = NAN,
                     .published = c->curve ? NAN : c->papers.published,
                     .by = {-INFINITY, NAN},
                     .low = NAN,
                     .high = NAN,
                     .x = NAN};
}

finding finding_at(cdlab_pool *pool, const claim *c, const scope *at)
{
    measuring m = {cdlab_pool_create(), c, *at, finding_none(c)};
    if (!judge(&m)) {
        m.found.outcome = FAILED;
        m.found.fault = pool_format(pool, "%s", m.error.text);
    }
    cdlab_pool_destroy(m.pool);
    return m.found;
}
