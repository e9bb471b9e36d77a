/* One claim at one of its matches. */
#include "base/sorted.h"
#include "report/claims/plausible.h"

#include <string.h>

static const double loosest_resolution = 100;
enum { FEWEST_PAIRED = 3 }; /* fewer draws say nothing of how a ratio varies */

bool finding_is_worse(const finding *a, const finding *b)
{
    if (!a->fault != !b->fault)
        return a->fault;
    return a->outcome != b->outcome ? a->outcome > b->outcome : a->by.gap < b->by.gap;
}

bool finding_is_sure_failure(const finding *found)
{
    const dependencies *seen = &found->seen;
    return found->outcome == FAILED && !seen->edited && !seen->stand_in && !seen->unmatched &&
           !seen->strayed && !seen->rough;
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
    if (m->c->draws != DRAWS_POOLED)
        at.subset = (run_subset){draws_are_runs(m) ? ONE_RUN : ONE_DRAW, draw};
    return at;
}

static bool measure(measuring *m, scope at, double *value)
{
    return expression_value(m->c->measure, &at, value, NULL, &m->found.seen, &m->error) ||
           cdlab_blame(&m->error, "measure");
}

static bool measure_curves(measuring *m)
{
    double last;
    /* The pooled value serves to check the names, and to note runs that are missing. */
    if (!measure(m, m->at, &last))
        return false;
    if (!m->at.method || m->found.seen.incomplete)
        return true;
    m->curves = cdlab_take(m->pool, m->found.draws, sizeof *m->curves);
    for (size_t d = 0; cdlab_pool_ok(m->pool, &m->error) && d < m->found.draws; d++)
        if (!trajectory_of(m->pool, m->c->x, m->c->measure, on_draw(m, d), &m->curves[d],
                           &m->found.seen, &m->error))
            return cdlab_blame(&m->error, "curves");
    return m->curves;
}

static bool measure_draws(measuring *m)
{
    const size_t draws =
        draws_are_runs(m) ? m->at.method->plan.repeats : m->at.instance->plan.instances;
    m->found.draws = m->c->draws == DRAWS_POOLED ? 1 : draws;
    m->values = cdlab_vector(m->pool, m->found.draws);
    if (!cdlab_pool_ok(m->pool, &m->error))
        return false;
    if (m->c->curve)
        return measure_curves(m);
    for (size_t d = 0; d < m->found.draws; d++)
        if (!measure(m, on_draw(m, d), &m->values[d]))
            return false;
    return true;
}

/* Whether the other claim of its block is one that it is held against, and at which match. */
static bool is_peer(const measuring *m, const claim *other, scope *at)
{
    const claim *c = m->c;
    if (other == c || other->draws != DRAWS_PLAUSIBLE ||
        (c->curve && strcmp(c->curve->panel, other->curve->panel) != 0))
        return false;
    *at = (scope){m->at.results, m->at.instance};
    for (size_t k = 0; k < at->instance->method_count; k++) {
        at->method = &at->instance->methods[k];
        if (selector_matches(other->chosen, at->instance, at->method))
            return selector_matches(c->against, at->instance, at->method);
    }
    return false;
}

/* Those that have sound runs on this case. */
static void measure_peers(measuring *m)
{
    const claim_block *block = m->c->block;
    if (!m->c->against || m->at.instance->plan.instances < FEWEST_PAIRED)
        return;
    m->peers = cdlab_take(m->pool, block->count, sizeof *m->peers);
    for (const claim *c = block->claims; m->peers && c < block->claims + block->count; c++) {
        measuring *peer = &m->peers[m->peer_count];
        *peer = (measuring){m->pool, c, .found = finding_none(c), 1};
        const dependencies *seen = &peer->found.seen;
        if (is_peer(m, c, &peer->at) && measure_draws(peer) && !seen->edited && !seen->incomplete)
            m->peer_count++;
    }
}

/* ---- Checks --------------------------------------------------------------------------------- */

static bool try_ours(measuring *m, double measured, scope at)
{
    criterion test = m->c->ours;
    test.published = m->found.published;
    const trial ours = criterion_try(&test, measured, at, &m->found.seen, &m->error);
    m->found.outcome = ours.met ? DIFFERS : FAILED;
    return !ours.broken || cdlab_blame(&m->error, "differs.holds");
}

/* Seconds are judged by their interval: the check must come out the same all along it. */
static bool is_too_close(measuring *m, const criterion *test, bool met, scope at)
{
    enum { INTERVALS = 16 };
    finding *found = &m->found;
    if (!found->seen.timed || found->seen.resampled || isnan(found->measured))
        return false;
    if (m->scale == 1) {
        const confidence known = m->c->draws == DRAWS_MEDIAN
                                     ? interval_of_median_seconds(m->pool, m->values, found->draws)
                                     : expression_interval(m->c->measure, &at);
        found->low = known.low;
        found->high = known.high;
    }
    bool turns = isnan(found->low);
    for (int k = 0; k <= INTERVALS && !turns; k++) {
        const double inside = interpolate(found->low, found->high, (double)k / INTERVALS, true);
        const double value = k == 0 ? found->low : isnan(inside) ? found->high : inside;
        turns = criterion_try(test, value, at, NULL, &m->error).met != met;
    }
    return turns;
}

static bool try_checks(measuring *m, scope at)
{
    finding *found = &m->found;
    criterion test = m->c->papers;
    test.published *= m->scale;
    const trial papers = criterion_try(&test, found->measured, at, &found->seen, &m->error);
    found->by = papers.by;
    found->undecided = papers.undecided;
    found->twice_off = papers.met && cdlab_text_is(m->c->keys, "evidence", "number") &&
                       margin_between(found->measured, test.published, true).ratio >= 2;
    found->outcome = papers.met && !found->twice_off ? REPRODUCED : FAILED;
    if (papers.broken)
        return cdlab_blame(&m->error, "holds");
    found->too_close = is_too_close(m, &test, papers.met, at);
    if (found->too_close) { /* worse than any match that is reproduced, and no other */
        found->outcome = REPRODUCED;
        found->by.gap = -INFINITY;
    }
    return found->outcome == REPRODUCED || !m->c->differs || try_ours(m, found->measured, at);
}

static bool check_each_draw(measuring *m)
{
    finding worst = m->found;
    for (size_t d = 0; d < m->found.draws; d++) {
        m->found.measured = m->values[d];
        if (!try_checks(m, on_draw(m, d)))
            return false;
        if (d == 0 || finding_is_worse(&m->found, &worst))
            worst = m->found;
    }
    worst.seen = m->found.seen;
    m->found = worst;
    return true;
}

/* A claim that says it differs is taken to agree only if it is central. The gap between that and
 * the edge of the interval keeps a borderline claim from failing now one way and now the other. */
static bool check_distribution(measuring *m)
{
    finding *found = &m->found;
    if (!plausible_compare(m))
        return false;
    if (!m->c->differs || found->fit == FIT_CENTRAL)
        return true;
    const double ours = m->c->curve ? found->published * found->factor : found->measured;
    return m->c->ours.in_words ? try_ours(m, ours, m->at) : plausible_expected(m);
}

static bool compare(measuring *m)
{
    if (m->c->draws == DRAWS_PLAUSIBLE)
        return (m->c->curve && !m->curves) || check_distribution(m);
    if (m->c->draws != DRAWS_MEDIAN)
        return check_each_draw(m);
    const double median = quantile(m->values, m->found.draws, 0.5);
    m->found.measured = isnan(m->values[m->found.draws - 1]) ? NAN : median; /* NaN sorts last */
    return try_checks(m, m->at);
}

/* ---- How sharp the check is ----------------------------------------------------------------- */

/* By bisection on its logarithm, to a thousandth for a curve and to rounding for a number. */
static double largest_factor(const measuring *m, double direction)
{
    double passes = 0, fails = log(loosest_resolution);
    for (int k = 0; k < (m->c->curve ? 12 : 32); k++) {
        const double middle = (passes + fails) / 2;
        measuring moved = *m;
        moved.scale = exp(direction * middle);
        const bool met = compare(&moved) && moved.found.outcome == REPRODUCED;
        *(met && !moved.found.too_close ? &passes : &fails) = middle;
    }
    return exp(passes);
}

finding finding_none(const claim *c)
{
    return (finding){.outcome = FAILED,
                     .measured = NAN,
                     .published = c->curve ? NAN : c->papers.published,
                     .by = {-INFINITY, NAN},
                     .low = NAN,
                     .high = NAN,
                     .x = NAN,
                     .factor = NAN,
                     .stretch = NAN,
                     .shrink = NAN};
}

finding finding_at(cdlab_pool *pool, const claim *c, const scope *at)
{
    SCOPED cdlab_pool *scratch = cdlab_pool_create();
    measuring m = {scratch, c, *at, finding_none(c), 1};
    measure_peers(&m);
    if (!measure_draws(&m) || !compare(&m)) {
        m.found.outcome = FAILED;
        m.found.fault = pool_format(pool, "%s", m.error.text);
    }
    if (m.found.outcome == REPRODUCED && !m.found.too_close && !isnan(m.found.published) &&
        word_among(c->evidence, "number|curve")) {
        m.found.stretch = largest_factor(&m, 1);
        m.found.shrink = largest_factor(&m, -1);
    }
    return m.found;
}
